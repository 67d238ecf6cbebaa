//! Writes files and folders so that they appear complete, with their final permissions.
//!
//! Every file is written under a temporary name and renamed. So a reader sees all
//! of it or none, and a killed process leaves nothing to unlock.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tempfile::NamedTempFile;

use crate::access::Access;
use crate::anchored::AnchoredPath;
use crate::error::{hinted, located};
use crate::layout::TMP;

/// Writes into one cache.
#[derive(Clone)]
pub(crate) struct Writer {
    root: AnchoredPath,
    /// Who may use the cache. It is looked up at the first write.
    access: Arc<OnceLock<Access>>,
}

impl Writer {
    pub(crate) fn new(root: PathBuf) -> Self {
        Self {
            root: AnchoredPath::new(root),
            access: Arc::default(),
        }
    }

    /// A writer into the same cache, which looks up the permissions again.
    pub(crate) fn renewed(&self) -> Self {
        Self {
            root: self.root.clone(),
            access: Arc::default(),
        }
    }

    /// The absolute path of the root.
    pub(crate) fn root(&self) -> &Path {
        self.root.absolute()
    }

    /// The root as the user names it.
    pub(crate) fn named_root(&self) -> &Path {
        self.root.current()
    }

    /// The cache's folder as the user names it, which holds the root.
    pub(crate) fn folder(&self) -> &Path {
        let root = self.named_root();
        root.parent().unwrap_or(root)
    }

    /// Gives a new file or folder the permissions of the rest of the cache.
    pub(crate) fn admit(&self, path: &Path) {
        // A network share without Unix permissions refuses, and its own rules then apply.
        let _ = self
            .access
            .get_or_init(|| Access::of(self.root()))
            .apply(path);
    }

    /// Makes a folder within the cache.
    pub(crate) fn put_folder(&self, path: &Path) -> io::Result<()> {
        self.make_folder(path)
            .map_err(|error| self.unwritable(&error))
    }

    /// Writes `parts` to `path`. With `sync`, they reach the disk before the file gets its name.
    pub(crate) fn replace(&self, path: &Path, parts: &[&[u8]], sync: bool) -> io::Result<()> {
        self.write(path, parts, sync, |file| {
            Ok(file.persist(path).map(drop)?)
        })
    }

    /// Writes a file unless it exists, and says whether it did.
    pub(crate) fn add(&self, path: &Path, parts: &[&[u8]], sync: bool) -> io::Result<bool> {
        self.write(path, parts, sync, |file| {
            match file.persist_noclobber(path) {
                Ok(_) => Ok(true),
                Err(refused) if refused.error.kind() == io::ErrorKind::AlreadyExists => Ok(false),
                // Some shares have neither hard links nor a rename that refuses to overwrite.
                Err(_) if path.exists() => Ok(false),
                Err(refused) => Ok(refused.file.persist(path).map(|_| true)?),
            }
        })
    }

    /// Says that the cache cannot be written to, with a remedy that suits `error`.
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
        hinted(located("write to the cache", self.folder(), error), hint)
    }

    fn write<T>(
        &self,
        path: &Path,
        parts: &[&[u8]],
        sync: bool,
        publish: impl Fn(NamedTempFile) -> io::Result<T>,
    ) -> io::Result<T> {
        let attempt = || {
            let tmp = self.root().join(TMP);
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
        // Another process that was making the same folder may have replaced ours with its own.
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
        if path == self.root() || !path.starts_with(self.root()) {
            // The cache holds patients' data, so only its owner may enter.
            fs::create_dir_all(parent)?;
            let mut builder = fs::DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
            return builder.recursive(true).create(path);
        }
        self.make_folder(parent)?;
        // The folder gets its permissions under a temporary name, so that a killed process
        // cannot leave it closed to the group.
        let aside = tempfile::tempdir_in(parent)?;
        self.admit(aside.path());
        fs::rename(aside.path(), path)
            .or_else(|error| if path.is_dir() { Ok(()) } else { Err(error) })
    }
}
