//! Streaming rows of text as samples. One pass counts the rows and remembers
//! where some of them start, so that reading can begin anywhere.

use std::io::ErrorKind;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use epicycle_data::{Origin, Result};

use super::lines::{Lines, Place};
use crate::file::{Input, fault, io_fault};
use crate::recording::{Decoder, Pick, Source};
use crate::text::number::{Mark, is_missing, parse};
use crate::text::rows::is_padding;

/// Rows from one remembered place to the next.
const STRIDE: u64 = 2048;

/// How the lines of a file make rows.
#[derive(Debug)]
pub(crate) struct Grammar {
    /// A space stands for any run of white space.
    pub(crate) delimiter: u8,
    /// How many cells a row has, apart from empty ones at its end.
    pub(crate) cells: RangeInclusive<usize>,
    /// For each signal, its cell, and whether its decimal mark is a comma, where that is known.
    pub(crate) columns: Vec<(usize, Option<bool>)>,
    /// The line of names, which files that were joined repeat.
    pub(crate) header: Option<String>,
}

pub(crate) struct TextRows {
    path: PathBuf,
    /// The encoding and the like, for keys.
    facts: String,
    grammar: Grammar,
    /// Of every `STRIDE`th row, and of the end.
    places: Vec<Place>,
    rows: u64,
    /// The first blank line between two rows.
    pub(super) blank_line: Option<usize>,
}

enum Line {
    Row,
    Blank,
    Remark,
}

/// A cell as a number; NaN if it is marked as missing.
pub(crate) fn number(cell: &str, comma: Option<bool>) -> Option<f64> {
    if comma != Some(true)
        && let Ok(value) = cell.parse()
    {
        return Some(value);
    }
    let mark = if comma.unwrap_or_else(|| cell.contains(',')) {
        Mark::Comma
    } else {
        Mark::Point
    };
    parse(cell, mark).or_else(|| is_missing(cell).then_some(f64::NAN))
}

/// Puts the place of each cell of `line` in `cells`, without its quotes and padding.
fn split(line: &str, delimiter: u8, cells: &mut Vec<Range<usize>>) {
    let padding = |c: char| c <= ' ' || c == '"' || is_padding(c);
    let mut push = |from: usize, to: usize| {
        let cell = &line[from..to];
        let (end, len) = match cell.as_bytes() {
            [b'-'..=b'9', .., b'0'..=b'9'] => (to, cell.len()),
            _ => {
                let front = cell.trim_end_matches(padding);
                (
                    from + front.len(),
                    front
                        .trim_start_matches(padding)
                        .trim_start_matches("=\"")
                        .len(),
                )
            }
        };
        if len > 0 || delimiter != b' ' {
            cells.push(end - len..end);
        }
    };
    let (mut from, mut quoted) = (0, false);
    let other = if delimiter == b' ' { b'\t' } else { delimiter };
    for (at, byte) in line.bytes().enumerate() {
        quoted ^= byte == b'"';
        if (byte == delimiter || byte == other) && !quoted {
            push(from, at);
            from = at + 1;
        }
    }
    push(from, line.len());
}

impl Grammar {
    fn read(&self, line: &str, cells: &mut Vec<Range<usize>>) -> Line {
        cells.clear();
        split(line, self.delimiter, cells);
        // A spreadsheet's `#VALUE!` is a sample that must not vanish.
        let is_remark =
            line.starts_with("# ") || (line.starts_with('#') && cells.len() < *self.cells.start());
        if cells.iter().all(Range::is_empty) {
            Line::Blank
        } else if is_remark || self.header.as_deref() == Some(line.trim_start_matches('\u{feff}')) {
            Line::Remark
        } else {
            Line::Row
        }
    }
}

