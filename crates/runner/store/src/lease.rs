//! Leases: lists of what running jobs use, so that garbage collection keeps it.
//!
//! A process lists a hash *before* it looks for it. The collector moves a file
//! aside *before* it reads the lists for the last time. So whatever a process
//! has seen is either left alone or put back, and neither waits for the other.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use crate::claim::Claim;
use crate::hash::Hash;
use crate::layout::LIVE;
use crate::listing::{entries, hash_of, modified};
use crate::sync::lock;
use crate::write::Writer;

/// Where locks do not work, a lease counts as active for this long after its last use.
pub(crate) const LIFETIME: Duration = Duration::from_secs(7 * 86_400);

pub(crate) struct Lease {
    list: PathBuf,
    /// The open list, and the hashes that are on it.
    held: Mutex<(File, HashSet<Hash>)>,
    /// Shows the collector that the lease is active.
    _claim: Claim,
}

impl Lease {
    /// Begins a lease under an `id` that `claim` has locked.
    pub(crate) fn begin(writer: &Writer, id: Hash, claim: Claim) -> io::Result<Self> {
        let list = writer.root().join(LIVE).join(id.to_string());
        writer.replace(&list, &[b"\n"], false)?;
        let file = File::options()
            .append(true)
            .open(&list)
            .map_err(|error| writer.unwritable(&error))?;
        Ok(Self {
            list,
            held: Mutex::new((file, HashSet::new())),
            _claim: claim,
        })
    }

    /// Adds `hash` to the list.
    pub(crate) fn hold(&self, hash: Hash) {
        let (file, held) = &mut *lock(&self.held);
        if held.insert(hash) {
            // Other NFS clients see a write only once a handle is closed, so this writes
            // through a copy. If it fails, the worst that follows is a recomputation.
            let line = format!("{hash}\n");
            let _ = file
                .try_clone()
                .and_then(|mut file| file.write_all(line.as_bytes()));
        }
    }

    /// The start time and the list of each active lease. With `tidy`, this also removes
    /// the lists that killed processes have left.
    pub(crate) fn active(
        writer: &Writer,
        now: SystemTime,
        tidy: bool,
    ) -> Vec<(SystemTime, PathBuf)> {
        let mut active = Vec::new();
        for entry in entries(&writer.root().join(LIVE)) {
            let (list, Some(id)) = (entry.path(), hash_of(&[entry.file_name()])) else {
                continue;
            };
            let began = modified(&Claim::path(writer, id));
            let recent = || modified(&list).is_some_and(|time| time + LIFETIME > now);
            if Claim::take(writer, id).is_none_or(|claim| !claim.is_locked() && recent()) {
                active.push((began.unwrap_or(now), list));
            } else if tidy {
                let _ = fs::remove_file(list);
            }
        }
        active
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.list);
    }
}
