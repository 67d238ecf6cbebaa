//! Lists and measures folders that other processes may be changing.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::time::SystemTime;

use crate::hash::Hash;

/// The entries of a folder that can be read. A missing folder has none.
pub(crate) fn entries(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}

/// The hash that these names spell together.
pub(crate) fn hash_of(names: &[OsString]) -> Option<Hash> {
    let hex: Option<String> = names.iter().map(|name| name.to_str()).collect();
    hex?.try_into().ok()
}

pub(crate) fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|meta| meta.modified()).ok()
}

/// The size of a file or of a whole folder, and the time of the latest write to it.
pub(crate) fn measure(path: &Path) -> (u64, Option<SystemTime>) {
    let Ok(meta) = fs::symlink_metadata(path) else {
        return (0, None);
    };
    if !meta.is_dir() {
        return (meta.len(), meta.modified().ok());
    }
    let inner = entries(path).map(|entry| measure(&entry.path()));
    inner.fold((0, meta.modified().ok()), |(bytes, time), (more, other)| {
        (bytes + more, time.max(other))
    })
}
