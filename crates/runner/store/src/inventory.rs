//! What a cache holds, and whether any of it is damaged.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use serde::Serialize;

use crate::access::Access;
use crate::cache::Store;
use crate::checksum::checked;
use crate::error::{hinted, located};
use crate::hash::Hash;
use crate::layout::{DOWNLOADS, FORMAT, JOBS, NOTES, OBJECTS, RECORDS, STAMPS};
use crate::listing::{entries, hash_of, measure};

/// How much a cache holds.
#[derive(Debug, Serialize)]
pub struct Stats {
    /// The version of its format.
    pub format: &'static str,
    /// Who may use it.
    pub access: Access,
    /// The bytes of all its files.
    pub bytes: u64,
    /// For each section, such as `objects`: its name, its number of items, and their bytes.
    pub shelves: Vec<(&'static str, usize, u64)>,
    /// The studies that have runs in it.
    pub studies: usize,
    /// Their runs.
    pub runs: usize,
    /// The runs that are pinned.
    pub pinned: usize,
}

/// What a check found.
#[derive(Debug, Default, Serialize)]
pub struct Checked {
    /// How many files were read.
    pub read: usize,
    /// The damaged files, which have been removed.
    pub removed: Vec<PathBuf>,
    /// The files that could not be read, or not be removed, each with the error.
    pub stuck: Vec<String>,
}

/// A file or folder that is named by a hash.
pub(crate) struct Item {
    pub(crate) hash: Hash,
    pub(crate) path: PathBuf,
    pub(crate) bytes: u64,
    pub(crate) written: SystemTime,
}

impl Store {
    /// Counts what the cache holds.
    pub fn stats(&self) -> io::Result<Stats> {
        self.require()?;
        let count = |section| {
            let (items, bytes) = self.items(section).fold((0, 0), |(items, bytes), item| {
                (items + 1, bytes + item.bytes)
            });
            (section, items, bytes)
        };
        let runs: Vec<_> = self.journals().map(|journal| journal.list()).collect();
        Ok(Stats {
            format: FORMAT,
            access: self.access(),
            bytes: measure(self.root()).0,
            shelves: [OBJECTS, RECORDS, NOTES, STAMPS, DOWNLOADS, JOBS]
                .map(count)
                .into(),
            studies: runs.iter().filter(|runs| !runs.is_empty()).count(),
            runs: runs.iter().map(Vec::len).sum(),
            pinned: runs.iter().flatten().filter(|run| run.pinned).count(),
        })
    }

    /// Reads every object, record, note and run, and removes the damaged ones.
    pub fn check(&self) -> io::Result<Checked> {
        self.require()?;
        let mut found = Checked::default();
        let named = |path: &Path| {
            let within = path.strip_prefix(self.root()).unwrap_or(path);
            self.writer.named_root().join(within)
        };
        let mut check = |path: PathBuf, whole: &dyn Fn(&[u8]) -> bool| {
            let outcome = fs::read(&path).and_then(|bytes| {
                found.read += 1;
                if !whole(&bytes) {
                    fs::remove_file(&path)?;
                    found.removed.push(named(&path));
                }
                Ok(())
            });
            match outcome {
                // Garbage collection may have removed the file meanwhile.
                Err(error) if error.kind() != io::ErrorKind::NotFound => found
                    .stuck
                    .push(format!("{}: {error}", named(&path).display())),
                _ => {}
            }
        };
        for item in self.items(OBJECTS) {
            check(item.path, &|bytes| Hash::of(bytes) == item.hash);
        }
        for item in [RECORDS, NOTES, STAMPS]
            .into_iter()
            .flat_map(|section| self.items(section))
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
        fs::read_dir(self.root()).map(drop).map_err(|error| {
            let hint = match error.kind() {
                io::ErrorKind::NotFound => "run the study first, or name its cache with --cache",
                _ => "ask its owner to run `epicycle cache share` for a group of yours",
            };
            hinted(located("read the cache", self.folders().0, &error), hint)
        })
    }

    pub(crate) fn items(&self, section: &str) -> impl Iterator<Item = Item> + use<> {
        entries(&self.root().join(section)).flat_map(|subfolder| {
            entries(&subfolder.path()).filter_map(move |entry| {
                let (bytes, written) = measure(&entry.path());
                Some(Item {
                    hash: hash_of(&[subfolder.file_name(), entry.file_name()])?,
                    path: entry.path(),
                    bytes,
                    written: written?,
                })
            })
        })
    }
}
