//! Files and folders that appear whole, and with their final permissions.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::{Store, hinted, located};

/// Files being written.
pub(crate) const TMP: &str = "tmp";

impl Store {
    /// Gives `path`, which lies in one of the cache's folders, these bytes.
    pub fn put_file(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.replace(path, &[bytes], true)
    }

    /// Makes a folder within the cache.
    pub fn put_folder(&self, path: &Path) -> io::Result<()> {
        self.make_folder(path)
            .map_err(|error| self.unwritable(&error))
    }

    pub(crate) fn replace(&self, path: &Path, parts: &[&[u8]], sync: bool) -> io::Result<()> {
        self.write(path, parts, sync, |file| {
            Ok(file.persist(path).map(drop)?)
        })
    }

    /// Writes a file unless there is one, and says whether it did.
    pub(crate) fn add(&self, path: &Path, parts: &[&[u8]]) -> io::Result<bool> {
        self.write(path, parts, self.syncs, |file| {
            match file.persist_noclobber(path) {
                Ok(_) => Ok(true),
                Err(refused) if refused.error.kind() == io::ErrorKind::AlreadyExists => Ok(false),
                // Some shares have neither hard links nor a rename that refuses.
                Err(_) if path.exists() => Ok(false),
                Err(refused) => Ok(refused.file.persist(path).map(|_| true)?),
            }
        })
    }

    pub(crate) fn unwritable(&self, error: &io::Error) -> io::Error {
        let hint = match error.kind() {
            io::ErrorKind::StorageFull
            | io::ErrorKind::QuotaExceeded
            | io::ErrorKind::FileTooLarge => {
                "free some space, as with `epicycle cache gc`, or name another folder with --cache"
            }
            _ => {
                "name a folder of your own with --cache, and this one with --lab-cache if you may read it; or ask its owner to run `epicycle cache share`"
            }
        };
        hinted(located("write to the cache", self.folders().0, error), hint)
    }

    fn write<T>(
        &self,
        path: &Path,
        parts: &[&[u8]],
        sync: bool,
        publish: impl Fn(NamedTempFile) -> io::Result<T>,
    ) -> io::Result<T> {
        let attempt = || {
            let tmp = self.root.join(TMP);
            self.make_folder(&tmp)?;
            let file = NamedTempFile::new_in(tmp)?;
            self.admit(file.path());
            parts
                .iter()
                .try_for_each(|part| file.as_file().write_all(part))?;
            if sync {
                file.as_file().sync_all()?;
            }
            path.parent()
                .map_or(Ok(()), |folder| self.make_folder(folder))?;
            publish(file)
        };
        // Another process may have put its new, empty folder in the place of ours.
        let again = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => attempt(),
            _ => Err(error),
        };
        attempt()
            .or_else(again)
            .or_else(again)
            .map_err(|error| self.unwritable(&error))
    }

    fn make_folder(&self, path: &Path) -> io::Result<()> {
        if path.is_dir() {
            return Ok(());
        }
        let parent = path.parent().unwrap_or(path);
        if path == self.root || !path.starts_with(&self.root) {
            // The cache holds patients' data, so only its owner may enter.
            fs::create_dir_all(parent)?;
            let mut builder = fs::DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
            return builder.recursive(true).create(path);
        }
        self.make_folder(parent)?;
        // Made aside, so that a kill cannot leave it closed to the group.
        let aside = tempfile::tempdir_in(parent)?;
        self.admit(aside.path());
        fs::rename(aside.path(), path)
            .or_else(|error| if path.is_dir() { Ok(()) } else { Err(error) })
    }
}
