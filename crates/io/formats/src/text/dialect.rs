//! The options with which a table is read.

use super::decode::encoding_called;

/// How a table was saved, where its content does not show it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dialect {
    /// The sheet of a workbook, by its name or its number from 1.
    pub sheet: Option<String>,
    /// The code page of text that is not Unicode.
    pub encoding: Option<String>,
    /// The names of the columns, in a table that has no header.
    pub header: Option<Vec<String>>,
    /// Whether the decimal mark is a comma rather than a point.
    pub decimal_comma: Option<bool>,
}

impl Dialect {
    /// Whether `name` is that of an encoding.
    pub fn knows_encoding(name: &str) -> bool {
        encoding_called(name).is_some()
    }
}
