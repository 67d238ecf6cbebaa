//! A content-addressed cache of plain files. It knows only bytes.
//!
//! [`Store`] holds immutable objects named by their hash, and records named by
//! a task's key. [`FileHashes`] hashes the user's own files, once.

mod cache;
mod files;
mod hash;

pub use cache::Store;
pub use files::FileHashes;
pub use hash::{Hash, Key};

use std::io;
use std::path::Path;

/// Says what was being done, and to which file.
fn located(action: &str, path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(
        error.kind(),
        format!("cannot {action} {}: {error}", path.display()),
    )
}
