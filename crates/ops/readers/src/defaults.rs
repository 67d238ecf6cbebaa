//! Reading files with the default options, as for the outputs of a script.

use std::path::PathBuf;

use epicycle_op::{Input, Result};

use crate::events::SeizuresFile;
use crate::options::Read;
use crate::series::SeriesFile;
use crate::tables::TableFile;

/// Reads a table with the default options. Returns the value and any warnings.
pub fn read_table(files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
    TableFile::default().read(files)
}

/// Reads a series with the default options. Returns the value and any warnings.
pub fn read_series(files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
    SeriesFile::default().read(files)
}

/// Reads seizures with the default options. Returns the value and any warnings.
pub fn read_seizures(files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
    SeizuresFile::default().read(files)
}
