//! Tables of any columns.

use std::path::{Path, PathBuf};

use epicycle_data::{Result, Table};

use super::channels::is_bids;
use super::reader::TableReader;
use super::subjects::Own;
use crate::text::Sheet;

/// Reads a CSV, TSV or workbook file with a header. A column is numbers if all
/// its cells are numbers or missing, and none is a code such as `007`.
pub fn read_table(path: &Path) -> Result<Table> {
    TableReader::default().one_table(path)
}

impl TableReader {
    /// Reads one table, or joins several tables of channels by their names.
    pub fn table(&mut self, files: &[PathBuf]) -> Result<Table> {
        match files {
            [file] if !is_bids(file) => self.one_table(file),
            _ => self.channels(files),
        }
    }

    pub(super) fn one_table(&mut self, path: &Path) -> Result<Table> {
        let sheet = self.sheet(path, None)?;
        sheet.check_header()?;
        check_no_total(&sheet)?;
        let own = match self.subject {
            Some(_) => self.own_rows(&sheet)?,
            None => Own::all(&sheet),
        };
        if let Some(column) = own.column.filter(|_| own.rows.is_empty()) {
            return Err(sheet.fault(format!("no row has this subject under `{}`", sheet.name(column)))
                .hint("add its rows, or set `subject` to the name that the table uses, or to \"*\" for all rows"));
        }
        // All subjects' rows decide whether a column is numbers, so that they agree.
        let mut columns = (0..sheet.width()).filter(|&c| Some(c) != own.column);
        let table = columns.try_fold(Table::new(), |table, c| {
            Ok(table.with(&sheet.name(c), sheet.cells(c)?))
        })?;
        Ok(if own.column.is_some() {
            table.select(&own.rows)
        } else {
            table
        })
    }
}

/// A spreadsheet's last row of sums would pass for one more, extreme, observation.
fn check_no_total(sheet: &Sheet) -> Result<()> {
    let Some(last) = sheet.rows().checked_sub(1).filter(|&last| last >= 2) else {
        return Ok(());
    };
    let label = sheet.cell(last, 0).to_lowercase();
    let is_sum = |c| {
        sheet.numbers(c).is_ok_and(|values| {
            let sum: f64 = values[..last].iter().filter(|value| !value.is_nan()).sum();
            (values[last] - sum).abs() < 1e-3 * sum.abs()
        })
    };
    if matches!(
        label.trim_end_matches(':'),
        "total" | "totals" | "sum" | "grand total"
    ) && (1..sheet.width()).any(is_sum)
    {
        return Err(sheet
            .fault(format!(
                "line {} is a total of the rows above it",
                sheet.line(last)
            ))
            .hint("remove it"));
    }
    Ok(())
}
