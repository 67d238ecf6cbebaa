//! The cache folder, whose layout `docs/lab.md` describes.
//!
//! Every file is written under a temporary name and renamed, so a reader sees
//! all of it or none, and a killed process leaves nothing to unlock.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;
use std::{fs, io, thread};

use crate::lease::Lease;
use crate::{Access, Hash, hinted, located, lock};

/// The format version. Another format gets another folder.
pub(crate) const FORMAT: &str = "v1";
/// Bytes, named by their hash.
pub(crate) const OBJECTS: &str = "objects";
/// A checksum and bytes, named by a key; the first wins.
pub(crate) const RECORDS: &str = "records";
/// The same, but replaceable; losing one only costs time.
pub(crate) const NOTES: &str = "notes";
/// Notes on users' files. They are small and dear, so they are never collected.
pub(crate) const STAMPS: &str = "stamps";
/// Folders of fetched files.
pub(crate) const DOWNLOADS: &str = "downloads";
/// Folders of cluster jobs' instructions, outcomes and logs.
pub(crate) const JOBS: &str = "jobs";

/// The pauses, in milliseconds, before an expected object is given up.
const WAITS: [u64; 4] = [20, 80, 300, 800];

const WORTH_A_SYNC: Duration = Duration::from_millis(50);

/// A cache folder. Nothing is created until something is stored.
#[derive(Clone)]
pub struct Store {
    pub(crate) root: PathBuf,
    /// A cache that is only read.
    pub(crate) behind: Option<PathBuf>,
    pub(crate) access: Arc<OnceLock<Access>>,
    pub(crate) lease: Option<Arc<Lease>>,
    /// Objects that are not to be had, though a file may have their name.
    pub(crate) lost: Arc<Mutex<HashSet<Hash>>>,
    /// Whether objects and records reach the disk before they get their names.
    pub(crate) syncs: bool,
}

impl Store {
    /// The cache in `folder`.
    pub fn new(folder: &Path) -> Self {
        Self {
            root: folder.join(FORMAT),
            behind: None,
            access: Arc::default(),
            lease: None,
            lost: Arc::default(),
            syncs: true,
        }
    }

    /// Also reads from the cache in `folder`, without ever changing it.
    pub fn before(self, folder: &Path) -> io::Result<Self> {
        let behind = folder.join(FORMAT);
        if let Err(error) = fs::read_dir(&behind) {
            let hint = "check that it is mounted, and that its owner has run `epicycle cache share` for a group of yours";
            return Err(hinted(
                located("read the lab's cache", &behind, &error),
                hint,
            ));
        }
        Ok(Self {
            behind: Some(behind),
            ..self
        })
    }

    /// This cache, for a result that took so long to compute. A very quick one is not
    /// synced, as that would take longer. Should the power fail, reading it shows the
    /// damage, and it is computed again.
    pub fn for_work_of(&self, time: Duration) -> Self {
        Self {
            syncs: time >= WORTH_A_SYNC,
            ..self.clone()
        }
    }

    /// Its folder, and that of the cache behind it.
    pub fn folders(&self) -> (&Path, Option<&Path>) {
        (
            self.root.parent().unwrap_or(&self.root),
            self.behind.as_deref().and_then(Path::parent),
        )
    }

    /// Stores an object.
    pub fn put(&self, bytes: &[u8]) -> io::Result<Hash> {
        let hash = Hash::of(bytes);
        self.hold(hash);
        if self.read_object(&self.root, hash).is_none() {
            self.replace(&place(&self.root, OBJECTS, hash), &[bytes], self.syncs)?;
        }
        lock(&self.lost).remove(&hash);
        Ok(hash)
    }

    /// Whether an object is present. Only reading it shows that it is whole.
    pub fn has(&self, hash: Hash) -> bool {
        self.hold(hash);
        !lock(&self.lost).contains(&hash)
            && self
                .roots()
                .any(|root| place(root, OBJECTS, hash).is_file())
    }

    /// The bytes of an object; 0 if it is absent.
    pub fn size(&self, hash: Hash) -> u64 {
        let mut found = self
            .roots()
            .flat_map(|root| place(root, OBJECTS, hash).metadata());
        found.next().map_or(0, |meta| meta.len())
    }

