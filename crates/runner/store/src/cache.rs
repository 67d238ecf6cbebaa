//! The cache as its users see it: objects, records, notes and claims.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{fs, io, thread};

use crate::access::Access;
use crate::anchored::{AnchoredPath, absolute};
use crate::checksum::{checksum, read_checked};
use crate::claim::Claim;
use crate::error::{hinted, located};
use crate::hash::Hash;
use crate::layout::{DOWNLOADS, FORMAT, JOBS, NOTES, OBJECTS, RECORDS, place};
use crate::lease::Lease;
use crate::sync::lock;
use crate::write::Writer;

/// The pauses, in milliseconds, between attempts to read an object that should be there.
const WAITS: [u64; 4] = [20, 80, 300, 800];

/// A result that took less time than this to compute is not synced to disk.
const WORTH_A_SYNC: Duration = Duration::from_millis(50);

/// A cache folder. Nothing is created until something is stored.
#[derive(Clone)]
pub struct Store {
    pub(crate) writer: Writer,
    /// The root of the lab's cache, which is read but never written.
    lab_root: Option<AnchoredPath>,
    lease: Option<Arc<Lease>>,
    /// The objects that could not be read. A damaged file in the lab's cache cannot be
    /// removed, so this keeps it from counting as present.
    lost: Arc<Mutex<HashSet<Hash>>>,
    /// Whether objects and records reach the disk before they get their names.
    syncs: bool,
}

impl Store {
    /// The cache in `folder`. A later change of the working directory does not move it.
    pub fn new(folder: &Path) -> Self {
        Self {
            writer: Writer::new(folder.join(FORMAT)),
            lab_root: None,
            lease: None,
            lost: Arc::default(),
            syncs: true,
        }
    }

    /// Also reads from the cache in `folder`, without ever changing it.
    pub fn before(self, folder: &Path) -> io::Result<Self> {
        let lab_root = folder.join(FORMAT);
        if let Err(error) = fs::read_dir(&lab_root) {
            let hint = "check that it is mounted, and that its owner has run `epicycle cache share` for a group of yours";
            return Err(hinted(
                located("read the lab's cache", &lab_root, &error),
                hint,
            ));
        }
        Ok(Self {
            lab_root: Some(AnchoredPath::new(lab_root)),
            ..self
        })
    }

    /// A handle for storing a result that took `time` to compute. A very quick result is
    /// not synced, because syncing would take longer than computing it again. If the
    /// power fails, the damage is noticed on reading.
    pub fn for_work_of(&self, time: Duration) -> Self {
        Self {
            syncs: time >= WORTH_A_SYNC,
            ..self.clone()
        }
    }

    /// Takes a lease: whatever is looked up or stored through the returned store is safe
    /// from garbage collection until it is dropped. This fails at once if the cache
    /// cannot be written to.
    pub fn leased(self) -> io::Result<Self> {
        // Permissions and lost objects may have changed since an earlier run in this process.
        let (writer, id) = (self.writer.renewed(), Hash::unique());
        let mut store = Self {
            writer,
            lost: Arc::default(),
            ..self
        };
        let lease = Lease::begin(&store.writer, id, store.claim_in_turn(id, || ()))?;
        store.lease = Some(Arc::new(lease));
        Ok(store)
    }

    /// A handle on the same cache that holds no lease. Keep this one for a long time, because
    /// garbage collection spares all that was written since the oldest lease began.
    pub fn without_lease(&self) -> Self {
        Self {
            lease: None,
            ..self.clone()
        }
    }

