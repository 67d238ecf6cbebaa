//! A job whose tasks other processes compute, such as those of a cluster.
//!
//! Tasks go by their numbers, which are the same wherever the same pipeline is
//! given the same selection.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::history::History;
use super::job::Job;
use super::plan::MAX_HASHED_BYTES;
use crate::{Cancel, Store};

/// A task that is not in the cache.
#[derive(Clone, Debug, Default)]
pub struct Outstanding {
    /// Its number.
    pub task: usize,
    /// Its stage's name.
    pub stage: String,
    /// Its op's name.
    pub op: &'static str,
    /// Its subject; none for a cohort task.
    pub subject: Option<String>,
    /// Whether all its inputs exist.
    pub ready: bool,
    /// The tasks that it reads, itself or through views.
    pub after: BTreeSet<usize>,
    /// Whether its work can be done in shares.
    pub spreads: bool,
    /// The seconds that it would take, judged by earlier runs.
    pub estimate_s: Option<f64>,
    /// The size of its files in bytes, if it is ready.
    pub bytes: u64,
}

/// One process's part of a job. The process looks up the inputs of these tasks in the
/// cache, and does not compute a task if any of its inputs is missing.
#[derive(Clone, Serialize, Deserialize)]
pub struct Assignment {
    /// The tasks to compute.
    pub tasks: BTreeSet<usize>,
    /// If only a share of the tasks' pieces is to be computed: the index of the share, and
    /// the number of shares.
    pub share: Option<(usize, usize)>,
}

/// Another name for [`Assignment`].
pub type Duty = Assignment;

/// What other processes have done of a job.
#[derive(Default)]
pub struct Delegated {
    /// The tasks that failed, each with its error.
    pub failed: BTreeMap<usize, String>,
    /// What the programs of failed tasks printed.
    pub logs: BTreeMap<usize, String>,
    /// The tasks that were computed, each with its seconds.
    pub ran: BTreeMap<usize, f64>,
}

impl Job<'_> {
    /// The tasks that remain, each after those that it reads. Unless `thorough`,
    /// a task with gigabytes of new files remains without their being hashed.
    pub fn outstanding(
        &self,
        store: &Store,
        delegated: &Delegated,
        thorough: bool,
    ) -> Vec<Outstanding> {
        self.outstanding_until(store, delegated, thorough, 0, &Cancel::new())
            .expect("only a cancelled search gives no list")
    }

    /// The same as [`Self::outstanding`], with `threads` and `cancel` as in
    /// [`Self::plan_until`].
    pub fn outstanding_until(
        &self,
        store: &Store,
        delegated: &Delegated,
        thorough: bool,
        threads: usize,
        cancel: &Cancel,
    ) -> Option<Vec<Outstanding>> {
        let max_hashed = if thorough { u64::MAX } else { MAX_HASHED_BYTES };
        let plan = self.plan_with(
            store,
            History::load(self, store),
            &delegated.failed,
            max_hashed,
            threads,
            cancel,
        )?;
        let work = plan.tasks.into_iter().filter(|planned| planned.is_work());
        let work = work.map(|planned| Outstanding {
            task: planned.task,
            op: self.stage(planned.task).op.name,
            after: self.stored_inputs_of(planned.task),
            spreads: self.stage(planned.task).op.spread,
            stage: planned.stage,
            subject: planned.subject,
            ready: planned.ready,
            estimate_s: planned.estimate_s,
            bytes: planned.bytes,
        });
        Some(work.collect())
    }

    /// The tasks whose stored results `task` reads, itself or through views.
    fn stored_inputs_of(&self, task: usize) -> BTreeSet<usize> {
        let through = |input: usize| {
            if self.stage(input).op.view {
                self.stored_inputs_of(input)
            } else {
                [input].into()
            }
        };
        self.inputs_of(task).into_iter().flat_map(through).collect()
    }

    /// For each task, whether it is one of `tasks` or they depend on it.
    pub(super) fn needed_by(&self, tasks: &BTreeSet<usize>) -> Vec<bool> {
        let mut needed: Vec<bool> = (0..self.tasks.len())
            .map(|task| tasks.contains(&task))
            .collect();
        for task in (0..self.tasks.len()).rev() {
            if needed[task] {
                self.inputs_of(task)
                    .into_iter()
                    .for_each(|input| needed[input] = true);
            }
        }
        needed
    }
}
