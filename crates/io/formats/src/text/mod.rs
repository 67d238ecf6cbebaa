//! Delimited text and workbooks, as people and spreadsheets save them.

mod blocks;
mod decode;
mod dialect;
mod heading;
pub(crate) mod moment;
mod number;
pub(crate) mod recording;
mod rows;
mod sheet;
mod workbook;
mod write;

pub(crate) use decode::{decode_8_bit, read_text};
pub use dialect::Dialect;
pub(crate) use heading::{Heading, Wanted};
pub(crate) use number::{is_missing, is_number};
pub(crate) use sheet::Sheet;
pub use write::{write_csv, write_plain_csv};
