//! Content hashes of the user's files.
//!
//! A file is hashed in chunks, and its hash is the hash of their hashes. A pass over a
//! recording asks for the chunks that it is about to read, so the disk is read
//! once. Chunk hashes are remembered under the file's *stamp*, which is its path,
//! size, times and inode. So a rerun reads nothing.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use crate::cache::Store;
use crate::error::{hinted, located};
use crate::hash::{Hash, Key};
use crate::stamps::Stamps;
use crate::sync::lock;

const CHUNK: u64 = 4 << 20;
/// How many chunk hashes are saved together, as soon as all of them are known. So cluster
/// jobs that each read a part of a large file leave little of it to be hashed again.
const GROUP: usize = 256;

/// The files that one run has looked at, each as it was when first seen.
pub struct FileHashes {
    stamps: Stamps,
    /// The working folder, which is asked for once.
    here: PathBuf,
    seen: Mutex<HashMap<OsString, Arc<Seen>>>,
    cancelled: Arc<AtomicBool>,
    /// The bytes that have been hashed, and the time that this took.
    cost: Mutex<(u64, Duration)>,
}

struct Seen {
    stamp: Stamp,
    /// Whether any later write is sure to change the stamp.
    settled: bool,
    chunks: Vec<Mutex<Option<Hash>>>,
    /// For each group, how many of its chunks are not hashed yet.
    unhashed: Vec<AtomicUsize>,
}

#[derive(PartialEq)]
struct Stamp {
    size: u64,
    /// A hash of the file's path, size, times and inode.
    id: Hash,
    changed: SystemTime,
}

impl FileHashes {
    /// Remembers hashes in `store`.
    pub fn new(store: Store) -> Self {
        Self::with(Stamps::new(store, None))
    }

    pub(crate) fn with(stamps: Stamps) -> Self {
        Self {
            stamps,
            here: std::env::current_dir().unwrap_or_default(),
            seen: Mutex::default(),
            cancelled: Arc::default(),
            cost: Mutex::default(),
        }
    }

    /// Once `cancelled` is set, hashing fails instead of reading another chunk.
    #[must_use]
    pub fn until(self, cancelled: &Arc<AtomicBool>) -> Self {
        Self {
            cancelled: cancelled.clone(),
            ..self
        }
    }

    /// Saves the hashes in one file, which the study's next run reads at once. This does
    /// nothing unless they came from [`crate::Journal::file_hashes`].
    pub fn bundle(&self) {
        self.stamps.bundle();
    }

    /// The bytes that have been read for hashing, and the time that this took on all threads.
    pub fn cost(&self) -> (u64, Duration) {
        *lock(&self.cost)
    }

    /// Whether the file's hash can be had without reading it.
    pub fn is_known(&self, path: &Path) -> io::Result<bool> {
        Ok(self
            .see(path)?
            .chunks
            .iter()
            .all(|chunk| lock(chunk).is_some()))
    }

    /// The file's size in bytes when it was first seen.
    pub fn size(&self, path: &Path) -> io::Result<u64> {
        Ok(self.see(path)?.stamp.size)
    }

    /// The hash of a whole file.
    pub fn whole(&self, path: &Path) -> io::Result<Hash> {
        let seen = self.see(path)?;
        let chunks = self.chunks(path, 0..seen.stamp.size)?;
        Ok(chunks
            .into_iter()
            .fold(Key::new("file"), Key::hash)
            .finish())
    }

    /// A hash that covers `bytes` of a file, and the rest of their chunks.
    pub fn part(&self, path: &Path, bytes: Range<u64>) -> io::Result<Hash> {
        let key = Key::new("part").number(bytes.start).number(bytes.end);
        Ok(self
            .chunks(path, bytes)?
            .into_iter()
            .fold(key, Key::hash)
            .finish())
    }

