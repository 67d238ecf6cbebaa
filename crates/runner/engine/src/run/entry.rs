//! A task's result, as the cache holds it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::upstream::{Cause, Missing, Produced};
use crate::{Hash, Store};

/// What the cache holds under a task's key.
#[derive(Serialize, Deserialize)]
pub(super) struct CacheEntry {
    pub(super) outputs: BTreeMap<String, Hash>,
    pub(super) warnings: Vec<String>,
    /// The reason, if the op does not apply to its inputs.
    pub(super) skipped: Option<String>,
    /// About how long the task takes if none of its pieces is cached.
    pub(super) seconds: f64,
    /// The keys of its pieces, so that garbage collection keeps them with it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) pieces: Vec<Hash>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) log: Option<String>,
}

impl CacheEntry {
    /// The entry in `bytes`, if all its objects are still there.
    pub(super) fn usable(bytes: &[u8], store: &Store) -> Option<Self> {
        let entry: Self = serde_json::from_slice(bytes).ok()?;
        entry
            .outputs
            .values()
            .all(|&hash| store.has(hash))
            .then_some(entry)
    }

    pub(super) fn find(key: Hash, store: &Store) -> Option<Self> {
        Self::usable(&store.record(key)?, store)
    }

    pub(super) fn produced<'a>(&self) -> Produced<'a> {
        match &self.skipped {
            Some(reason) => Produced::Missing(Missing {
                cause: Cause::Skipped,
                reason: reason.clone(),
            }),
            None => Produced::Outputs(self.outputs.clone()),
        }
    }
}
