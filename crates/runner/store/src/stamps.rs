//! Saves the hashes of users' files as notes. Each note is a file of its own, which
//! any study can find. A study also saves the notes that it uses in one file, its
//! *bundle*, which spares a rerun thousands of reads.

use std::collections::HashMap;
use std::sync::Mutex;

use crate::cache::Store;
use crate::hash::{Hash, Key};
use crate::layout::{STAMPS, place};
use crate::sync::lock;

/// The notes that one run has loaded. A note is never stale, because its key holds the
/// stamps of its files.
pub(crate) struct Stamps {
    store: Store,
    bundle: Option<Hash>,
    notes: Mutex<HashMap<Hash, (Vec<u8>, State)>>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// In the bundle, and not asked for so far.
    Idle,
    /// In the bundle, and asked for.
    Used,
    /// Not in the bundle.
    New,
}

impl Stamps {
    pub(crate) fn new(store: Store, study: Option<Hash>) -> Self {
        let bundle = study.map(|study| Key::new("bundle").hash(study).finish());
        let bytes = bundle.and_then(|key| store.find_checked(STAMPS, key));
        let mut rest = bytes.as_deref().unwrap_or_default();
        let next = || {
            let (key, after) = rest.split_first_chunk()?;
            let (len, after) = after.split_first_chunk()?;
            let note;
            (note, rest) = after.split_at_checked(u32::from_le_bytes(*len) as usize)?;
            Some((Hash(*key), (note.to_vec(), State::Idle)))
        };
        Self {
            notes: Mutex::new(std::iter::from_fn(next).collect()),
            store,
            bundle,
        }
    }

    pub(crate) fn find(&self, key: Hash) -> Option<Vec<u8>> {
        if let Some((note, state)) = lock(&self.notes).get_mut(&key) {
            if *state == State::Idle {
                *state = State::Used;
            }
            return Some(note.clone());
        }
        let note = self.store.find_checked(STAMPS, key)?;
        lock(&self.notes).insert(key, (note.clone(), State::New));
        Some(note)
    }

    pub(crate) fn put(&self, key: Hash, note: Vec<u8>) {
        self.write(key, &note);
        lock(&self.notes).insert(key, (note, State::New));
    }

    /// Makes a new bundle of the notes in use, if the old one lacks any.
    pub(crate) fn bundle(&self) {
        let notes = lock(&self.notes);
        let lacks_any = notes.values().any(|(_, state)| *state == State::New);
        let Some(bundle) = self.bundle.filter(|_| lacks_any) else {
            return;
        };
        let mut bytes = Vec::new();
        for (key, (note, _)) in notes.iter().filter(|(_, (_, state))| *state != State::Idle) {
            bytes.extend(key.0);
            bytes.extend((note.len() as u32).to_le_bytes());
            bytes.extend(note);
        }
        self.write(bundle, &bytes);
    }

    fn write(&self, key: Hash, bytes: &[u8]) {
        let path = place(self.store.root(), STAMPS, key);
        self.store.put_checked(&path, key, bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_holds_the_notes_last_in_use_and_may_be_lost() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path());
        let [study, a, b, c] = [b"s", b"a", b"b", b"c"].map(|name| Hash::of(name));
        let run = || Stamps::new(store.clone(), Some(study));
        let file = |key| place(store.root(), STAMPS, key);
        let first = run();
        first.put(a, vec![1]);
        first.put(b, vec![2; 300]);
        first.bundle();
        for key in [a, b] {
            std::fs::remove_file(file(key)).unwrap();
        }
        assert_eq!(Stamps::new(store.clone(), Some(a)).find(a), None);
        assert_eq!(run().find(a), Some(vec![1]));

        let second = run();
        assert_eq!(second.find(b), Some(vec![2; 300]));
        second.put(c, vec![3]);
        second.bundle();
        let found = || [a, b, c].map(|key| run().find(key).is_some());
        assert_eq!(found(), [false, true, true]);
        std::fs::write(file(second.bundle.unwrap()), [7; 99]).unwrap();
        assert_eq!(found(), [false, false, true]);
    }
}
