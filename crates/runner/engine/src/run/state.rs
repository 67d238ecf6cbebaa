//! The state of a run: which tasks are ready, what each has produced, and its record.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::{Arc, Mutex};

use epicycle_store::FileHashes;

use super::call::Call;
use super::delegate::Delegated;
use super::execute::{Done, Outcome};
use super::history::History;
use super::job::Job;
use super::observer::Observer;
use super::upstream::{Cause, Missing, Produced, Upstream};
use crate::source::Listings;
use crate::sync::lock;
use crate::{Fault, Status, Store, TaskRecord};

/// Only the thread that schedules the run uses this.
pub(super) struct RunState<'a, 'r> {
    job: &'r Job<'r>,
    delegated: &'r Delegated,
    observer: &'r dyn Observer,
    history: &'a Mutex<History<'r>>,
    /// For each task, whether this process has to look it up or compute it.
    needed: Vec<bool>,
    /// For each task, the tasks that read it.
    readers: Vec<Vec<usize>>,
    /// For each task, how many of its inputs are unfinished.
    waiting: Vec<usize>,
    ready: BTreeSet<(Priority, usize)>,
    /// The stages that are passes over files.
    passes: Vec<usize>,
    upstream: Upstream<'r>,
    records: BTreeMap<usize, TaskRecord>,
    /// For a cohort task, a failure for each subject whose files it could not find.
    unfound: BTreeMap<usize, Vec<TaskRecord>>,
    /// The tasks that met a damaged input in this round.
    damaged: HashSet<usize>,
    /// The tasks that met an input that has not been computed yet.
    premature: HashSet<usize>,
}

/// The order in which ready tasks are taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    /// Views come first. They cost nothing, and the passes that read them can then start together.
    View,
    /// Passes come before other tasks, which would otherwise read the same files to hash them.
    Pass,
    Other,
}

impl<'a, 'r> RunState<'a, 'r> {
    pub(super) fn new(
        job: &'r Job<'r>,
        history: &'a Mutex<History<'r>>,
        delegated: &'r Delegated,
        observer: &'r dyn Observer,
    ) -> Self {
        let mut readers = vec![Vec::new(); job.tasks.len()];
        for task in 0..job.tasks.len() {
            job.inputs_of(task)
                .into_iter()
                .for_each(|input| readers[input].push(task));
        }
        let (waiting, ready, upstream, records, damaged, premature) = Default::default();
        let needed = vec![true; job.tasks.len()];
        let is_pass = |stage: &usize| job.pipeline.stages[*stage].op.piecewise;
        Self {
            passes: job.stages.iter().copied().filter(is_pass).collect(),
            job,
            delegated,
            observer,
            history,
            needed,
            readers,
            waiting,
            ready,
            upstream,
            records,
            unfound: BTreeMap::new(),
            damaged,
            premature,
        }
    }

    /// Leaves out the tasks that are not `needed`.
    pub(super) fn restrict_to(&mut self, needed: Vec<bool>) {
        self.needed = needed;
    }

    /// Begins a round over all tasks.
    pub(super) fn reset(&mut self) {
        // These tasks failed only because an input was damaged, so they are tried again.
        for task in self.damaged.drain() {
            self.records.remove(&task);
        }
        let tasks = 0..self.job.tasks.len();
        self.upstream.produced = vec![None; tasks.len()];
        self.waiting = tasks
            .clone()
            .map(|task| self.job.inputs_of(task).len())
            .collect();
        self.enqueue(
            tasks
                .filter(|&task| self.waiting[task] == 0)
                .collect::<Vec<_>>(),
        );
    }

    /// Adds tasks to the queue of ready tasks.
    pub(super) fn enqueue(&mut self, tasks: impl IntoIterator<Item = usize>) {
        for task in tasks.into_iter().filter(|&task| self.needed[task]) {
            let op = &self.job.stage(task).op;
            let priority = match (op.view, op.piecewise) {
                (true, _) => Priority::View,
                (_, true) => Priority::Pass,
                _ => Priority::Other,
            };
            self.ready.insert((priority, task));
        }
    }

    /// The next ready task that can be called. Views, and tasks that lack an input, get
    /// their outcome on the way.
    pub(super) fn next(&mut self) -> Option<(usize, Call<'r>)> {
        while let Some((_, task)) = self.ready.pop_first() {
            if let Some(call) = self.take(task) {
                return Some((task, call));
            }
        }
        None
    }