    /// A hash of something that is read from `paths`, remembered under `key`
    /// until one of them changes. If `derive` gives nothing, nothing is remembered.
    pub fn derived<'p>(
        &self,
        mut key: Key,
        paths: impl IntoIterator<Item = &'p Path>,
        derive: impl FnOnce() -> Option<Hash>,
    ) -> Option<Hash> {
        let mut settled = true;
        for path in paths {
            let seen = self.see(path).ok();
            settled &= seen.as_ref().is_some_and(|seen| seen.settled);
            key = seen
                .into_iter()
                .fold(key, |key, seen| key.hash(seen.stamp.id));
        }
        let key = key.finish();
        if settled && let Some(note) = self.stamps.find(key) {
            return note.try_into().ok().map(Hash);
        }
        let hash = derive()?;
        if settled {
            self.stamps.put(key, hash.0.into());
        }
        Some(hash)
    }

    /// Fails if the file has changed since this run first saw it.
    pub fn check_unchanged(&self, path: &Path) -> io::Result<()> {
        if Stamp::of(path, &self.here)
            .is_ok_and(|now| self.see(path).is_ok_and(|seen| seen.stamp == now))
        {
            return Ok(());
        }
        let cause = format!(
            "{} changed during the run, so nothing was stored",
            path.display()
        );
        Err(hinted(
            io::Error::other(cause),
            "run again once nothing is writing to it",
        ))
    }

    fn chunks(&self, path: &Path, bytes: Range<u64>) -> io::Result<Vec<Hash>> {
        let seen = self.see(path)?;
        let last = bytes.end.min(seen.stamp.size).div_ceil(CHUNK);

        (bytes.start / CHUNK..last)
            .map(|index| {
                let mut chunk = lock(&seen.chunks[index as usize]);
                if let Some(hash) = *chunk {
                    return Ok(hash);
                }
                if self.cancelled.load(Ordering::Relaxed) {
                    return Err(io::Error::other("hashing was cancelled"));
                }
                let began = Instant::now();
                let hash = hash_chunk(path, index).map_err(|e| located("read", path, &e))?;
                self.add_cost(CHUNK.min(seen.stamp.size - index * CHUNK), began.elapsed());
                self.check_unchanged(path)?;
                *chunk = Some(hash);
                drop(chunk);
                let group = index as usize / GROUP;
                if seen.unhashed[group].fetch_sub(1, Ordering::AcqRel) == 1 && seen.settled {
                    let chunks = seen.chunks.iter().skip(group * GROUP).take(GROUP);
                    let bytes: Vec<u8> = chunks
                        .filter_map(|chunk| *lock(chunk))
                        .flat_map(|hash| hash.0)
                        .collect();
                    self.stamps.put(seen.stamp.group(group), bytes);
                }
                Ok(hash)
            })
            .collect()
    }

    fn add_cost(&self, bytes: u64, time: Duration) {
        let mut cost = lock(&self.cost);
        *cost = (cost.0 + bytes, cost.1 + time);
    }

    /// What is known of a file. The first call takes its stamp, and loads its saved hashes.
    fn see(&self, path: &Path) -> io::Result<Arc<Seen>> {
        if let Some(seen) = lock(&self.seen).get(path.as_os_str()) {
            return Ok(seen.clone());
        }
        let stamp = Stamp::of(path, &self.here).map_err(|error| located("read", path, &error))?;
        let count = stamp.size.div_ceil(CHUNK) as usize;
        let (mut chunks, mut unhashed) = (Vec::new(), Vec::new());
        let mut remembered = false;
        for group in 0..count.div_ceil(GROUP) {
            let size = GROUP.min(count - group * GROUP);
            let note = self
                .stamps
                .find(stamp.group(group))
                .filter(|note| note.len() == size * 32);
            let known = |index: usize| note.as_ref().map(|note| Hash(note.as_chunks().0[index]));
            chunks.extend((0..size).map(|index| Mutex::new(known(index))));
            unhashed.push(AtomicUsize::new(if note.is_some() { 0 } else { size }));
            remembered |= note.is_some();
        }
        let seen = Seen {
            settled: remembered || stamp.settle(),
            chunks,
            unhashed,
            stamp,
        };
        Ok(lock(&self.seen)
            .entry(path.into())
            .or_insert(Arc::new(seen))
            .clone())
    }
}