    /// Claims the work that `key` stands for, unless another thread or process has claimed it.
    pub fn claim(&self, key: Hash) -> Option<Claim> {
        Claim::take(&self.writer, key)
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

    /// Who may use the cache.
    pub fn access(&self) -> Access {
        Access::of(self.root())
    }

    /// Changes who may use the cache. Returns how many files kept their old permissions
    /// because they belong to other users. The root's permissions still decide who may enter.
    pub fn share(&self, access: Access) -> io::Result<usize> {
        self.put_folder(self.root())?;
        access.apply_to_all(self.writer.named_root())
    }

    /// Gives a new file or folder in the cache the permissions of the rest.
    pub fn admit(&self, path: &Path) {
        self.writer.admit(path);
    }

    /// Writes a file at `path`, which must lie within the cache.
    pub fn put_file(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.writer.replace(&absolute(path), &[bytes], true)
    }

    /// Makes a folder within the cache.
    pub fn put_folder(&self, path: &Path) -> io::Result<()> {
        self.writer.put_folder(&absolute(path))
    }

    /// The cache's folder, and the folder of the lab's cache if there is one. They are as the
    /// user named them, or absolute if the working directory has changed since.
    pub fn folders(&self) -> (&Path, Option<&Path>) {
        (
            self.writer.folder(),
            self.named_lab_root().and_then(Path::parent),
        )
    }

    /// Stores an object.
    pub fn put(&self, bytes: &[u8]) -> io::Result<Hash> {
        let hash = Hash::of(bytes);
        self.hold(hash);
        if self.read_object(self.root(), hash).is_none() {
            self.writer
                .replace(&place(self.root(), OBJECTS, hash), &[bytes], self.syncs)?;
        }
        lock(&self.lost).remove(&hash);
        Ok(hash)
    }

    /// Whether an object is present. Only reading it shows whether it is damaged.
    pub fn has(&self, hash: Hash) -> bool {
        self.hold(hash);
        !lock(&self.lost).contains(&hash)
            && self
                .roots()
                .any(|root| place(root, OBJECTS, hash).is_file())
    }

    /// The size of an object in bytes, or 0 if it is absent.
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

    /// Stores a record, and returns the record that is then under `key`. An earlier record
    /// is kept if it is undamaged and `usable`, so that all runs build on the same result.
    pub fn put_record(
        &self,
        key: Hash,
        bytes: Vec<u8>,
        usable: impl Fn(&[u8]) -> bool,
    ) -> io::Result<Vec<u8>> {
        self.hold(key);
        let path = place(self.root(), RECORDS, key);
        let parts = [&checksum(key, &bytes), &bytes[..]];
        if !self.writer.add(&path, &parts, self.syncs)? {
            if let Some(earlier) = read_checked(&path, key).filter(|earlier| usable(earlier)) {
                return Ok(earlier);
            }
            self.writer.replace(&path, &parts, self.syncs)?;
        }
        Ok(bytes)
    }

    /// The note under `key`, unless it is absent or damaged.
    pub fn note(&self, key: Hash) -> Option<Vec<u8>> {
        self.find_checked(NOTES, key)
    }

    /// Stores or replaces a note, if that is possible.
    pub fn put_note(&self, key: Hash, bytes: &[u8]) {
        self.put_checked(&place(self.root(), NOTES, key), key, bytes);
    }

    /// The folder for a set of fetched files, followed by its folder in the lab's cache.
    pub fn download_folders(&self, set: Hash) -> Vec<PathBuf> {
        self.hold(set);
        // Errors about a fetched file show its path, so that starts as the user named the cache.
        [self.writer.named_root()]
            .into_iter()
            .chain(self.named_lab_root())
            .map(|root| place(root, DOWNLOADS, set))
            .collect()
    }

    /// The folder that the submitter and the jobs of one request to a cluster share.
    pub fn job_folder(&self, request: Hash) -> PathBuf {
        self.hold(request);
        place(self.root(), JOBS, request)
    }

    pub(crate) fn root(&self) -> &Path {
        self.writer.root()
    }

    /// Copies the records and objects whose hashes are in `text` from the lab's cache.
    pub(crate) fn copy_forward(&self, text: &[u8]) -> io::Result<()> {
        let Some(lab_root) = self.lab_root() else {
            return Ok(());
        };
        for hash in Hash::all_in(text) {
            if let Some(record) = read_checked(&place(lab_root, RECORDS, hash), hash) {
                self.put_record(hash, record, |_| true)?;
            } else if let Some(object) = self.read_object(lab_root, hash) {
                self.put(&object)?;
            }
        }
        Ok(())
    }

    pub(crate) fn find_checked(&self, section: &str, key: Hash) -> Option<Vec<u8>> {
        self.roots()
            .find_map(|root| read_checked(&place(root, section, key), key))
    }

    pub(crate) fn put_checked(&self, path: &Path, key: Hash, bytes: &[u8]) {
        let _ = self
            .writer
            .replace(path, &[&checksum(key, bytes), bytes], false);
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
        if root == self.root() {
            let _ = fs::remove_file(path);
        }
        None
    }

    /// Keeps `hash` from being collected while the lease lasts, if there is a lease.
    fn hold(&self, hash: Hash) {
        if let Some(lease) = &self.lease {
            lease.hold(hash);
        }
    }

    fn roots(&self) -> impl Iterator<Item = &Path> {
        [self.root()].into_iter().chain(self.lab_root())
    }

    fn lab_root(&self) -> Option<&Path> {
        self.lab_root.as_ref().map(AnchoredPath::absolute)
    }

    fn named_lab_root(&self) -> Option<&Path> {
        self.lab_root.as_ref().map(AnchoredPath::current)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_object_is_noticed_and_can_be_stored_again() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let hash = store.put(b"numbers").unwrap();
        fs::write(place(store.root(), OBJECTS, hash), b"numbars").unwrap();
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
        fs::write(place(store.root(), RECORDS, key), [0; 40]).unwrap();
        assert_eq!(store.record(key), None);
        assert_eq!(put(b"fourth", true), b"fourth");
        assert_eq!(fs::read_dir(store.root().join("tmp")).unwrap().count(), 0);
    }

    #[test]
    fn an_object_that_shows_late_is_waited_for() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let hash = store.put(b"numbers").unwrap();
        let (path, aside) = (
            place(store.root(), OBJECTS, hash),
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
    fn the_labs_cache_is_read_and_never_changed() {
        let folder = tempfile::tempdir().unwrap();
        let lab = Store::new(&folder.path().join("lab"));
        let hash = lab.put(b"numbers").unwrap();
        let own = || {
            Store::new(&folder.path().join("own"))
                .before(&folder.path().join("lab"))
                .unwrap()
        };
        assert_eq!(own().get(hash).unwrap(), b"numbers");

        let path = place(lab.root(), OBJECTS, hash);
        fs::write(&path, b"numbars").unwrap();
        let own = own();
        assert!(own.get(hash).is_none() && !own.has(hash));
        own.put(b"numbers").unwrap();
        assert!(own.has(hash) && own.get(hash).is_some());
        assert_eq!(fs::read(path).unwrap(), b"numbars");
    }
}
