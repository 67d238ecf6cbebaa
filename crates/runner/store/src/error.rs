//! Adds the file and a remedy to I/O errors.

use std::io;
use std::path::Path;

/// Says what was being done, and to which file.
pub(crate) fn located(action: &str, path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(
        error.kind(),
        format!("cannot {action} {}: {error}", path.display()),
    )
}

/// Adds a remedy. An `io::Error` holds only one text, so the remedy is its last line.
pub(crate) fn hinted(error: io::Error, hint: &str) -> io::Error {
    io::Error::new(error.kind(), format!("{error}\nhint: {hint}"))
}
