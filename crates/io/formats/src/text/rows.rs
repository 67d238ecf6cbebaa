//! Splitting text into rows of cells.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::number::is_number;

/// Enough rows to tell a table's form from its title and notes.
pub(super) const SAMPLE: usize = 200;

#[derive(Clone)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    /// The number of cells up to the last that is filled.
    pub(super) fn extent(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |i| i + 1)
    }
}

/// Yields each row, or the line of a quote that is never closed.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    rest: &'a str,
    line: usize,
    /// A space stands for any run of spaces.
    pub(super) delimiter: char,
}

impl<'a> Rows<'a> {
    /// Splits at the delimiter that a `sep=` line names, or that fits most rows.
    pub(super) fn new(text: &'a str) -> Self {
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        let first = first.trim_start_matches(['"', '\u{feff}']);
        if let Some((key, value)) = first.split_at_checked(4)
            && key.eq_ignore_ascii_case("sep=")
            && let Some(delimiter) = value.chars().next().filter(char::is_ascii)
        {
            return Self {
                rest,
                line: 2,
                delimiter,
            };
        }
        let with = |delimiter| Self {
            rest: text,
            line: 1,
            delimiter,
        };
        let sample = |delimiter| {
            with(delimiter)
                .map_while(Result::ok)
                .filter(|row| row.extent() > 0)
                .take(SAMPLE)
        };
        let fitting = |delimiter| {
            commonest(
                sample(delimiter)
                    .map(|row| row.cells.len())
                    .filter(|&n| n > 1),
            )
            .1
        };
        // A tie goes to the last: commas also occur within numbers and notes.
        let best = [',', '|', ';', '\t']
            .into_iter()
            .map(|d| (fitting(d), d))
            .max_by_key(|&(rows, _)| rows);
        let spaced = sample(' ').filter(|row| {
            row.cells.len() > 1 && row.cells.iter().all(|cell| cell.parse::<f64>().is_ok())
        });
        match best {
            Some((rows, delimiter)) if rows > 0 => {
                // One column of numbers, under a title with a comma in it.
                let single = sample(delimiter)
                    .filter(|row| row.cells.len() == 1 && is_number(&row.cells[0]));
                with(if rows == 1 && single.count() > 2 {
                    '\n'
                } else {
                    delimiter
                })
            }
            _ if 2 * spaced.count() >= sample(' ').count() => with(' '),
            _ => with(','),
        }
    }

    fn cell(&mut self) -> Result<Cow<'a, str>, usize> {
        let delimiter = self.delimiter;
        let padding = |c: char| is_padding(c) && c != '\n' && c != delimiter;
        let ends = |rest: &str| rest.is_empty() || rest.starts_with([delimiter, '\n']);
        self.rest = self
            .rest
            .trim_start_matches(|c| padding(c) || (c == ' ' && delimiter == ' '));
        // `="007"` is how exports keep a spreadsheet from dropping zeros.
        if let Some(inside) = self
            .rest
            .strip_prefix('"')
            .or_else(|| self.rest.strip_prefix("=\""))
        {
            let mut end = 0;
            loop {
                end += inside[end..].find('"').ok_or(self.line)?;
                if !inside[end + 1..].starts_with('"') {
                    break;
                }
                end += 2;
            }
            let (quoted, after) = (
                &inside[..end],
                inside[end + 1..].trim_start_matches(padding),
            );
            let lines = quoted.matches('\n').count();
            if ends(after) {
                (self.rest, self.line) = (after, self.line + lines);
                let quoted = quoted.trim_matches(is_padding);
                return Ok(if quoted.contains('"') {
                    quoted.replace("\"\"", "\"").into()
                } else {
                    quoted.into()
                });
            } else if lines > 0 {
                return Err(self.line);
            }
        }
        let end = self
            .rest
            .bytes()
            .position(|b| b == b'\n' || b == delimiter as u8);
        let (cell, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        Ok(cell.trim_end_matches(is_padding).into())
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>, usize>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let mut row = Row {
            line: self.line,
            cells: Vec::new(),
        };
        loop {
            match self.cell() {
                Ok(cell) => row.cells.push(cell),
                Err(line) => {
                    self.rest = "";
                    return Some(Err(line));
                }
            }
            let last = self.rest.is_empty() || self.rest.starts_with('\n');
            self.rest = self.rest.get(1..).unwrap_or_default();
            if last {
                self.line += 1;
                if self.delimiter == ' ' {
                    row.cells.truncate(row.extent());
                }
                return Some(Ok(row));
            }
        }
    }
}

/// The commonest value, the largest of equals, and how often it occurs.
pub(super) fn commonest(values: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts = BTreeMap::new();
    for value in values {
        *counts.entry(value).or_insert(0) += 1;
    }
    counts
        .into_iter()
        .max_by_key(|&(_, count)| count)
        .unwrap_or_default()
}

pub(super) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
}
