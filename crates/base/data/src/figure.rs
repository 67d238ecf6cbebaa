//! A figure as the files that a reader downloads.

use crate::Table;

/// One figure in every format, with the numbers that it shows.
#[derive(Clone, Debug, PartialEq)]
pub struct Rendered {
    /// The SVG file.
    pub svg: Vec<u8>,
    /// The PNG file.
    pub png: Vec<u8>,
    /// The PDF file.
    pub pdf: Vec<u8>,
    /// The numbers behind it, as named tables.
    pub numbers: Vec<(String, Table)>,
}