    /// The first `len` bytes of an object, if it is present. They are not checked for damage.
    pub fn head(&self, hash: Hash, len: u64) -> Option<Vec<u8>> {
        let open = |root| fs::File::open(place(root, OBJECTS, hash)).ok();
        let mut bytes = Vec::new();
        let file = self.roots().find_map(open)?;
        file.take(len).read_to_end(&mut bytes).ok()?;
        Some(bytes)
    }

    /// Reads an object that should be there. A network share may show it late,
    /// so it is waited for briefly. A damaged one is removed, to be recomputed.
    pub fn get(&self, hash: Hash) -> Option<Vec<u8>> {
        self.get_waiting(hash, |wait| thread::sleep(Duration::from_millis(wait)))
    }

    /// The record under `key`, unless it is absent or damaged.
    pub fn record(&self, key: Hash) -> Option<Vec<u8>> {
        self.hold(key);
        self.find_checked(RECORDS, key)
    }

    /// Stores a record, and returns the one that stands: an earlier one wins if
    /// it is whole and `usable`, so that everybody builds on the same result.
    pub fn put_record(
        &self,
        key: Hash,
        bytes: Vec<u8>,
        usable: impl Fn(&[u8]) -> bool,
    ) -> io::Result<Vec<u8>> {
        self.hold(key);
        let path = place(&self.root, RECORDS, key);
        let parts = [&checksum(key, &bytes), &bytes[..]];
        if !self.add(&path, &parts)? {
            if let Some(earlier) = read_checked(&path, key).filter(|earlier| usable(earlier)) {
                return Ok(earlier);
            }
            self.replace(&path, &parts, self.syncs)?;
        }
        Ok(bytes)
    }

    /// The note under `key`, unless it is absent or damaged.
    pub fn note(&self, key: Hash) -> Option<Vec<u8>> {
        self.find_checked(NOTES, key)
    }

    /// Stores or replaces a note, if that is possible.
    pub fn put_note(&self, key: Hash, bytes: &[u8]) {
        self.put_checked(&place(&self.root, NOTES, key), key, bytes);
    }

    /// Where a set of fetched files belongs, then where else it may be found.
    pub fn download_folders(&self, set: Hash) -> Vec<PathBuf> {
        self.hold(set);
        self.roots()
            .map(|root| place(root, DOWNLOADS, set))
            .collect()
    }

    /// The folder in which the jobs of one request to a cluster meet.
    pub fn job_folder(&self, request: Hash) -> PathBuf {
        self.hold(request);
        place(&self.root, JOBS, request)
    }

    /// Copies here what `text` names and only the cache behind holds.
    pub(crate) fn copy_forward(&self, text: &[u8]) -> io::Result<()> {
        let Some(behind) = &self.behind else {
            return Ok(());
        };
        for hash in Hash::all_in(text) {
            if let Some(record) = read_checked(&place(behind, RECORDS, hash), hash) {
                self.put_record(hash, record, |_| true)?;
            } else if let Some(object) = self.read_object(behind, hash) {
                self.put(&object)?;
            }
        }
        Ok(())
    }

    pub(crate) fn find_checked(&self, shelf: &str, key: Hash) -> Option<Vec<u8>> {
        self.roots()
            .find_map(|root| read_checked(&place(root, shelf, key), key))
    }

    pub(crate) fn put_checked(&self, path: &Path, key: Hash, bytes: &[u8]) {
        let _ = self.replace(path, &[&checksum(key, bytes), bytes], false);
    }

    fn get_waiting(&self, hash: Hash, pause: impl Fn(u64)) -> Option<Vec<u8>> {
        self.hold(hash);
        let paths = || self.roots().map(|root| place(root, OBJECTS, hash));
        let mut waits = WAITS.into_iter();
        loop {
            let present = paths().any(|path| path.exists());
            if let Some(bytes) = self.roots().find_map(|root| self.read_object(root, hash)) {
                return Some(bytes);
            }
            let hopeless = present || lock(&self.lost).contains(&hash);
            let Some(wait) = waits.next().filter(|_| !hopeless) else {
                lock(&self.lost).insert(hash);
                return None;
            };
            pause(wait);
            // Opening a folder makes an NFS client forget that a name was absent.
            paths().for_each(|path| drop(path.parent().map(fs::read_dir)));
        }
    }

    fn read_object(&self, root: &Path, hash: Hash) -> Option<Vec<u8>> {
        let path = place(root, OBJECTS, hash);
        let bytes = fs::read(&path).ok()?;
        if Hash::of(&bytes) == hash {
            return Some(bytes);
        }
        if root == self.root {
            let _ = fs::remove_file(path);
        }
        None
    }