    /// Takes the other ready passes of the subject of `task` from the queue, if they are `wanted`.
    pub(super) fn passes_beside(
        &mut self,
        task: usize,
        mut wanted: impl FnMut(&Call<'r>) -> bool,
    ) -> Vec<(usize, Call<'r>)> {
        let (job, mut found) = (self.job, Vec::new());
        let of_subject = |&stage: &usize| job.task_of(stage, job.tasks[task].subject);
        for other in Vec::from_iter(self.passes.iter().filter_map(of_subject)) {
            match self
                .ready
                .remove(&(Priority::Pass, other))
                .then(|| self.take(other))
            {
                Some(Some(call)) if wanted(&call) => found.push((other, call)),
                Some(Some(_)) => self.enqueue([other]),
                _ => {}
            }
        }
        found
    }

    /// Binds a ready task. If there is nothing to call, it records the outcome instead.
    fn take(&mut self, task: usize) -> Option<Call<'r>> {
        let has_failed = |record: &TaskRecord| record.status == Status::Failed;
        if self.records.get(&task).is_some_and(has_failed) {
            self.publish_failure(task);
            return None;
        }
        if let Some(reason) = self.delegated.failed.get(&task) {
            let log = self.delegated.logs.get(&task).cloned();
            self.fail(task, reason.clone(), log, 0.0);
            return None;
        }
        match self.job.bind(task, &self.upstream) {
            Ok(call) if call.stage.op.view => self.publish(task, Produced::View(Arc::new(call))),
            Ok(call) => return Some(call),
            Err(missing) if missing.cause == Cause::NoFile => {
                self.fail(task, missing.reason, None, 0.0)
            }
            Err(missing) => {
                let record = self.blank(task, Status::Skipped, Some(missing.reason.clone()));
                if missing.cause == Cause::Pending {
                    // This is not a final outcome, so the observer is not told.
                    self.premature.insert(task);
                    self.records.entry(task).or_insert(record);
                } else {
                    self.record(task, record);
                }
                self.publish(task, Produced::Missing(missing));
            }
        }
        None
    }

    /// Records the outcome of an attempt, and queues the tasks that were waiting for it.
    pub(super) fn conclude(
        &mut self,
        task: usize,
        call: &Call<'r>,
        outcome: Outcome<'r>,
        seconds: f64,
    ) {
        if !call.unfound.is_empty() {
            let failure = |(subject, reason): &(&str, String)| TaskRecord {
                subject: Some((*subject).into()),
                ..self.blank(task, Status::Failed, Some(reason.clone()))
            };
            self.unfound
                .insert(task, call.unfound.iter().map(failure).collect());
        }
        let pending = |reason: String| {
            Produced::Missing(Missing {
                cause: Cause::Pending,
                reason,
            })
        };
        match outcome {
            // The scheduler tries these again.
            Outcome::Claimed | Outcome::NeedsMemory(_) => {}
            // The run is ending, so no task needs to hear of this one.
            Outcome::Cancelled => {}
            Outcome::NotCached => {
                self.publish(task, pending(format!("`{}` has not run", call.stage.name)))
            }
            Outcome::Done(done) => self.succeed(task, call, *done, seconds),
            // The result is pending rather than failed, so that no cohort task goes on
            // without it. The next round will compute it.
            Outcome::Failed(fault @ Fault::Damaged, _) => {
                self.damaged.insert(task);
                self.records.insert(
                    task,
                    self.blank(task, Status::Failed, Some(fault.to_string())),
                );
                self.publish(task, pending(fault.to_string()));
            }
            Outcome::Failed(fault, log) => self.fail(task, fault.to_string(), log, seconds),
        }
    }

