//! A study's runs. They are numbered, since clocks cannot be trusted to order them.
//!
//! In the study's folder, `N.run` is a checksum and a record, `N.name` its name,
//! and `N.pin` pins it. `whole` numbers the latest run that left nothing out.

use std::path::PathBuf;
use std::{fs, io};

use crate::cache::{checksum, read_checked};
use crate::inventory::{entries, hash_of};
use crate::stamps::Stamps;
use crate::{FileHashes, Hash, Key, Store};

const RUNS: &str = "runs";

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
    /// Whether it is kept for good.
    pub pinned: bool,
}

impl Store {
    /// The runs of the study with this key.
    pub fn journal(&self, study: Hash) -> Journal<'_> {
        Journal { store: self, study }
    }

    pub(crate) fn journals(&self) -> impl Iterator<Item = Journal<'_>> {
        entries(&self.root.join(RUNS))
            .filter_map(|entry| Some(self.journal(hash_of(&[entry.file_name()])?)))
    }
}

impl Journal<'_> {
    /// Adds a run, and returns its number. Every hash that is written out in
    /// `record` is kept for as long as the run is.
    pub fn add(&self, record: &[u8], whole: bool) -> io::Result<u64> {
        let mut number = self.numbers().last().map_or(1, |last| last + 1);
        while !self.store.add(
            &self.path(number, "run"),
            &[&checksum(self.key(number), record), record],
        )? {
            number += 1;
        }
        // Marks may have outlived a damaged run of this number.
        self.unmark(number);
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

    /// Keeps a run and its results for good, in this cache rather than the one
    /// behind it; or stops doing so.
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
                Err(self.store.unwritable(&error))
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

    /// For a run of the study, with the hashes that its last run bundled.
    pub fn file_hashes(&self) -> FileHashes {
        FileHashes::with(Stamps::new(self.store.clone(), Some(self.study)))
    }

    /// Each run, and whether it must be kept.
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
        self.unmark(number);
        Ok(())
    }

    pub(crate) fn path(&self, number: u64, ending: &str) -> PathBuf {
        self.folder().join(format!("{number}.{ending}"))
    }

    pub(crate) fn key(&self, number: u64) -> Hash {
        Key::new("run").hash(self.study).number(number).finish()
    }

    fn unmark(&self, number: u64) {
        for mark in ["name", "pin"] {
            let _ = fs::remove_file(self.path(number, mark));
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
        self.store.root.join(RUNS).join(self.study.to_string())
    }
}
