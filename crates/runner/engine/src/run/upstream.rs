//! What earlier tasks have produced for later ones, or why they have not.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::call::Call;
use crate::Hash;
use crate::source::Listings;

/// Everything that the inputs of a task can be bound to.
#[derive(Default)]
pub(super) struct Upstream<'a> {
    /// For each task, what it has produced, once that is known.
    pub(super) produced: Vec<Option<Produced<'a>>>,
    pub(super) files: Listings<'a>,
}

/// What a task has produced for the tasks that read it.
#[derive(Clone)]
pub(super) enum Produced<'a> {
    Outputs(BTreeMap<String, Hash>),
    View(Arc<Call<'a>>),
    Missing(Missing),
}

/// Why a value does not exist.
#[derive(Clone)]
pub(super) struct Missing {
    pub(super) cause: Cause,
    pub(super) reason: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Skipped,
    NotSelected,
    /// One of this task's own files is missing, or the program that it calls.
    NoFile,
    /// An earlier task failed.
    Failed,
    /// An earlier task has yet to run, or a file to be fetched.
    Pending,
}

impl Missing {
    /// What later tasks are told when `stage` has failed.
    pub(super) fn after_failure(stage: &str) -> Self {
        Self {
            cause: Cause::Failed,
            reason: format!("`{stage}` failed"),
        }
    }

    /// The first line of the reason, which leaves out any hint.
    pub(super) fn headline(&self) -> &str {
        self.reason.lines().next().unwrap_or_default()
    }
}
