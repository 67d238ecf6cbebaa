//! Claims: advisory file locks, which the system releases when their process dies.
//!
//! A lock belongs to an open file, so it also excludes other threads of the same
//! process. Claims only avoid repeated work, and no result depends on them. On a
//! network share without locks, every claim is granted.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{io, thread};

use crate::hash::Hash;
use crate::layout::CLAIMS;
use crate::write::Writer;

/// A lock on some work, held until it is dropped.
pub struct Claim(Option<(File, PathBuf)>);

impl Claim {
    /// Claims the work that `key` stands for, unless it is claimed already.
    pub(crate) fn take(writer: &Writer, key: Hash) -> Option<Self> {
        let path = Self::path(writer, key);
        let _ = writer.put_folder(&writer.root().join(CLAIMS));
        for _ in 0..20 {
            let file = match File::options()
                .write(true)
                .create(true)
                .truncate(false)
                .open(&path)
            {
                Ok(file) => file,
                // Another user has made the file, and is about to open it to the group.
                Err(error) if error.kind() == io::ErrorKind::PermissionDenied && path.exists() => {
                    thread::sleep(Duration::from_millis(10));
                    continue;
                }
                Err(_) => break,
            };
            writer.admit(&path);
            match file.try_lock() {
                Ok(()) if is_at(&file, &path) => return Some(Claim(Some((file, path)))),
                // The last holder removed the file after we had opened it.
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return None,
                Err(TryLockError::Error(_)) => break,
            }
        }
        Some(Claim(None))
    }

    /// The lock file of `key`.
    pub(crate) fn path(writer: &Writer, key: Hash) -> PathBuf {
        writer.root().join(CLAIMS).join(key.to_string())
    }

    /// Whether this is a real lock, rather than a claim on a share without locks.
    pub(crate) fn is_locked(&self) -> bool {
        self.0.is_some()
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some((_, path)) = &self.0 {
            let _ = fs::remove_file(path);
        }
    }
}

/// Whether `path` still names the open `file`.
#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let inode = |meta: io::Result<fs::Metadata>| meta.ok().map(|meta| meta.ino());
    inode(file.metadata()) == inode(fs::metadata(path))
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_excludes_others_until_it_is_dropped() {
        let folder = tempfile::tempdir().unwrap();
        let (writer, key) = (Writer::new(folder.path().into()), Hash::of(b"work"));
        let first = Claim::take(&writer, key).unwrap();
        assert!(Claim::take(&writer, key).is_none());
        assert!(Claim::take(&writer, Hash::of(b"other work")).is_some());
        drop(first);
        assert!(!Claim::path(&writer, key).exists());
        assert!(Claim::take(&writer, key).is_some());
    }
}
