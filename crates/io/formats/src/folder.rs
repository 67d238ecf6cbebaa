//! Listing folders.

use std::fs;
use std::path::{Path, PathBuf};

use epicycle_data::{Result, natural_order};

use crate::file::io_fault;

/// What a folder holds, in natural order. The empty path is the working folder.
pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    };
    let paths = fs::read_dir(listed).and_then(|entries| {
        entries
            .map(|entry| Ok(folder.join(entry?.file_name())))
            .collect()
    });
    let mut paths: Vec<PathBuf> = paths.map_err(|error| io_fault(folder, &error))?;
    paths.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
    Ok(paths)
}
