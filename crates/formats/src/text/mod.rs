//! Delimited text, as people and spreadsheets save it.

mod decode;
mod number;
mod recording;
mod rows;
mod sheet;
mod write;

use std::path::Path;

use epicycle_data::{Result, Table};

pub(crate) use decode::{decode_8_bit, read_text};
pub(crate) use number::{is_missing, is_number};
pub(crate) use recording::open_recording;
pub(crate) use sheet::Sheet;
pub use write::write_csv;

/// Reads a CSV or TSV file with a header. A column is numbers if all its cells
/// are numbers or missing, and none is a code such as `007`.
pub fn read_table(path: &Path) -> Result<Table> {
    let sheet = Sheet::read(path)?;
    sheet.check_header()?;
    check_no_total(&sheet)?;
    (0..sheet.width()).try_fold(Table::new(), |table, c| {
        Ok(table.with(&sheet.name(c), sheet.cells(c)?))
    })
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