impl TextRows {
    /// Reads `lines` to their end. `visit` gets the number of each row's line, and a way to its cells.
    pub(crate) fn scan(
        mut lines: Lines,
        grammar: Grammar,
        mut visit: impl for<'a> FnMut(usize, (&'a str, &'a [Range<usize>])) -> Result<()>,
    ) -> Result<Self> {
        let path = lines.input.path.clone();
        let (mut places, mut rows, mut cells) = (Vec::new(), 0_u64, Vec::new());
        let (mut blank, mut blank_line, mut place) = (None, None, lines.place());
        while let Some(line) = lines.next()? {
            match grammar.read(&line, &mut cells) {
                Line::Blank => blank = blank.or((rows > 0).then_some(place.line)),
                Line::Remark => {}
                Line::Row => {
                    check_cells(&path, place.line, &cells, &grammar.cells)?;
                    visit(place.line, (&line, &cells))?;
                    places.extend(rows.is_multiple_of(STRIDE).then_some(place));
                    (rows, blank_line) = (rows + 1, blank);
                }
            }
            place = lines.place();
        }
        places.push(place);
        Ok(Self {
            path,
            facts: lines.encoding.name().into(),
            grammar,
            places,
            rows,
            blank_line,
        })
    }

    pub(crate) fn len(&self) -> u64 {
        self.rows
    }
}

fn check_cells(
    path: &Path,
    line: usize,
    cells: &[Range<usize>],
    expected: &RangeInclusive<usize>,
) -> Result<()> {
    let filled = cells
        .iter()
        .rposition(|cell| !cell.is_empty())
        .map_or(0, |last| last + 1);
    if cells.len() >= *expected.start() && filled <= *expected.end() {
        return Ok(());
    }
    Err(fault(path, format!("line {line} has {} cells, where {} are expected", cells.len(), expected.end()))
        .hint("give each row a cell for every column, with NaN where a value is missing, and remove any notes"))
}

impl Source for TextRows {
    fn decoder<'a>(&'a self, picks: &'a [Pick]) -> Result<Box<dyn Decoder + 'a>> {
        Ok(Box::new(Open {
            text: self,
            picks,
            lines: Lines::new(Input::open(&self.path)?)?,
            next: u64::MAX,
        }))
    }

    fn origin(&self, _: &[Pick], samples: Range<u64>) -> Origin {
        let byte = |stride: u64| self.places[stride as usize].byte;
        Origin {
            facts: format!("text in {}, {:?}", self.facts, self.grammar),
            bytes: vec![(
                self.path.clone(),
                byte(samples.start / STRIDE)..byte(samples.end.div_ceil(STRIDE)),
            )],
        }
    }
}

struct Open<'a> {
    text: &'a TextRows,
    picks: &'a [Pick],
    lines: Lines,
    /// The row that the lines have reached.
    next: u64,
}

impl Decoder for Open<'_> {
    fn read(&mut self, start: u64, rows: &mut [&mut [f32]]) -> Result<()> {
        let TextRows {
            path,
            grammar,
            places,
            ..
        } = self.text;
        let (known, end) = (start / STRIDE * STRIDE, start + rows[0].len() as u64);
        if !(known..=start).contains(&self.next) {
            self.lines.seek(places[(start / STRIDE) as usize]);
            self.next = known;
        }
        let mut cells = Vec::new();
        while self.next < end {
            let number_of_line = self.lines.place().line;
            let line = self
                .lines
                .next()?
                .ok_or_else(|| io_fault(path, &ErrorKind::UnexpectedEof.into()))?;
            if !matches!(grammar.read(&line, &mut cells), Line::Row) {
                continue;
            }
            if let Some(sample) = self.next.checked_sub(start) {
                for (pick, row) in self.picks.iter().zip(rows.iter_mut()) {
                    let (column, comma) = grammar.columns[pick.signal];
                    let cell = cells.get(column).map_or("", |cell| &line[cell.clone()]);
                    let value = number(cell, comma).ok_or_else(|| {
                        fault(path, format!("line {number_of_line}, column {}: this is not a number like those above it", column + 1))
                            .hint("write a plain number with no unit, or NaN for a missing one")
                    })?;
                    row[sample as usize] = (value * pick.scale) as f32;
                }
            }
            self.next += 1;
        }
        Ok(())
    }
}