    fn roots(&self) -> impl Iterator<Item = &Path> {
        [&self.root]
            .into_iter()
            .chain(&self.behind)
            .map(PathBuf::as_path)
    }
}

pub(crate) fn place(root: &Path, shelf: &str, hash: Hash) -> PathBuf {
    let hex = blake3::Hash::from(hash.0).to_hex();
    let mut path = PathBuf::with_capacity(root.as_os_str().len() + shelf.len() + hex.len() + 3);
    path.extend([root, shelf.as_ref(), hex[..2].as_ref(), hex[2..].as_ref()]);
    path
}

pub(crate) fn read_checked(path: &Path, key: Hash) -> Option<Vec<u8>> {
    // Most are small, and the checksum then shows that one read has got it all.
    let (mut file, mut start) = (fs::File::open(path).ok()?, [0; 2048]);
    let len = file.read(&mut start).unwrap_or(0);
    if let Some(body) = checked(&start[..len], key) {
        return Some(body.to_vec());
    }
    let mut bytes = start[..len].to_vec();
    file.read_to_end(&mut bytes).ok()?;
    let sum = bytes.len() - checked(&bytes, key)?.len();
    bytes.drain(..sum);
    Some(bytes)
}

/// What follows the checksum in `bytes`, if that is right.
pub(crate) fn checked(bytes: &[u8], key: Hash) -> Option<&[u8]> {
    let (sum, body) = bytes.split_first_chunk()?;
    (*sum == checksum(key, body)).then_some(body)
}

/// Covers the key too, so that a record copied to another name is refused.
pub(crate) fn checksum(key: Hash, bytes: &[u8]) -> [u8; 32] {
    blake3::keyed_hash(&key.0, bytes).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_object_is_noticed_and_can_be_stored_again() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let hash = store.put(b"numbers").unwrap();
        fs::write(place(&store.root, OBJECTS, hash), b"numbars").unwrap();
        assert_eq!(store.get(hash), None);
        assert!(!store.has(hash));
        store.put(b"numbers").unwrap();
        assert_eq!(store.get(hash).unwrap(), b"numbers");
    }

    #[test]
    fn the_first_record_wins_unless_it_is_damaged_or_useless() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let key = Hash::of(b"key");
        let put = |bytes: &[u8], usable| store.put_record(key, bytes.to_vec(), |_| usable).unwrap();
        assert_eq!(put(b"first", true), b"first");
        assert_eq!(put(b"second", true), b"first");
        assert_eq!(put(b"third", false), b"third");
        fs::write(place(&store.root, RECORDS, key), [0; 40]).unwrap();
        assert_eq!(store.record(key), None);
        assert_eq!(put(b"fourth", true), b"fourth");
        assert_eq!(fs::read_dir(store.root.join("tmp")).unwrap().count(), 0);
    }

    #[test]
    fn an_object_that_shows_late_is_waited_for() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let hash = store.put(b"numbers").unwrap();
        let (path, aside) = (
            place(&store.root, OBJECTS, hash),
            folder.path().join("aside"),
        );
        fs::rename(&path, &aside).unwrap();
        let shows_on_the_second_wait = |wait| {
            if wait == WAITS[1] {
                fs::rename(&aside, &path).unwrap();
            }
        };
        assert_eq!(
            store.get_waiting(hash, shows_on_the_second_wait).unwrap(),
            b"numbers"
        );
    }

    #[test]
    fn a_cache_behind_is_read_and_never_changed() {
        let folder = tempfile::tempdir().unwrap();
        let lab = Store::new(&folder.path().join("lab"));
        let hash = lab.put(b"numbers").unwrap();
        let own = || {
            Store::new(&folder.path().join("own"))
                .before(&folder.path().join("lab"))
                .unwrap()
        };
        assert_eq!(own().get(hash).unwrap(), b"numbers");

        let path = place(&lab.root, OBJECTS, hash);
        fs::write(&path, b"numbars").unwrap();
        let own = own();
        assert!(own.get(hash).is_none() && !own.has(hash));
        own.put(b"numbers").unwrap();
        assert!(own.has(hash) && own.get(hash).is_some());
        assert_eq!(fs::read(path).unwrap(), b"numbars");
    }
}
