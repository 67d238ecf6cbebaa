//! The folders of a cache, which `docs/lab.md` describes.

use std::path::{Path, PathBuf};

use crate::hash::Hash;

/// The format version, which names the root folder. Another format gets another root.
pub(crate) const FORMAT: &str = "v1";
/// Objects: bytes, named by their hash.
pub(crate) const OBJECTS: &str = "objects";
/// Records: a checksum and bytes, named by a key. The first record under a key is kept.
pub(crate) const RECORDS: &str = "records";
/// Notes: records that may be replaced. Losing a note only costs time.
pub(crate) const NOTES: &str = "notes";
/// The hashes of users' files. They are small and slow to recompute, so they are never collected.
pub(crate) const STAMPS: &str = "stamps";
/// Folders of fetched files.
pub(crate) const DOWNLOADS: &str = "downloads";
/// Folders of cluster jobs' instructions, outcomes and logs.
pub(crate) const JOBS: &str = "jobs";
/// A folder of run records for each study.
pub(crate) const RUNS: &str = "runs";
/// The lock files of claims.
pub(crate) const CLAIMS: &str = "claims";
/// The lists of leases.
pub(crate) const LIVE: &str = "live";
/// Files that are being written.
pub(crate) const TMP: &str = "tmp";

/// The path of an item in a `section` such as [`OBJECTS`]. The first two digits of its
/// hash name a subfolder, so that no folder grows too large.
pub(crate) fn place(root: &Path, section: &str, hash: Hash) -> PathBuf {
    let hex = blake3::Hash::from(hash.0).to_hex();
    let mut path = PathBuf::with_capacity(root.as_os_str().len() + section.len() + hex.len() + 3);
    path.extend([root, section.as_ref(), hex[..2].as_ref(), hex[2..].as_ref()]);
    path
}
