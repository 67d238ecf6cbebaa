//! Paths that keep their meaning when the process changes its working directory.

use std::env;
use std::path::{Path, PathBuf};

/// A path as the user wrote it, and the absolute path that it meant at that time.
#[derive(Clone, Debug, Default)]
pub struct AnchoredPath {
    written: PathBuf,
    absolute: PathBuf,
}

impl AnchoredPath {
    /// Anchors `path` at the present working directory.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        let written = path.into();
        Self {
            absolute: absolute(&written),
            written,
        }
    }

    /// The path as it was written, unless that now leads elsewhere: then the absolute path.
    /// Use this for a path that the user may see.
    pub fn current(&self) -> &Path {
        if absolute(&self.written) == self.absolute {
            &self.written
        } else {
            &self.absolute
        }
    }

    pub(crate) fn absolute(&self) -> &Path {
        &self.absolute
    }
}

/// Makes `path` absolute. It stays relative if the working directory has no absolute path that
/// this user may follow, as when a folder above it is closed.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    if path.is_absolute() {
        return path.into();
    }
    let start = env::current_dir().ok().filter(|folder| folder.is_dir());
    start.unwrap_or_default().join(path)
}