    pub(super) fn listings(&self) -> &Listings<'r> {
        &self.upstream.files
    }

    pub(super) fn met_damage(&self) -> bool {
        !self.damaged.is_empty()
    }

    pub(super) fn lacked_input(&self, task: usize) -> bool {
        self.premature.contains(&task) || self.damaged.contains(&task)
    }

    /// Whether the `chosen` outputs are undamaged. This reads all of them, even after it
    /// has found damage, because reading removes a damaged object.
    pub(super) fn are_undamaged(
        &self,
        store: &Store,
        chosen: impl Fn(&str, &String) -> bool,
    ) -> bool {
        let outputs = self.records.values().flat_map(|record| {
            record
                .outputs
                .iter()
                .filter(|(name, _)| chosen(&record.stage, name))
        });
        outputs
            .filter(|(_, hash)| store.get(**hash).is_none())
            .count()
            == 0
    }

    /// The records of the tasks that have an outcome so far.
    pub(super) fn records(&self) -> impl Iterator<Item = &TaskRecord> {
        self.records.values()
    }

    /// Ends the run, and gives every task's record.
    pub(super) fn close(mut self, hashes: &FileHashes) -> Vec<TaskRecord> {
        (0..self.job.tasks.len())
            .rev()
            .for_each(|task| self.record_view(task, hashes));
        let with_unfound = |(task, record)| {
            std::iter::once(record).chain(self.unfound.remove(&task).unwrap_or_default())
        };
        self.records.into_iter().flat_map(with_unfound).collect()
    }

    fn succeed(&mut self, task: usize, call: &Call<'r>, done: Done<'r>, seconds: f64) {
        let Done {
            key,
            key_parts,
            entry,
            computed,
        } = done;
        self.publish(task, entry.produced());
        let key = Some(key);
        let is_known =
            |earlier: &TaskRecord| earlier.key == key && earlier.outputs == entry.outputs;
        if !computed && self.records.get(&task).is_some_and(is_known) {
            return;
        }
        lock(self.history).note(task, call, &key_parts, Some(entry.seconds));
        let elsewhere = self.delegated.ran.get(&task).copied();
        let (status, reason) = match entry.skipped {
            Some(reason) => (Status::Skipped, Some(reason)),
            None if computed || elsewhere.is_some() => {
                (Status::Ran, Some(lock(self.history).reason(task)))
            }
            None => (Status::Cached, None),
        };
        let record = TaskRecord {
            key,
            seconds: elsewhere.unwrap_or(seconds),
            warnings: [call.notes.clone(), entry.warnings].concat(),
            outputs: entry.outputs,
            log: entry.log,
            ..self.blank(task, status, reason)
        };
        self.record(task, record);
    }

    fn fail(&mut self, task: usize, reason: String, log: Option<String>, seconds: f64) {
        self.record(
            task,
            TaskRecord {
                seconds,
                log,
                ..self.blank(task, Status::Failed, Some(reason))
            },
        );
        self.publish_failure(task);
    }

    fn publish_failure(&mut self, task: usize) {
        self.publish(
            task,
            Produced::Missing(Missing::after_failure(&self.job.stage(task).name)),
        );
    }

    /// Notes what a task has produced, and queues the readers that now have all their inputs.
    fn publish(&mut self, task: usize, produced: Produced<'r>) {
        self.upstream.produced[task] = Some(produced);
        let mut ready = Vec::new();
        for &reader in &self.readers[task] {
            self.waiting[reader] -= 1;
            ready.extend((self.waiting[reader] == 0).then_some(reader));
        }
        self.enqueue(ready);
    }

    /// The record of a task, without any result.
    fn blank(&self, task: usize, status: Status, reason: Option<String>) -> TaskRecord {
        TaskRecord::new(
            self.job.stage(task).name.clone(),
            self.job.subject(task).map(String::from),
            status,
            reason,
        )
    }

    fn record(&mut self, task: usize, record: TaskRecord) {
        self.observer.finish(task, &record);
        self.records.insert(task, record);
    }

    /// A view runs inside its readers, so it shares their outcome.
    fn record_view(&mut self, task: usize, hashes: &FileHashes) {
        let Some(Produced::View(call)) = &self.upstream.produced[task] else {
            return;
        };
        let reader = |status| {
            self.readers[task]
                .iter()
                .filter_map(|reader| self.records.get(reader))
                .find(|record| record.status == status)
        };
        let (status, reason) = match (reader(Status::Ran), reader(Status::Cached)) {
            (Some(reader), _) => (Status::Ran, Some(format!("inside `{}`", reader.stage))),
            (None, Some(_)) => (Status::Cached, None),
            (None, None) => (
                Status::Skipped,
                Some("no task that reads it gave a result".into()),
            ),
        };
        let key = (status != Status::Skipped)
            .then(|| call.key(hashes).ok())
            .flatten();
        self.record(
            task,
            TaskRecord {
                key,
                ..self.blank(task, status, reason)
            },
        );
    }
}
