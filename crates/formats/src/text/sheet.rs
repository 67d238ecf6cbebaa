//! The cells of a table, before anyone has said what they mean.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use epicycle_data::{Cells, Error, Result};

use super::decode::read_text;
use super::number::{Evidence, Mark, is_code, is_missing, is_number, parse};
use super::rows::{Row, Rows, SAMPLE, commonest};
use super::write::FORMULA_STARTS;
use crate::file::fault;
use crate::names::listed;

pub(crate) struct Sheet {
    path: PathBuf,
    delimiter: char,
    /// The line of each row, the first included.
    lines: Vec<usize>,
    columns: Vec<Column>,
    /// How many rows are not data: 1 for a header, or 0.
    skipped: usize,
    /// The first empty line that has data above and below it.
    blank_line: Option<usize>,
}

/// One buffer for all cells, as a long series has millions.
#[derive(Default)]
struct Column {
    text: String,
    ends: Vec<usize>,
    evidence: Evidence,
    /// The first line that ends before this column.
    unreached: Option<usize>,
}

/// A heading without its case and punctuation: `Onset (s)` is `onset`, in seconds.
pub(crate) struct Heading {
    pub(crate) words: String,
    pub(crate) in_seconds: bool,
}

impl Column {
    fn cell(&self, row: usize) -> &str {
        &self.text[row.checked_sub(1).map_or(0, |above| self.ends[above])..self.ends[row]]
    }
}

