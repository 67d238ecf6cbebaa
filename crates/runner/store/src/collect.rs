//! Garbage collection.
//!
//! An item was last used when it was written, or by the latest run that names
//! it. All times are those of files, and so of the file server's own clock.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use serde::Serialize;

use crate::cache::Store;
use crate::checksum::read_checked;
use crate::hash::{Hash, Key};
use crate::inventory::Item;
use crate::layout::{CLAIMS, DOWNLOADS, JOBS, NOTES, OBJECTS, RECORDS, TMP, place};
use crate::lease::{LIFETIME, Lease};
use crate::listing::{entries, hash_of, measure, modified};

/// How many items are moved aside at a time. A batch is small, so that an item that
/// turns out to be needed is back before a reader stops waiting for it.
const BATCH: usize = 200;

/// What a cache may hold. Pinned runs, each study's latest, and whatever is in
/// use are kept all the same.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// The longest time since an item was last used.
    pub age: Option<Duration>,
    /// The most bytes.
    pub bytes: Option<u64>,
}

/// What was removed, or would be.
#[derive(Debug, Default, Serialize)]
pub struct Collected {
    /// Objects, records, notes, downloads and job folders.
    pub items: usize,
    /// Records of runs.
    pub runs: usize,
    /// The bytes of the items and runs, and of what killed processes left.
    pub freed: u64,
    /// The bytes that remain.
    pub left: u64,
}

/// What must not be removed.
#[derive(Default)]
struct Needed {
    hashes: HashSet<Hash>,
    /// The run records and lease lists that have been read, with the bytes read of each list.
    read: HashMap<PathBuf, usize>,
}

impl Store {
    /// Removes the least recently used items and runs, until the cache is within `limits`.
    pub fn collect(&self, limits: Limits, dry_run: bool) -> io::Result<Collected> {
        self.require()?;
        let _claim = self.claim_in_turn(Key::new("collect").finish(), || ());
        let probe = self.root().join(TMP).join("now");
        self.writer.replace(&probe, &[], false)?;
        let now = fs::metadata(&probe)?.modified()?;
        let _ = fs::remove_file(probe);
        // Cluster jobs end before their run does, and their leases end with them. So whatever
        // was written since the oldest active lease began is kept.
        let began = Lease::active(&self.writer, now, !dry_run)
            .into_iter()
            .map(|(began, _)| began);
        let keep_since = began.fold(now, SystemTime::min);
        let mut collected = Collected {
            freed: self.tidy(keep_since, dry_run),
            ..Collected::default()
        };
        let size = measure(self.root()).0 + if dry_run { 0 } else { collected.freed };

        let mut needed = Needed::default();
        needed.update(self, now);
        let (mut used, mut runs) = (HashMap::new(), Vec::new());
        for journal in self.journals() {
            for (number, _) in journal.kept().into_iter().filter(|(_, kept)| !kept) {
                let (bytes, Some(time)) = measure(&journal.path(number, "run")) else {
                    continue;
                };
                for hash in self.named_in(&journal.read(number).unwrap_or_default(), &needed.hashes)
                {
                    used.entry(hash)
                        .and_modify(|last| *last = time.max(*last))
                        .or_insert(time);
                }
                runs.push((time, bytes, Candidate::Run(journal.path(number, "run"))));
            }
        }
        let items = [OBJECTS, RECORDS, NOTES, DOWNLOADS, JOBS]
            .into_iter()
            .flat_map(|section| self.items(section));
        let items = items
            .filter(|item| !needed.hashes.contains(&item.hash) && item.written < keep_since)
            .map(|item| {
                let last = used
                    .get(&item.hash)
                    .map_or(item.written, |&time| time.max(item.written));
                (last, item.bytes, Candidate::Item(item))
            });
        // The sort is stable, so a run is removed before the results that it was the last to use.
        let mut candidates: Vec<_> = runs.into_iter().chain(items).collect();
        candidates.sort_by_key(|(last, ..)| *last);

        let (mut items, mut runs) = (Vec::new(), HashSet::new());
        for (last, bytes, candidate) in candidates {
            let old = limits
                .age
                .is_some_and(|age| now.duration_since(last).is_ok_and(|since| since >= age));
            if !old
                && limits
                    .bytes
                    .is_none_or(|most| size.saturating_sub(collected.freed) <= most)
            {
                break;
            }
            collected.freed += bytes;
            match candidate {
                Candidate::Item(item) => items.push(item),
                Candidate::Run(path) => drop(runs.insert(path)),
            }
        }
        (collected.items, collected.runs) = (items.len(), runs.len());
        if !dry_run {
            self.remove_runs(&runs)?;
            for batch in items.chunks(BATCH) {
                for spared in self.remove_items(batch, &mut needed, now)? {
                    collected.items -= 1;
                    collected.freed -= spared;
                }
            }
        }
        collected.left = size.saturating_sub(collected.freed);
        Ok(collected)
    }

