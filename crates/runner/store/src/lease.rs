//! Leases: what living processes use, so that it is not collected under them.
//!
//! A process lists a hash *before* it looks for it. The collector moves a file
//! aside *before* it reads the lists for the last time. So whatever a process
//! has seen is either left alone or put back, and neither waits for the other.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use crate::inventory::{entries, hash_of, modified};
use crate::{Claim, Hash, Store, lock};

const LIVE: &str = "live";
/// Where locks do not work, a process is taken to live this long after its last use of the cache.
pub(crate) const LIFETIME: Duration = Duration::from_secs(7 * 86_400);

pub(crate) struct Lease {
    list: PathBuf,
    /// The open list, and what is on it.
    held: Mutex<(File, HashSet<Hash>)>,
    _alive: Claim,
}

impl Store {
    /// Begins to use the cache: all that is looked up or stored through the
    /// result is safe from collection until it is dropped. Fails now if nothing
    /// could be stored later.
    pub fn leased(mut self) -> io::Result<Self> {
        // A process that lives long must not go by what an earlier run found.
        (self.access, self.lost) = Default::default();
        let id = Hash::unique();
        let alive = self.claim_in_turn(id, || ());
        let list = self.root.join(LIVE).join(id.to_string());
        self.replace(&list, &[b"\n"], false)?;
        let file = File::options()
            .append(true)
            .open(&list)
            .map_err(|error| self.unwritable(&error))?;
        let lease = Lease {
            list,
            held: Mutex::new((file, HashSet::new())),
            _alive: alive,
        };
        Ok(Self {
            lease: Some(Arc::new(lease)),
            ..self
        })
    }

    pub(crate) fn hold(&self, hash: Hash) {
        let Some(lease) = &self.lease else { return };
        let (file, held) = &mut *lock(&lease.held);
        if held.insert(hash) {
            // Closing a copy of the handle is what shows it to other NFS clients.
            // If this fails, the worst that follows is a recomputation.
            let line = format!("{hash}\n");
            let _ = file
                .try_clone()
                .and_then(|mut file| file.write_all(line.as_bytes()));
        }
    }

    /// When each living process began, and its list. With `tidy`, the lists of
    /// the dead are removed.
    pub(crate) fn living(&self, now: SystemTime, tidy: bool) -> Vec<(SystemTime, PathBuf)> {
        let mut living = Vec::new();
        for entry in entries(&self.root.join(LIVE)) {
            let (list, Some(id)) = (entry.path(), hash_of(&[entry.file_name()])) else {
                continue;
            };
            let began = modified(&self.claim_path(id));
            let recent = || modified(&list).is_some_and(|time| time + LIFETIME > now);
            if self
                .claim(id)
                .is_none_or(|claim| !claim.is_locked() && recent())
            {
                living.push((began.unwrap_or(now), list));
            } else if tidy {
                let _ = fs::remove_file(list);
            }
        }
        living
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.list);
    }
}