impl Sheet {
    /// Reads a file, taking the first row after any title as its header.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let text = read_text(path)?;
        let rows = Rows::new(&text);
        let mut sheet = Self {
            path: path.into(),
            delimiter: rows.delimiter,
            lines: Vec::new(),
            columns: Vec::new(),
            skipped: 1,
            blank_line: None,
        };
        let unclosed = |line| {
            fault(
                path,
                format!("line {line}: a quote is opened but not closed"),
            )
            .hint("close it, or remove it")
        };
        let sample = rows
            .clone()
            .filter(|row| !row.as_ref().is_ok_and(|row| row.extent() == 0));
        let sample: Vec<Row> = sample
            .take(SAMPLE)
            .collect::<std::result::Result<_, _>>()
            .map_err(unclosed)?;
        let header = header(&sample).ok_or_else(|| {
            sheet
                .fault("the file holds no table")
                .hint("it needs at least a line of column names")
        })?;
        let named = !header.cells.iter().any(|cell| is_number(cell));
        sheet
            .columns
            .resize_with(header.cells.len(), Column::default);
        let mut blank = None;
        for row in rows {
            let row = row.map_err(unclosed)?;
            if row.line < header.line {
                continue;
            }
            let comment = row.cells.len() < header.extent()
                && row.cells.first().is_some_and(|cell| cell.starts_with('#'));
            if row.extent() == 0 {
                blank = blank.or((sheet.lines.len() > usize::from(named)).then_some(row.line));
            } else if row.extent() > header.cells.len() {
                let cause = format!(
                    "line {} has {} cells, but line {} has {}",
                    row.line,
                    row.extent(),
                    header.line,
                    header.cells.len()
                );
                return Err(sheet.fault(cause).hint("name every column, write decimals with a point, and put quotes around text that holds the separator"));
            } else if row.line == header.line || !(comment || named && row.cells == header.cells) {
                // Files joined with `cat` repeat their header.
                sheet.blank_line = blank;
                sheet.push(&row);
            }
            // Padding every short row to a huge header would take memory out of all proportion.
            if sheet.lines.len() * sheet.columns.len() > 16 * text.len() + 4096 {
                return Err(sheet
                    .fault("most of its rows are far shorter than its header")
                    .hint("give each row a cell for every column"));
            }
        }
        sheet.columns.retain(|column| !column.text.is_empty());
        // Leaving off a last note is harmless; a row short of a number may have shifted.
        let numeric = sheet
            .columns
            .iter()
            .filter(|c| c.evidence.any_number && c.evidence.text.is_none());
        if let Some(line) = numeric.filter_map(|column| column.unreached).min() {
            return Err(sheet.fault(format!("line {line} has fewer cells than line {}", header.line))
                .hint("give each row a cell for every column, empty or `n/a` where a value is missing"));
        }
        Ok(sheet)
    }

    /// Takes the first row as data.
    pub(crate) fn without_header(&mut self) {
        self.skipped = 0;
        for column in &mut self.columns {
            let first = column.cell(0).to_owned();
            column.evidence.add(0, &first);
        }
    }

    /// Whether the first row holds numbers and no name.
    pub(crate) fn starts_with_numbers(&self) -> bool {
        let first = || self.columns.iter().map(|column| column.cell(0));
        first().any(is_number) && first().all(|cell| is_number(cell) || is_missing(cell))
    }

    /// Checks that the first row gives each column a name of its own.
    pub(crate) fn check_header(&self) -> Result<()> {
        let line = self.lines[0];
        if self.starts_with_numbers() {
            return Err(self.fault(format!("line {line} holds numbers where the column names should be"))
                .hint("add a first line that names each column; with decimal commas, separate columns by semicolons"));
        }
        let mut seen = HashSet::new();
        match (0..self.width())
            .map(|c| self.name(c))
            .find(|name| !seen.insert(name.clone()))
        {
            Some(name) => Err(self
                .fault(format!("line {line} names two columns `{name}`"))
                .hint("rename or remove one")),
            None => Ok(()),
        }
    }

    /// Where rows are counted as time, a blank one may be a missing value.
    pub(crate) fn check_no_blank_line(&self) -> Result<()> {
        self.blank_line.map_or(Ok(()), |line| {
            Err(self.fault(format!("line {line} is blank, and with no time column it is not clear whether time passes there"))
                .hint("remove the line, or write NaN in each of its cells"))
        })
    }

    pub(crate) fn width(&self) -> usize {
        self.columns.len()
    }

    pub(crate) fn rows(&self) -> usize {
        self.lines.len() - self.skipped
    }

    pub(crate) fn line(&self, row: usize) -> usize {
        self.lines[row + self.skipped]
    }

    pub(crate) fn cell(&self, row: usize, column: usize) -> &str {
        self.columns[column].cell(row + self.skipped)
    }

    /// The heading as written, which may be empty.
    pub(crate) fn label(&self, column: usize) -> &str {
        if self.skipped == 0 {
            ""
        } else {
            self.columns[column].cell(0)
        }
    }

    pub(crate) fn name(&self, column: usize) -> String {
        match self.label(column) {
            "" => format!("column_{}", column + 1),
            label => label.into(),
        }
    }

    pub(crate) fn names(&self) -> String {
        listed((0..self.width()).map(|c| format!("`{}`", self.name(c))))
    }

    pub(crate) fn heading(&self, column: usize) -> Heading {
        let label = self.label(column).to_lowercase();
        let mut words: Vec<&str> = label
            .split(|c: char| !c.is_alphanumeric())
            .filter(|w| !w.is_empty())
            .collect();
        let in_seconds = words
            .pop_if(|word| matches!(*word, "s" | "sec" | "secs" | "second" | "seconds"))
            .is_some();
        words.pop_if(|word| in_seconds && *word == "in");
        Heading {
            words: words.concat(),
            in_seconds,
        }
    }

    /// The column of times in seconds, if there is one.
    pub(crate) fn time_column(&self) -> Result<Option<usize>> {
        let called = |words: &[&str]| {
            (0..self.width()).find(|&c| words.contains(&self.heading(c).words.as_str()))
        };
        let exact = (0..self.width()).find(|&c| self.label(c) == "time_s");
        let seconds = (0..self.width()).find(|&c| self.label(c).eq_ignore_ascii_case("seconds"));
        let found = exact
            .or_else(|| called(&["time", "times"]))
            .or(seconds)
            .or_else(|| called(&["t"]));
        let other = [
            "timems",
            "timemin",
            "timeh",
            "timehours",
            "timedays",
            "tdays",
            "timestamp",
            "datetime",
        ];
        match called(&other).filter(|_| found.is_none()) {
            Some(c) => Err(self
                .fault(format!(
                    "column `{}` is not a time in seconds",
                    self.name(c)
                ))
                .hint("give seconds from the start, in a column called `time_s`")),
            None => Ok(found),
        }
    }

    /// Whether a column is the row numbers that pandas and R write.
    pub(crate) fn is_row_numbers(&self, column: usize) -> bool {
        let number = |row| self.cell(row, column).parse::<u64>().ok();
        column == 0
            && self.skipped == 1
            && matches!(self.label(0), "" | "Unnamed: 0")
            && (0..self.rows()).all(|row| number(row).is_some())
    }

    pub(crate) fn has_numbers(&self, column: usize) -> bool {
        self.columns[column].evidence.any_number
    }

    pub(crate) fn has_text(&self, column: usize) -> bool {
        self.columns[column].evidence.text.is_some()
    }

    /// A column that must be numbers. A missing one is NaN.
    pub(crate) fn numbers(&self, column: usize) -> Result<Vec<f64>> {
        if let Some(row) = self.columns[column].evidence.text {
            let (row, cell) = (row - self.skipped, self.columns[column].cell(row));
            let clock = cell.starts_with(|c: char| c.is_ascii_digit())
                && (cell.contains(':')
                    || cell.trim_end_matches('-').matches(['.', '/', '-']).count() >= 2);
            // A date can identify a patient, so it is not quoted.
            return Err(if clock {
                self.at(row, column, "this is a clock time or a date, not a number")
                    .hint("give times as seconds from the start of the recording")
            } else {
                self.at(
                    row,
                    column,
                    format!(
                        "`{}` is not a number",
                        cell.chars().take(40).collect::<String>()
                    ),
                )
                .hint("write a plain number with no unit, leave a missing one empty, or remove the column")
            });
        }
        let mark = self.mark(column)?;
        Ok((0..self.rows())
            .map(|row| parse(self.cell(row, column), mark).unwrap_or(f64::NAN))
            .collect())
    }

    /// A column as numbers if it is numbers, and else as text.
    pub(crate) fn cells(&self, column: usize) -> Result<Cells> {
        let cells = || (0..self.rows()).map(|row| self.cell(row, column));
        let absent = |cell: &str| {
            ["", "n/a", "#n/a"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(cell))
        };
        // Beside decimal points, `1,2` is a list.
        let list = self.delimiter != ';'
            && self.columns[column].evidence.only[Mark::Point as usize].is_none()
            && self.columns[column].evidence.only[Mark::Comma as usize].is_some()
            && self.shows(Mark::Point);
        let numeric = if self.has_numbers(column) {
            !self.has_text(column) && !list && !cells().any(is_code)
        } else {
            cells().all(|cell| absent(cell) || cell == "NA" || cell.eq_ignore_ascii_case("nan"))
        };
        if numeric {
            return self.numbers(column).map(Cells::Numbers);
        }
        Ok(Cells::Text(
            cells()
                .map(|cell| {
                    if absent(cell) {
                        String::new()
                    } else {
                        cell.into()
                    }
                })
                .collect(),
        ))
    }

    pub(crate) fn fault(&self, cause: impl Display) -> Error {
        fault(&self.path, cause)
    }

    pub(crate) fn at(&self, row: usize, column: usize, cause: impl Display) -> Error {
        self.fault(format!(
            "line {}, column `{}`: {cause}",
            self.line(row),
            self.name(column)
        ))
    }

    fn push(&mut self, row: &Row) {
        for (c, column) in self.columns.iter_mut().enumerate() {
            let cell = row.cells.get(c).map_or("", |cell| cell);
            // This undoes what `write_csv` does to text that looks like a formula.
            let cell = cell
                .strip_prefix('\'')
                .filter(|rest| rest.starts_with(FORMULA_STARTS))
                .unwrap_or(cell);
            column.text.push_str(cell);
            column.ends.push(column.text.len());
            if c >= row.cells.len() {
                column.unreached.get_or_insert(row.line);
            } else if !self.lines.is_empty() {
                column.evidence.add(self.lines.len(), cell);
            }
        }
        self.lines.push(row.line);
    }

    fn evidence(&self) -> impl Iterator<Item = &Evidence> {
        self.columns
            .iter()
            .map(|column| &column.evidence)
            .filter(|evidence| evidence.text.is_none())
    }

    /// Whether any column of numbers can only have this decimal mark.
    fn shows(&self, mark: Mark) -> bool {
        self.evidence()
            .any(|evidence| evidence.only[mark as usize].is_some())
    }

    /// A wrong guess here is a factor of 1000, so a mark is taken to group
    /// thousands only where some number in the table proves that it does.
    fn mark(&self, column: usize) -> Result<Mark> {
        use Mark::{Comma, Point};
        let own = &self.columns[column].evidence;
        let unclear = |row: usize, cause: &str| {
            Err(self.at(row - self.skipped, column, format!("`{}` {cause}", self.columns[column].cell(row)))
                .hint("save the numbers with decimal points and no thousands separators, in columns separated by commas"))
        };
        let grouped = |mark: Mark| {
            self.evidence()
                .any(|evidence| evidence.grouped[mark as usize])
        };
        let fits = |mark: Mark, other: Mark| {
            let shown =
                own.only[mark as usize].is_some() || (self.shows(mark) && !self.shows(other));
            let usual = if mark == Point {
                self.delimiter != ';'
            } else {
                self.delimiter == ';'
            };
            let believed = shown || (usual && (self.delimiter == ',' || !self.shows(other)));
            own.only[other as usize].is_none()
                && (own.doubtful[mark as usize].is_none() || believed)
                && (own.doubtful[other as usize].is_none() || (shown && grouped(mark)))
        };
        match (own.only, own.doubtful) {
            ([Some(a), Some(b)], _) => unclear(
                a.max(b),
                "has another decimal mark than the numbers above it",
            ),
            ([_, None], [None, None]) => Ok(Point),
            ([None, _], [None, None]) => Ok(Comma),
            _ if fits(Point, Comma) && !fits(Comma, Point) => Ok(Point),
            _ if fits(Comma, Point) && !fits(Point, Comma) => Ok(Comma),
            (only, [point, comma]) => {
                let row = if only[Comma as usize].is_some() {
                    point.or(comma)
                } else {
                    comma.or(point)
                };
                unclear(
                    row.unwrap_or(self.skipped),
                    "could have decimals or thousands",
                )
            }
        }
    }
}

/// The first row that is not a title or a comment.
fn header<'a, 'b>(rows: &'a [Row<'b>]) -> Option<&'a Row<'b>> {
    let has_number = |row: &Row| row.cells.iter().any(|cell| is_number(cell));
    let remark = |row: &Row| row.cells[0].starts_with('#');
    let widest = rows
        .iter()
        .filter(|row| !remark(row))
        .map(Row::extent)
        .max()?;
    let usual = commonest(rows.iter().map(Row::extent)).0.max(widest.min(2));
    let first = (0..rows.len()).find(|&i| {
        let (row, next) = (&rows[i], rows.get(i + 1));
        // NumPy writes its header as a comment, and `#` may head a column of counts.
        let above_names = next.is_some_and(|next| !has_number(next));
        let title = match row.extent() {
            _ if remark(row) => above_names || row.extent() < usual,
            1 if usual > 1 => !is_number(&row.cells[0]),
            extent => extent < usual && above_names,
        };
        !title
    });
    rows.get(first?)
}
