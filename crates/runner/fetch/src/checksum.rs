//! The SHA-256 of a file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use epicycle_engine::{Cancel, Fault, FileHashes, Hash, Key, Result, Store};
use sha2::{Digest, Sha256};

/// The bytes that are read between two checks for cancellation.
const BLOCK: u64 = 4 << 20;

/// The same as [`sha256`], but the cache remembers the answer until the file changes.
pub(crate) fn remembered_sha256(path: &Path, store: &Store, cancel: &Cancel) -> Result<String> {
    let hashes = FileHashes::new(store.clone());
    let derive = || {
        Hash::try_from(sha256(path, cancel).ok()?)
            .ok()
            .filter(|_| hashes.check_unchanged(path).is_ok())
    };
    hashes
        .derived(Key::new("sha256"), [path], derive)
        .map_or_else(|| sha256(path, cancel), |sum| Ok(sum.to_string()))
}

/// The file's SHA-256 in lower case. It fails if `cancel` stops the reading.
pub(crate) fn sha256(path: &Path, cancel: &Cancel) -> Result<String> {
    let unreadable = |error: io::Error| {
        Fault::new(
            format!("cannot read {}: {error}", path.display()),
            "check the path and its permissions",
        )
    };
    let file = File::open(path).map_err(unreadable)?;
    let (mut file, mut hasher) = (io::BufReader::with_capacity(1 << 20, file), Sha256::new());
    while !cancel.is_cancelled() {
        if io::copy(&mut file.by_ref().take(BLOCK), &mut hasher).map_err(unreadable)? == 0 {
            return Ok(format!("{:x}", hasher.finalize()));
        }
    }
    Err(Fault::Failed("hashing was cancelled".into()))
}
