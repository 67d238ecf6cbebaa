//! Claims: advisory locks, which the system releases when their process dies.
//!
//! They only save work. Where a share has no locks, every claim is granted.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{io, thread};

use crate::{Hash, Store};

pub(crate) const CLAIMS: &str = "claims";

/// Held until it is dropped.
pub struct Claim(Option<(File, PathBuf)>);

impl Store {
    /// Claims the work that `key` stands for, unless a living process has.
    pub fn claim(&self, key: Hash) -> Option<Claim> {
        let path = self.claim_path(key);
        let _ = self.put_folder(&self.root.join(CLAIMS));
        for _ in 0..20 {
            let file = match File::options()
                .write(true)
                .create(true)
                .truncate(false)
                .open(&path)
            {
                Ok(file) => file,
                // A colleague has made it, and is about to open it to the group.
                Err(error) if error.kind() == io::ErrorKind::PermissionDenied && path.exists() => {
                    thread::sleep(Duration::from_millis(10));
                    continue;
                }
                Err(_) => break,
            };
            self.admit(&path);
            match file.try_lock() {
                Ok(()) if is_at(&file, &path) => return Some(Claim(Some((file, path)))),
                // Its last holder removed it after we had opened it.
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return None,
                Err(TryLockError::Error(_)) => break,
            }
        }
        Some(Claim(None))
    }

    /// Waits until `key` can be claimed. It calls `waiting` once if it has to wait.
    pub fn claim_in_turn(&self, key: Hash, waiting: impl FnOnce()) -> Claim {
        self.claim_until(key, waiting, || false)
            .expect("only a cancelled wait gives no claim")
    }

    /// The same as [`Self::claim_in_turn`], but it gives up once `is_cancelled` is true.
    pub fn claim_until(
        &self,
        key: Hash,
        waiting: impl FnOnce(),
        is_cancelled: impl Fn() -> bool,
    ) -> Option<Claim> {
        let mut waiting = Some(waiting);
        while !is_cancelled() {
            if let Some(claim) = self.claim(key) {
                return Some(claim);
            }
            waiting.take().into_iter().for_each(|tell| tell());
            thread::sleep(Duration::from_millis(200));
        }
        None
    }

    pub(crate) fn claim_path(&self, key: Hash) -> PathBuf {
        self.root.join(CLAIMS).join(key.to_string())
    }
}

impl Claim {
    /// Whether it proves that no other process holds it.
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
        let (store, key) = (Store::new(folder.path()), Hash::of(b"work"));
        let first = store.claim(key).unwrap();
        assert!(store.claim(key).is_none());
        assert!(store.claim(Hash::of(b"other work")).is_some());
        drop(first);
        assert!(!store.claim_path(key).exists());
        assert!(store.claim(key).is_some());
    }
}
