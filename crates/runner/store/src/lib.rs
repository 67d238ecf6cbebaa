//! A content-addressed cache of plain files. It knows only bytes.
//!
//! [`Store`] holds immutable objects named by their hash, and records named by
//! a task's key. Many processes and users may share one: a [`Claim`] keeps two
//! from doing the same work, and a lease keeps what a process uses from being
//! collected. [`FileHashes`] hashes the user's own files, once.

mod access;
mod cache;
mod claim;
mod collect;
mod files;
mod hash;
mod inventory;
mod journal;
mod lease;
mod stamps;
mod write;

pub use access::Access;
pub use cache::Store;
pub use claim::Claim;
pub use collect::{Collected, Limits};
pub use files::FileHashes;
pub use hash::{Hash, Key};
pub use inventory::{Checked, Stats};
pub use journal::{Journal, Listed};

use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Says what was being done, and to which file.
fn located(action: &str, path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(
        error.kind(),
        format!("cannot {action} {}: {error}", path.display()),
    )
}

fn hinted(error: io::Error, hint: &str) -> io::Error {
    io::Error::new(error.kind(), format!("{error}\nhint: {hint}"))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