impl Stamp {
    fn of(path: &Path, here: &Path) -> io::Result<Self> {
        let meta = fs::metadata(path)?;
        let modified = meta.modified()?;
        let key = Key::new("stamp")
            .text(&std::path::absolute(here.join(path))?.to_string_lossy())
            .number(meta.len())
            .text(&format!(
                "{:?}",
                modified
                    .duration_since(UNIX_EPOCH)
                    .map_err(|e| e.duration())
            ));
        #[cfg(unix)]
        let (key, changed) = {
            use std::os::unix::fs::MetadataExt;
            let (seconds, nanos) = (meta.ctime().max(0) as u64, meta.ctime_nsec() as u32);
            let key = key.number(meta.ino()).number(seconds).number(nanos.into());
            (key, UNIX_EPOCH + Duration::new(seconds, nanos))
        };
        #[cfg(not(unix))]
        let (key, changed) = (key.text(&format!("{:?}", meta.created().ok())), modified);
        Ok(Self {
            size: meta.len(),
            id: key.finish(),
            changed,
        })
    }

    fn group(&self, index: usize) -> Hash {
        Key::new("chunks")
            .hash(self.id)
            .number(index as u64)
            .finish()
    }

    /// Whether any later write is sure to change the stamp. File times have a limited
    /// resolution, so a write soon after the last one may leave them as they were. If the
    /// resolution is fine, this sleeps until that interval is over. If the time is a whole
    /// second, the resolution is taken to be coarse, and the file must be old enough.
    fn settle(&self) -> bool {
        const SHORT: Duration = Duration::from_millis(20);
        const LONG: Duration = Duration::from_secs(3);
        let age = self
            .changed
            .elapsed()
            .unwrap_or_else(|ahead| ahead.duration());
        if self
            .changed
            .duration_since(UNIX_EPOCH)
            .is_ok_and(|t| t.subsec_nanos() == 0)
        {
            return age > LONG;
        }
        std::thread::sleep(SHORT.saturating_sub(age));
        true
    }
}

fn hash_chunk(path: &Path, index: u64) -> io::Result<Hash> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(index * CHUNK))?;
    Hash::of_reader(file.take(CHUNK))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn setup(bytes: &[u8]) -> (tempfile::TempDir, PathBuf, impl Fn() -> FileHashes + use<>) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("input");
        fs::write(&path, bytes).unwrap();
        let store = Store::new(folder.path());
        (folder, path, move || FileHashes::new(store.clone()))
    }

    #[test]
    fn a_hash_is_remembered_until_the_file_changes() {
        let (_folder, path, run) = setup(b"one");
        assert!(!run().is_known(&path).unwrap());
        let first = run().whole(&path).unwrap();
        assert!(run().is_known(&path).unwrap());
        assert_eq!(run().whole(&path).unwrap(), first);
        fs::write(&path, b"two").unwrap();
        assert_ne!(run().whole(&path).unwrap(), first);
    }

    #[test]
    fn a_part_reads_and_depends_on_its_own_chunks_only() {
        let mut bytes = vec![0; CHUNK as usize + 10];
        let (_folder, path, run) = setup(&bytes);
        let parts =
            |hashes: FileHashes| [0..10, CHUNK..CHUNK + 10].map(|r| hashes.part(&path, r).unwrap());
        let hashes = run();
        hashes.part(&path, 0..10).unwrap();
        assert!(!hashes.is_known(&path).unwrap());
        let before = parts(hashes);
        bytes[CHUNK as usize + 5] = 1;
        fs::write(&path, &bytes).unwrap();
        let after = parts(run());
        assert_eq!(before[0], after[0]);
        assert_ne!(before[1], after[1]);
    }

    #[test]
    fn cancelled_hashing_reads_no_further_chunk() {
        let (_folder, path, run) = setup(&vec![0; CHUNK as usize + 10]);
        let cancelled = Arc::default();
        let hashes = run().until(&cancelled);
        let first = hashes.part(&path, 0..10).unwrap();
        cancelled.store(true, Ordering::Relaxed);
        assert_eq!(hashes.part(&path, 0..10).unwrap(), first);
        assert!(hashes.whole(&path).is_err());
        assert!(!run().is_known(&path).unwrap());
    }

    #[test]
    fn a_change_during_a_run_is_an_error() {
        let (_folder, path, run) = setup(b"one");
        let hashes = run();
        hashes.whole(&path).unwrap();
        hashes.check_unchanged(&path).unwrap();
        fs::write(&path, b"two").unwrap();
        assert!(
            hashes
                .check_unchanged(&path)
                .unwrap_err()
                .to_string()
                .contains("changed during the run")
        );
    }
}
