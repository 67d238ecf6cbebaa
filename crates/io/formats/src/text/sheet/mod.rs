//! The cells of a table, before anyone has said what they mean.

mod build;
mod values;

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use epicycle_data::{Error, Result};

use super::heading::Heading;
use super::moment::Moment;
use super::number::{Evidence, Mark, is_missing, is_number};
use crate::file::fault;
use crate::names::listed;

pub(crate) struct Sheet {
    path: PathBuf,
    /// Its name in a workbook.
    tab: Option<String>,
    delimiter: char,
    /// The decimal mark, where the user has said.
    decimal: Option<Mark>,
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
    /// Its place in a line, counting the empty columns that are left out.
    index: usize,
    text: String,
    ends: Vec<usize>,
    evidence: Evidence,
    /// The decimal mark, where rows that are no longer here have shown it.
    mark: Option<Mark>,
    /// The first line that ends before this column.
    unreached: Option<usize>,
}

impl Column {
    fn cell(&self, row: usize) -> &str {
        &self.text[row.checked_sub(1).map_or(0, |above| self.ends[above])..self.ends[row]]
    }
}

impl Sheet {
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
        if self.starts_with_numbers()
            || self
                .columns
                .iter()
                .all(|column| is_number(column.cell(0)) || Moment::parse(column.cell(0)).is_some())
                && self.width() > 0
        {
            return Err(self.fault(format!("line {line} holds numbers where the column names should be"))
                .hint("add a first line that names each column, or name them in `header`; with decimal commas, separate columns by semicolons"));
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
        self.blank_line.map_or(Ok(()), |line| Err(self.blank(line)))
    }

    pub(super) fn blank(&self, line: usize) -> Error {
        self.fault(format!("line {line} is blank, and with no time column it is not clear whether time passes there"))
            .hint("remove the line, or write NaN in each of its cells")
    }

    /// The line of the column names, if there are any.
    pub(crate) fn header_line(&self) -> Option<usize> {
        (self.skipped > 0).then(|| self.lines[0])
    }

    /// Which cell of a line a column is.
    pub(crate) fn cell_index(&self, column: usize) -> usize {
        self.columns[column].index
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

    /// The cells of a column that are filled in.
    pub(crate) fn filled(&self, column: usize) -> impl Iterator<Item = &str> {
        (0..self.rows())
            .map(move |row| self.cell(row, column))
            .filter(|cell| !is_missing(cell))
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
        Heading::of(self.label(column))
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

    pub(crate) fn fault(&self, cause: impl Display) -> Error {
        match &self.tab {
            Some(tab) => fault(&self.path, format!("sheet `{tab}`: {cause}")),
            None => fault(&self.path, cause),
        }
    }

    pub(crate) fn delimiter(&self) -> char {
        self.delimiter
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The column of this name, or else the first that differs from it only in letter case.
    pub(crate) fn named(&self, name: &str) -> Option<usize> {
        let exact = (0..self.width()).find(|&c| self.name(c) == name);
        exact.or_else(|| {
            (0..self.width()).find(|&c| self.name(c).to_lowercase() == name.to_lowercase())
        })
    }

    /// The same for a name that the user gave.
    pub(crate) fn required(&self, name: &str) -> Result<usize> {
        self.named(name).ok_or_else(|| {
            self.fault(format!("there is no column `{name}`"))
                .hint(format!("its columns are {}", self.names()))
        })
    }

    /// The first of `words` that heads a column.
    pub(crate) fn called(&self, words: &[&str]) -> Option<usize> {
        words
            .iter()
            .find_map(|word| (0..self.width()).find(|&c| self.heading(c).words == *word))
    }

    /// A row as its file's editor numbers it.
    pub(crate) fn place(&self, row: usize) -> String {
        let word = if self.tab.is_some() { "row" } else { "line" };
        format!("{word} {}", self.line(row))
    }

    pub(crate) fn at(&self, row: usize, column: usize, cause: impl Display) -> Error {
        self.fault(format!(
            "{}, column `{}`: {cause}",
            self.place(row),
            self.name(column)
        ))
    }
}
