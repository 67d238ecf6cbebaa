//! The cache folder.
//!
//! ```text
//! v1/objects/ab/cdef…   bytes, named by their hash
//! v1/records/ab/cdef…   a checksum and bytes, named by a key; the first wins
//! v1/notes/ab/cdef…     the same, but replaceable; losing one only costs time
//! v1/tmp/               files being written
//! ```
//!
//! Every file is written under a temporary name and renamed, so a reader sees
//! all of it or none, and a killed process leaves nothing to unlock.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Hash, located};

/// The format version. Another format gets another folder.
const FORMAT: &str = "v1";

/// A cache folder. Nothing is created until something is stored.
#[derive(Clone, Debug)]
pub struct Store {
    root: PathBuf,
}

impl Store {
    /// The cache in `folder`.
    pub fn new(folder: &Path) -> Self {
        Self {
            root: folder.join(FORMAT),
        }
    }

    /// Fails now if nothing could be stored later.
    pub fn check_writable(&self) -> io::Result<()> {
        self.write(&self.root.join("tmp/probe"), &[], |_, _| Ok(()))
    }

    /// Stores an object.
    pub fn put(&self, bytes: &[u8]) -> io::Result<Hash> {
        let hash = Hash::of(bytes);
        if self.get(hash).is_none() {
            self.write(&self.path("objects", hash), &[bytes], |file, path| {
                file.as_file().sync_all()?;
                Ok(file.persist(path).map(drop)?)
            })?;
        }
        Ok(hash)
    }

    /// Whether an object is present. Only reading it shows that it is whole.
    pub fn has(&self, hash: Hash) -> bool {
        self.path("objects", hash).is_file()
    }

    /// Reads an object. A damaged one is removed, so that it gets recomputed.
    pub fn get(&self, hash: Hash) -> Option<Vec<u8>> {
        let path = self.path("objects", hash);
        let bytes = fs::read(&path).ok()?;
        if Hash::of(&bytes) != hash {
            let _ = fs::remove_file(path);
            return None;
        }
        Some(bytes)
    }

    /// The record under `key`, unless it is absent or damaged.
    pub fn record(&self, key: Hash) -> Option<Vec<u8>> {
        self.read_checked("records", key)
    }

    /// Stores a record, and returns the one that stands: an earlier one wins if
    /// it is whole and `usable`, so that everybody builds on the same result.
    pub fn put_record(
        &self,
        key: Hash,
        bytes: Vec<u8>,
        usable: impl Fn(&[u8]) -> bool,
    ) -> io::Result<Vec<u8>> {
        let earlier = self.write(
            &self.path("records", key),
            &[&checksum(key, &bytes), &bytes],
            |file, path| {
                file.as_file().sync_all()?;
                let Err(refused) = file.persist_noclobber(path) else {
                    return Ok(None);
                };
                match self.record(key).filter(|earlier| usable(earlier)) {
                    Some(earlier) => Ok(Some(earlier)),
                    None => Ok(refused.file.persist(path).map(|_| None)?),
                }
            },
        )?;
        Ok(earlier.unwrap_or(bytes))
    }

    /// The note under `key`, unless it is absent or damaged.
    pub fn note(&self, key: Hash) -> Option<Vec<u8>> {
        self.read_checked("notes", key)
    }

    /// Stores or replaces a note, if that is possible.
    pub fn put_note(&self, key: Hash, bytes: &[u8]) {
        let parts = [&checksum(key, bytes), bytes];
        let _ = self.write(&self.path("notes", key), &parts, |file, path| {
            Ok(file.persist(path)?)
        });
    }

    fn path(&self, shelf: &str, hash: Hash) -> PathBuf {
        let hex = hash.to_string();
        self.root.join(shelf).join(&hex[..2]).join(&hex[2..])
    }

    fn read_checked(&self, shelf: &str, key: Hash) -> Option<Vec<u8>> {
        let bytes = fs::read(self.path(shelf, key)).ok()?;
        let (sum, body) = bytes.split_first_chunk()?;
        (*sum == checksum(key, body)).then(|| body.to_vec())
    }

    fn write<T>(
        &self,
        path: &Path,
        parts: &[&[u8]],
        publish: impl FnOnce(NamedTempFile, &Path) -> io::Result<T>,
    ) -> io::Result<T> {
        let attempt = || {
            let tmp = self.root.join("tmp");
            if !tmp.is_dir() {
                self.create()?;
                fs::create_dir_all(&tmp)?;
            }
            let mut file = NamedTempFile::new_in(tmp)?;
            parts.iter().try_for_each(|part| file.write_all(part))?;
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            publish(file, path)
        };
        attempt().map_err(|error| {
            let error = located("write to the cache", &self.root, &error);
            io::Error::new(error.kind(), format!("{error}\nhint: free some space or fix its permissions, or name another folder with --cache"))
        })
    }

    /// The cache holds patients' data, so only its owner may enter.
    fn create(&self) -> io::Result<()> {
        self.root.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(&self.root)
    }
}

/// Covers the key too, so that a record copied to another name is refused.
fn checksum(key: Hash, bytes: &[u8]) -> [u8; 32] {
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
        fs::write(store.path("objects", hash), b"numbars").unwrap();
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
        fs::write(store.path("records", key), [0; 40]).unwrap();
        assert_eq!(store.record(key), None);
        assert_eq!(put(b"fourth", true), b"fourth");
        assert_eq!(fs::read_dir(store.root.join("tmp")).unwrap().count(), 0);
    }
}