    fn remove_runs(&self, runs: &HashSet<PathBuf>) -> io::Result<()> {
        for journal in self.journals() {
            for (number, kept) in journal.kept() {
                if !kept && runs.contains(&journal.path(number, "run")) {
                    journal
                        .remove(number)
                        .map_err(|error| self.writer.unwritable(&error))?;
                }
            }
        }
        Ok(())
    }

    /// Removes a batch. Returns the sizes of the items that were needed after all, or already gone.
    fn remove_items(
        &self,
        batch: &[Item],
        needed: &mut Needed,
        now: SystemTime,
    ) -> io::Result<Vec<u64>> {
        let aside = |index: usize| {
            self.root()
                .join(TMP)
                .join(format!("collected-{}-{index}", batch[index].hash))
        };
        let (mut moved, mut spared, mut failure) = (Vec::new(), Vec::new(), Ok(()));
        for (index, item) in batch.iter().enumerate() {
            match (!needed.hashes.contains(&item.hash))
                .then(|| fs::rename(&item.path, aside(index)))
            {
                Some(Ok(())) => moved.push(index),
                Some(Err(error)) if error.kind() != io::ErrorKind::NotFound => {
                    failure = Err(self.writer.unwritable(&error))
                }
                _ => spared.push(item.bytes),
            }
        }
        needed.update(self, now);
        for &index in &moved {
            let item = &batch[index];
            if needed.hashes.contains(&item.hash) {
                spared.push(item.bytes);
                // Whatever was written there meanwhile is newer, and stays.
                if !item.path.exists() {
                    let _ = fs::rename(aside(index), &item.path);
                }
            }
        }
        moved.into_iter().for_each(|index| remove(&aside(index)));
        failure.map(|()| spared)
    }

    /// Removes what killed processes left, and returns its bytes.
    fn tidy(&self, keep_since: SystemTime, dry_run: bool) -> u64 {
        let mut freed = 0;
        for path in entries(&self.root().join(TMP)).map(|entry| entry.path()) {
            let (bytes, written) = measure(&path);
            if written.is_some_and(|time| time < keep_since) {
                freed += bytes;
                if !dry_run {
                    remove(&path);
                }
            }
        }
        for entry in entries(&self.root().join(CLAIMS)).filter(|_| !dry_run) {
            let Some(written) = modified(&entry.path()).filter(|&time| time < keep_since) else {
                continue;
            };
            // Dropping a claim that is locked removes its file.
            let claim = hash_of(&[entry.file_name()]).and_then(|key| self.claim(key));
            if claim.is_some_and(|claim| !claim.is_locked()) && written + LIFETIME < keep_since {
                remove(&entry.path());
            }
        }
        freed
    }

    /// The hashes in `text` and in the records that it names, except the `known` ones.
    fn named_in(&self, text: &[u8], known: &HashSet<Hash>) -> HashSet<Hash> {
        let direct: HashSet<Hash> = Hash::all_in(text)
            .filter(|hash| !known.contains(hash))
            .collect();
        let mut all = direct.clone();
        for key in direct {
            all.extend(Hash::all_in(
                &read_checked(&place(self.root(), RECORDS, key), key).unwrap_or_default(),
            ));
        }
        all
    }
}

enum Candidate {
    Item(Item),
    Run(PathBuf),
}

