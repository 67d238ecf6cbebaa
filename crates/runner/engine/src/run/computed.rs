//! Turns what an op gave into a cache entry.
//!
//! This code can change a result without changing anything else in a key. So its
//! fingerprint is in every key: see `build.rs`.

use std::collections::BTreeMap;

use super::entry::CacheEntry;
use super::host::TaskState;
use crate::sync::lock;
use crate::{Fault, Input, Result, Store};

/// An op's outputs, or its reason for giving none. Unlike a failure, both are cached.
pub(super) struct Computed {
    values: BTreeMap<String, Input>,
    skipped: Option<String>,
}

impl Computed {
    pub(super) fn from_result(result: Result<BTreeMap<String, Input>>) -> Result<Self> {
        let (values, skipped) = match result {
            Ok(values) => (values, None),
            Err(Fault::Skipped(reason)) => (BTreeMap::new(), Some(reason)),
            Err(fault) => return Err(fault),
        };
        Ok(Self { values, skipped })
    }

    /// Stores the outputs, and gives the entry that names them. `seconds` tells how long
    /// the task has taken, and is asked once they are stored.
    pub(super) fn store(
        self,
        store: &Store,
        task: &TaskState<'_>,
        seconds: impl FnOnce() -> f64,
    ) -> Result<CacheEntry> {
        let mut outputs = BTreeMap::new();
        for (name, value) in self.values {
            let Input::Bytes(bytes) = value else {
                unreachable!("only a view gives a handle")
            };
            outputs.insert(name, store.put(&bytes)?);
        }
        let (mut pieces, earlier_s) = std::mem::take(&mut *lock(&task.pieces));
        pieces.sort_unstable();
        Ok(CacheEntry {
            outputs,
            warnings: std::mem::take(&mut *lock(&task.warnings)),
            skipped: self.skipped,
            seconds: seconds() + earlier_s / rayon::current_num_threads() as f64,
            pieces,
            log: lock(&task.log).take(),
        })
    }
}
