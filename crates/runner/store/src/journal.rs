//! A study's runs. They are numbered, since clocks cannot be trusted to order them.
//!
//! In the study's folder, `N.run` is a checksum and a record, `N.name` its name,
//! and `N.pin` pins it. The file `whole` holds the number of the latest run that left
//! out no stage or subject.

use std::path::PathBuf;
use std::{fs, io};

use crate::cache::Store;
use crate::checksum::{checksum, read_checked};
use crate::files::FileHashes;
use crate::hash::{Hash, Key};
use crate::layout::RUNS;
use crate::listing::{entries, hash_of};
use crate::stamps::Stamps;

/// The runs of one study.
pub struct Journal<'a> {
    store: &'a Store,
    study: Hash,
}

/// One run in a [`Journal`].
#[derive(Clone, Debug)]
pub struct Listed {
    /// Its number, from 1.
    pub number: u64,
    /// The name that it was given.
    pub name: Option<String>,
    /// Whether it is pinned, and so never collected.
    pub pinned: bool,
}

impl Store {
    /// The runs of the study with this key.
    pub fn journal(&self, study: Hash) -> Journal<'_> {
        Journal { store: self, study }
    }

    pub(crate) fn journals(&self) -> impl Iterator<Item = Journal<'_>> {
        entries(&self.root().join(RUNS))
            .filter_map(|entry| Some(self.journal(hash_of(&[entry.file_name()])?)))
    }
}

impl Journal<'_> {
    /// Adds a run, and returns its number. Every hash that is written out in
    /// `record` is kept for as long as the run is.
    pub fn add(&self, record: &[u8], whole: bool) -> io::Result<u64> {
        let mut number = self.numbers().last().map_or(1, |last| last + 1);
        while !self.store.writer.add(
            &self.path(number, "run"),
            &[&checksum(self.key(number), record), record],
            true,
        )? {
            number += 1;
        }
        // A damaged run of this number may have been removed, and left its name and pin.
        self.remove_name_and_pin(number);
        if whole {
            self.store
                .put_file(&self.folder().join("whole"), number.to_string().as_bytes())?;
        }
        Ok(number)
    }

    /// Its runs, the oldest first.
    pub fn list(&self) -> Vec<Listed> {
        let describe = |number| Listed {
            number,
            name: fs::read_to_string(self.path(number, "name")).ok(),
            pinned: self.path(number, "pin").exists(),
        };
        self.numbers().into_iter().map(describe).collect()
    }

    /// A run's record, unless it is absent or damaged.
    pub fn read(&self, number: u64) -> Option<Vec<u8>> {
        read_checked(&self.path(number, "run"), self.key(number))
    }

    /// Names a run.
    pub fn name(&self, number: u64, name: &str) -> io::Result<()> {
        self.store
            .put_file(&self.path(number, "name"), name.as_bytes())
    }

    /// Pins or unpins a run. A pinned run and its results are never collected, and results
    /// that only the lab's cache holds are copied into this one.
    pub fn pin(&self, number: u64, pinned: bool) -> io::Result<()> {
        let path = self.path(number, "pin");
        if pinned {
            self.store.put_file(&path, &[])?;
            return self
                .store
                .copy_forward(&self.read(number).unwrap_or_default());
        }
        match fs::remove_file(path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(self.store.writer.unwritable(&error))
            }
            _ => Ok(()),
        }
    }

    /// What was last given to [`Self::remember`].
    pub fn memory(&self) -> Option<Vec<u8>> {
        read_checked(&self.folder().join("memory"), self.study)
    }

    /// Keeps a note on the study, if that is possible.
    pub fn remember(&self, bytes: &[u8]) {
        self.store
            .put_checked(&self.folder().join("memory"), self.study, bytes);
    }

    /// The file hashes for a new run, starting from those that the study's last run saved.
    pub fn file_hashes(&self) -> FileHashes {
        FileHashes::with(Stamps::new(self.store.clone(), Some(self.study)))
    }

    /// Each run's number, and whether garbage collection must keep it.
    pub(crate) fn kept(&self) -> Vec<(u64, bool)> {
        let whole = fs::read_to_string(self.folder().join("whole"))
            .ok()
            .and_then(|text| text.parse().ok());
        let runs = self.list();
        let latest = runs.last().map(|run| run.number);
        let keep = |run: &Listed| {
            (
                run.number,
                run.pinned || [whole, latest].contains(&Some(run.number)),
            )
        };
        runs.iter().map(keep).collect()
    }

    pub(crate) fn remove(&self, number: u64) -> io::Result<()> {
        fs::remove_file(self.path(number, "run"))?;
        self.remove_name_and_pin(number);
        Ok(())
    }

    pub(crate) fn path(&self, number: u64, ending: &str) -> PathBuf {
        self.folder().join(format!("{number}.{ending}"))
    }

    pub(crate) fn key(&self, number: u64) -> Hash {
        Key::new("run").hash(self.study).number(number).finish()
    }

    fn remove_name_and_pin(&self, number: u64) {
        for ending in ["name", "pin"] {
            let _ = fs::remove_file(self.path(number, ending));
        }
    }

    fn numbers(&self) -> Vec<u64> {
        let number = |entry: fs::DirEntry| {
            entry
                .file_name()
                .to_str()?
                .strip_suffix(".run")?
                .parse()
                .ok()
        };
        let mut numbers: Vec<u64> = entries(&self.folder()).filter_map(number).collect();
        numbers.sort_unstable();
        numbers
    }

    fn folder(&self) -> PathBuf {
        self.store.root().join(RUNS).join(self.study.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_that_add_runs_at_once_get_different_numbers() {
        let folder = tempfile::tempdir().unwrap();
        let study = Hash::of(b"study");
        let add_runs = |thread: u8| {
            let store = Store::new(folder.path()).leased().unwrap();
            let add = |run| {
                (
                    store.journal(study).add(&[thread, run], true).unwrap(),
                    vec![thread, run],
                )
            };
            (0..10).map(add).collect::<Vec<_>>()
        };
        let mut added: Vec<_> = std::thread::scope(|scope| {
            let threads = [0, 1, 2, 3].map(|thread| scope.spawn(move || add_runs(thread)));
            threads
                .into_iter()
                .flat_map(|thread| thread.join().unwrap())
                .collect()
        });
        added.sort();
        let store = Store::new(folder.path());
        let read = |number| (number, store.journal(study).read(number).unwrap());
        assert_eq!(added, Vec::from_iter((1..=40).map(read)));
    }
}