impl Needed {
    /// Reads the leases and the kept runs again. It reads the leases first, because a
    /// process records its run before it ends its lease.
    fn update(&mut self, store: &Store, now: SystemTime) {
        for (_, list) in Lease::active(&store.writer, now, false) {
            let text = fs::read(&list).unwrap_or_default();
            let whole = text.iter().rposition(|&byte| byte == b'\n').unwrap_or(0);
            let from = self.read.insert(list, whole).unwrap_or(0).min(whole);
            self.hashes.extend(Hash::all_in(&text[from..whole]));
        }
        for journal in store.journals() {
            for (number, _) in journal.kept().into_iter().filter(|(_, kept)| *kept) {
                if self.read.insert(journal.path(number, "run"), 0).is_none() {
                    self.hashes.extend(
                        store.named_in(&journal.read(number).unwrap_or_default(), &HashSet::new()),
                    );
                }
            }
        }
    }
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: Limits = Limits {
        age: Some(Duration::ZERO),
        bytes: None,
    };

    /// Stores an object that was written `days` ago.
    fn aged(store: &Store, bytes: &[u8], days: u64) -> Hash {
        let hash = store.put(bytes).unwrap();
        age(&place(store.root(), OBJECTS, hash), days);
        hash
    }

    fn age(path: &Path, days: u64) {
        let then = SystemTime::now() - Duration::from_secs(days * 86_400);
        fs::File::open(path).unwrap().set_modified(then).unwrap();
    }

    #[test]
    fn a_run_counts_as_a_use_of_all_that_it_names() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let [unused, old, recent, latest] =
            [b"1", b"2", b"3", b"4"].map(|bytes| aged(&store, bytes, 50));
        let (journal, key) = (store.journal(Hash::of(b"study")), Hash::of(b"task"));
        store
            .put_record(key, recent.to_string().into(), |_| true)
            .unwrap();
        for (hash, days) in [(old, 40), (key, 10), (latest, 45)] {
            age(
                &journal.path(
                    journal.add(hash.to_string().as_bytes(), true).unwrap(),
                    "run",
                ),
                days,
            );
        }
        let month = Limits {
            age: Some(Duration::from_secs(30 * 86_400)),
            bytes: None,
        };
        let foreseen = store.collect(month, true).unwrap();
        assert!(store.has(unused));
        let collected = store.collect(month, false).unwrap();
        assert_eq!((collected.items, collected.runs), (2, 1));
        assert_eq!(format!("{foreseen:?}"), format!("{collected:?}"));
        assert_eq!(
            [unused, old, recent, latest].map(|hash| store.has(hash)),
            [false, false, true, true]
        );
    }

    #[test]
    fn the_oldest_goes_first_until_the_size_fits() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let hashes = [3, 1, 2].map(|days| aged(&store, &[days; 100], days.into()));
        let collected = store
            .collect(
                Limits {
                    age: None,
                    bytes: Some(150),
                },
                false,
            )
            .unwrap();
        assert_eq!((collected.freed, collected.left), (200, 100));
        assert_eq!(hashes.map(|hash| store.has(hash)), [false, true, false]);
    }

    #[test]
    fn what_a_living_process_has_seen_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let [seen, unseen] = [b"1", b"2"].map(|bytes| aged(&store, bytes, 1));
        let run = store.clone().leased().unwrap();
        assert!(run.has(seen));
        store.collect(ALL, false).unwrap();
        assert_eq!([seen, unseen].map(|hash| store.has(hash)), [true, false]);
        drop(run);
        store.collect(ALL, false).unwrap();
        assert!(!store.has(seen));
    }

    #[test]
    fn what_is_seen_after_it_was_chosen_is_put_back() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let hash = aged(&store, b"1", 1);
        let chosen: Vec<Item> = store.items(OBJECTS).collect();
        let run = store.clone().leased().unwrap();
        assert!(run.has(hash));
        let spared = store.remove_items(&chosen, &mut Needed::default(), SystemTime::now());
        assert_eq!(spared.unwrap(), [1]);
        assert_eq!(run.get(hash).unwrap(), b"1");
    }
}
