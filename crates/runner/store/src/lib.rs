//! A content-addressed cache of plain files. It knows only bytes.
//!
//! [`Store`] holds immutable objects named by their hash, and records named by
//! a task's key. Many threads, processes and users may share a store. A [`Claim`] is
//! a lock that keeps two runs from doing the same work, and a lease keeps what a run
//! uses from being garbage collected. [`FileHashes`] hashes the user's own files, and
//! remembers the hashes until the files change.

mod access;
mod anchored;
mod cache;
mod checksum;
mod claim;
mod collect;
mod error;
mod files;
mod hash;
mod inventory;
mod journal;
mod layout;
mod lease;
mod listing;
mod stamps;
mod sync;
mod write;

pub use access::Access;
pub use anchored::AnchoredPath;
pub use cache::Store;
pub use claim::Claim;
pub use collect::{Collected, Limits};
pub use files::FileHashes;
pub use hash::{Hash, Key};
pub use inventory::{Checked, Stats};
pub use journal::{Journal, Listed};
