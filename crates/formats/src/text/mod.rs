//! Delimited text, as people and spreadsheets save it.

mod decode;
mod number;
mod recording;
mod rows;
mod sheet;
mod write;

use std::path::Path;

use epicycle_data::{Result, Table};

pub(crate) use decode::decode_8_bit;
pub(crate) use number::{is_missing, is_number};
pub(crate) use recording::open_recording;
pub(crate) use sheet::Sheet;
pub use write::write_csv;

/// Reads a CSV or TSV file with a header. A column is numbers if all its cells
/// are numbers or missing, and none is a code such as `007`.
pub fn read_table(path: &Path) -> Result<Table> {
    let sheet = Sheet::read(path)?;
    sheet.check_header()?;
    (0..sheet.width()).try_fold(Table::new(), |table, c| {
        Ok(table.with(&sheet.name(c), sheet.cells(c)?))
    })
}
