//! From a file to a sheet: finding the header, and the rows below it.

use std::path::Path;

use epicycle_data::Result;

use super::{Column, Sheet};
use crate::file::fault;
use crate::text::decode::read_text_in;
use crate::text::dialect::Dialect;
use crate::text::heading::Wanted;
use crate::text::number::{Mark, is_number};
use crate::text::rows::{Row, Rows, SAMPLE, commonest};
use crate::text::write::FORMULA_STARTS;
use crate::text::{blocks, workbook};

impl Sheet {
    /// Reads a file, taking the first row after any title as its header.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::open(path, &Dialect::default(), Wanted::ANY, &mut Vec::new())
    }

    /// Reads delimited text or a sheet of a workbook.
    pub(crate) fn open(
        path: &Path,
        dialect: &Dialect,
        wanted: Wanted<'_>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut sheet = Self::empty(path);
        sheet.decimal = dialect
            .decimal_comma
            .map(|comma| if comma { Mark::Comma } else { Mark::Point });
        let names = dialect.header.as_deref();
        if workbook::is_workbook(path)? {
            let (name, rows) = workbook::read(path, dialect.sheet.as_deref(), wanted, warnings)?;
            sheet.tab = Some(name);
            let size = rows.iter().map(|row| row.cells.len()).sum();
            return sheet.fill(rows.into_iter().map(Ok), size, names, wanted);
        }
        let text = read_text_in(path, dialect.encoding.as_deref(), warnings)?;
        if let Some(rows) = blocks::rows(&text) {
            return sheet.fill(rows.into_iter().map(Ok), text.len(), None, wanted);
        }
        sheet.split(&text, names, wanted)
    }

    /// The same for text that has been decoded, with `\n` line endings.
    pub(crate) fn from_text(path: &Path, text: &str) -> Result<Self> {
        Self::empty(path).split(text, None, Wanted::ANY)
    }

    fn split(mut self, text: &str, names: Option<&[String]>, wanted: Wanted<'_>) -> Result<Self> {
        let rows = Rows::new(text);
        self.delimiter = rows.delimiter;
        self.fill(rows, text.len(), names, wanted)
    }

    /// Only these rows. The others have no say any more, but for their decimal mark.
    pub(crate) fn only(&self, rows: &[usize]) -> Self {
        let mut sheet = Self {
            tab: self.tab.clone(),
            delimiter: self.delimiter,
            skipped: self.skipped,
            ..Self::empty(&self.path)
        };
        sheet.columns.resize_with(self.width(), Column::default);
        for row in (0..self.skipped).chain(rows.iter().map(|row| row + self.skipped)) {
            let cells = self.columns.iter().map(|column| column.cell(row).into());
            sheet.push(&Row {
                line: self.lines[row],
                cells: cells.collect(),
            });
        }
        for (c, column) in sheet.columns.iter_mut().enumerate() {
            column.mark = self.mark(c).ok().filter(|_| !self.has_text(c));
        }
        sheet.decimal = self.decimal;
        sheet
    }

    fn empty(path: &Path) -> Self {
        Self {
            path: path.into(),
            tab: None,
            delimiter: ',',
            decimal: None,
            lines: Vec::new(),
            columns: Vec::new(),
            skipped: 1,
            blank_line: None,
        }
    }

    /// `size` is that of the input, which bounds the memory that the sheet may take.
    fn fill<'a>(
        self,
        rows: impl Iterator<Item = std::result::Result<Row<'a>, usize>> + Clone,
        size: usize,
        names: Option<&[String]>,
        wanted: Wanted<'_>,
    ) -> Result<Self> {
        let (path, mut sheet) = (self.path.clone(), self);
        let path = &path;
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
        let given = names.map(|names| Row {
            line: 0,
            cells: names.iter().map(|name| name.clone().into()).collect(),
        });
        // Notes above a table may be as wide as it is.
        let known = || {
            sample.iter().find(|row| {
                wanted.is_header(row)
                    && (row.extent() > 1 || sample.iter().all(|row| row.extent() < 2))
            })
        };
        let header = header(&sample);
        let header = given
            .as_ref()
            .or(header.filter(|row| wanted.is_header(row)))
            .or_else(known)
            .or(header)
            .ok_or_else(|| {
                sheet
                    .fault("the file holds no table")
                    .hint("it needs at least a line of column names")
            })?;
        let named = !header.cells.iter().any(|cell| is_number(cell));
        sheet
            .columns
            .resize_with(header.cells.len(), Column::default);
        given.iter().for_each(|names| sheet.push(names));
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
            } else if given.is_some() && row.extent() > header.cells.len() {
                let cause = format!(
                    "line {} has {} cells, but `header` names {}",
                    row.line,
                    row.extent(),
                    header.cells.len()
                );
                return Err(sheet.fault(cause).hint("name every column in `header`"));
            } else if row.extent() > header.cells.len() {
                let cause = format!(
                    "line {} has {} cells, but line {} has {}",
                    row.line,
                    row.extent(),
                    header.line,
                    header.cells.len()
                );
                return Err(sheet.fault(cause).hint("name every column, write decimals with a point, and put quotes around text that holds the separator"));
            } else if row.line == header.line
                || !(comment || named && row.cells.len() > 1 && row.cells == header.cells)
            {
                // Files joined with `cat` repeat their header.
                sheet.blank_line = blank;
                sheet.push(&row);
            }
            // Padding every short row to a huge header would take memory out of all proportion.
            if sheet.lines.len() * sheet.columns.len() > 16 * size + 4096 {
                return Err(sheet
                    .fault("most of its rows are far shorter than its header")
                    .hint("give each row a cell for every column"));
            }
        }
        for (index, column) in sheet.columns.iter_mut().enumerate() {
            column.index = index;
        }
        sheet.columns.retain(|column| !column.text.is_empty());
        // Leaving off a last note is harmless; a row short of a number may have shifted.
        let numeric = sheet
            .columns
            .iter()
            .filter(|c| c.evidence.any_number && c.evidence.text.is_none());
        if let Some(line) = numeric.filter_map(|column| column.unreached).min() {
            return Err(sheet.fault(match header.line { 0 => format!("line {line} has fewer cells than `header` names"), first => format!("line {line} has fewer cells than line {first}") })
                .hint("give each row a cell for every column, empty or `n/a` where a value is missing"));
        }
        Ok(sheet)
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
