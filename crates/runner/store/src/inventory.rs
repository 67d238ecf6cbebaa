//! What a cache holds, and whether it is whole.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use serde::Serialize;

use crate::cache::{DOWNLOADS, FORMAT, JOBS, NOTES, OBJECTS, RECORDS, STAMPS, checked};
use crate::{Access, Hash, Store, hinted, located};

/// How much a cache holds.
#[derive(Debug, Serialize)]
pub struct Stats {
    /// The version of its format.
    pub format: &'static str,
    /// Who may use it.
    pub access: Access,
    /// The bytes of all its files.
    pub bytes: u64,
    /// Each shelf's name, items and bytes.
    pub shelves: Vec<(&'static str, usize, u64)>,
    /// The studies that have runs in it.
    pub studies: usize,
    /// Their runs.
    pub runs: usize,
    /// Those of them that are pinned.
    pub pinned: usize,
}

/// What a check found.
#[derive(Debug, Default, Serialize)]
pub struct Checked {
    /// How many files were read.
    pub read: usize,
    /// The damaged ones, which are gone now.
    pub removed: Vec<PathBuf>,
    /// Those that could not be read, or not be removed, each with the error.
    pub stuck: Vec<String>,
}

/// A file or folder on a shelf.
pub(crate) struct Item {
    pub(crate) hash: Hash,
    pub(crate) path: PathBuf,
    pub(crate) bytes: u64,
    pub(crate) written: SystemTime,
}

impl Store {
    /// Counts what it holds.
    pub fn stats(&self) -> io::Result<Stats> {
        self.require()?;
        let count = |shelf| {
            let (items, bytes) = self.items(shelf).fold((0, 0), |(items, bytes), item| {
                (items + 1, bytes + item.bytes)
            });
            (shelf, items, bytes)
        };
        let runs: Vec<_> = self.journals().map(|journal| journal.list()).collect();
        Ok(Stats {
            format: FORMAT,
            access: self.access(),
            bytes: measure(&self.root).0,
            shelves: [OBJECTS, RECORDS, NOTES, STAMPS, DOWNLOADS, JOBS]
                .map(count)
                .into(),
            studies: runs.iter().filter(|runs| !runs.is_empty()).count(),
            runs: runs.iter().map(Vec::len).sum(),
            pinned: runs.iter().flatten().filter(|run| run.pinned).count(),
        })
    }

    /// Reads every object, record, note and run, and removes the damaged.
    pub fn check(&self) -> io::Result<Checked> {
        self.require()?;
        let mut found = Checked::default();
        let mut check = |path: PathBuf, whole: &dyn Fn(&[u8]) -> bool| {
            let outcome = fs::read(&path).and_then(|bytes| {
                found.read += 1;
                if !whole(&bytes) {
                    fs::remove_file(&path)?;
                    found.removed.push(path.clone());
                }
                Ok(())
            });
            match outcome {
                // A collection may be under way.
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    found.stuck.push(format!("{}: {error}", path.display()))
                }
                _ => {}
            }
        };
        for item in self.items(OBJECTS) {
            check(item.path, &|bytes| Hash::of(bytes) == item.hash);
        }
        for item in [RECORDS, NOTES, STAMPS]
            .into_iter()
            .flat_map(|shelf| self.items(shelf))
        {
            check(item.path, &|bytes| checked(bytes, item.hash).is_some());
        }
        for journal in self.journals() {
            for (number, _) in journal.kept() {
                check(journal.path(number, "run"), &|bytes| {
                    checked(bytes, journal.key(number)).is_some()
                });
            }
        }
        Ok(found)
    }

    /// Fails unless there is a cache here that may be read.
    pub fn require(&self) -> io::Result<()> {
        fs::read_dir(&self.root).map(drop).map_err(|error| {
            let hint = match error.kind() {
                io::ErrorKind::NotFound => "run the study first, or name its cache with --cache",
                _ => "ask its owner to run `epicycle cache share` for a group of yours",
            };
            hinted(located("read the cache", self.folders().0, &error), hint)
        })
    }

    pub(crate) fn items(&self, shelf: &str) -> impl Iterator<Item = Item> + use<> {
        entries(&self.root.join(shelf)).flat_map(|drawer| {
            entries(&drawer.path()).filter_map(move |entry| {
                let (bytes, written) = measure(&entry.path());
                Some(Item {
                    hash: hash_of(&[drawer.file_name(), entry.file_name()])?,
                    path: entry.path(),
                    bytes,
                    written: written?,
                })
            })
        })
    }
}

/// What can be listed of a folder, which others may be changing.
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

/// The bytes of a file or of all in a folder, and when any was last written.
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
