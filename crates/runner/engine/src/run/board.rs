//! The state of a run: what is ready, what each task offers, and its record.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

use epicycle_store::FileHashes;

use super::bind::{Call, Cause, Known, Lacking, Offer};
use super::execute::{Done, Outcome};
use super::history::History;
use super::{Delegated, Job, Observer};
use crate::source::Listings;
use crate::{Fault, Status, Store, TaskRecord};

pub(super) struct Board<'r> {
    job: &'r Job<'r>,
    delegated: &'r Delegated,
    observer: &'r dyn Observer,
    history: History<'r>,
    /// For each task, whether it is to be looked at.
    needed: Vec<bool>,
    /// For each task, the tasks that read it.
    readers: Vec<Vec<usize>>,
    /// For each task, how many of its inputs are unfinished.
    waiting: Vec<usize>,
    ready: BTreeSet<(Turn, usize)>,
    /// The stages that are passes.
    passes: Vec<usize>,
    known: Known<'r>,
    records: BTreeMap<usize, TaskRecord>,
    /// For a cohort task, a failure for each subject whose files it could not find.
    unfound: BTreeMap<usize, Vec<TaskRecord>>,
    /// The tasks that met a damaged input in this round.
    damaged: HashSet<usize>,
    /// Those that met one that is yet to be computed.
    early: HashSet<usize>,
}

/// The order in which ready tasks are taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    /// It costs nothing, and lets all passes over a subject's files be ready together.
    View,
    /// It goes before the tasks that would hash its files whole.
    Pass,
    Other,
}

impl<'r> Board<'r> {
    pub(super) fn new(
        job: &'r Job<'r>,
        store: &Store,
        delegated: &'r Delegated,
        observer: &'r dyn Observer,
    ) -> Self {
        let mut readers = vec![Vec::new(); job.tasks.len()];
        for task in 0..job.tasks.len() {
            job.inputs_of(task)
                .into_iter()
                .for_each(|input| readers[input].push(task));
        }
        let (waiting, ready, known, records, damaged, early) = Default::default();
        let (history, needed) = (History::load(job, store), vec![true; job.tasks.len()]);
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
            known,
            records,
            unfound: BTreeMap::new(),
            damaged,
            early,
        }
    }

    pub(super) fn confine(&mut self, needed: Vec<bool>) {
        self.needed = needed;
    }

    /// Begins a round over all tasks.
    pub(super) fn reset(&mut self) {
        // Their failure was not their own, so they are tried again.
        for task in self.damaged.drain() {
            self.records.remove(&task);
        }
        let tasks = 0..self.job.tasks.len();
        self.known.offers = vec![None; tasks.len()];
        self.waiting = tasks
            .clone()
            .map(|task| self.job.inputs_of(task).len())
            .collect();
        self.reconsider(
            tasks
                .filter(|&task| self.waiting[task] == 0)
                .collect::<Vec<_>>(),
        );
    }

    /// Makes tasks ready.
    pub(super) fn reconsider(&mut self, tasks: impl IntoIterator<Item = usize>) {
        for task in tasks.into_iter().filter(|&task| self.needed[task]) {
            let op = &self.job.stage(task).op;
            let turn = match (op.view, op.piecewise) {
                (true, _) => Turn::View,
                (_, true) => Turn::Pass,
                _ => Turn::Other,
            };
            self.ready.insert((turn, task));
        }
    }

    /// The next ready task that needs a worker. Those before it are settled here.
    pub(super) fn next(&mut self) -> Option<(usize, Call<'r>)> {
        while let Some((_, task)) = self.ready.pop_first() {
            if let Some(call) = self.take(task) {
                return Some((task, call));
            }
        }
        None
    }

    /// The other ready passes of the subject of `task` that are `wanted`.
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
                .remove(&(Turn::Pass, other))
                .then(|| self.take(other))
            {
                Some(Some(call)) if wanted(&call) => found.push((other, call)),
                Some(Some(_)) => self.reconsider([other]),
                _ => {}
            }
        }
        found
    }

    /// Binds a ready task, or settles it if it needs no worker.
    fn take(&mut self, task: usize) -> Option<Call<'r>> {
        let has_failed = |record: &TaskRecord| record.status == Status::Failed;
        if self.records.get(&task).is_some_and(has_failed) {
            self.offer_failure(task);
            return None;
        }
        if let Some(reason) = self.delegated.failed.get(&task) {
            let log = self.delegated.logs.get(&task).cloned();
            self.fail(task, reason.clone(), log, 0.0);
            return None;
        }
        match self.job.bind(task, &self.known) {
            Ok(call) if call.stage.op.view => self.offer(task, Offer::View(Arc::new(call))),
            Ok(call) => return Some(call),
            Err(lack) if lack.cause == Cause::NoFile => self.fail(task, lack.reason, None, 0.0),
            Err(lack) => {
                let record = self.blank(task, Status::Skipped, Some(lack.reason.clone()));
                if lack.cause == Cause::Pending {
                    // This is no outcome yet, so nobody is told of it.
                    self.early.insert(task);
                    self.records.entry(task).or_insert(record);
                } else {
                    self.record(task, record);
                }
                self.offer(task, Offer::Lacking(lack));
            }
        }
        None
    }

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
            Offer::Lacking(Lacking {
                cause: Cause::Pending,
                reason,
            })
        };
        match outcome {
            // The scheduler tries these again.
            Outcome::Elsewhere | Outcome::Crowded(_) => {}
            Outcome::Cancelled => {}
            Outcome::Left => {
                self.offer(task, pending(format!("`{}` has not run", call.stage.name)))
            }
            Outcome::Done(done) => self.succeed(task, call, *done, seconds),
            // Nothing may go on without this result, since the next round will have it.
            Outcome::Failed(fault @ Fault::Damaged, _) => {
                self.damaged.insert(task);
                self.records.insert(
                    task,
                    self.blank(task, Status::Failed, Some(fault.to_string())),
                );
                self.offer(task, pending(fault.to_string()));
            }
            Outcome::Failed(fault, log) => self.fail(task, fault.to_string(), log, seconds),
        }
    }

    pub(super) fn listings(&self) -> &Listings<'r> {
        &self.known.files
    }

    pub(super) fn met_damage(&self) -> bool {
        !self.damaged.is_empty()
    }

    pub(super) fn lacked_input(&self, task: usize) -> bool {
        self.early.contains(&task) || self.damaged.contains(&task)
    }

    /// Reads the chosen outputs of stages, every one of them.
    pub(super) fn are_whole(&self, store: &Store, chosen: impl Fn(&str, &String) -> bool) -> bool {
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

    /// Ends a cancelled run. Later runs can still explain changes to the tasks that finished.
    pub(super) fn abandon(self, store: &Store) {
        self.history.save(store);
    }

    /// Every task's record.
    pub(super) fn close(mut self, store: &Store, hashes: &FileHashes) -> Vec<TaskRecord> {
        (0..self.job.tasks.len())
            .rev()
            .for_each(|task| self.settle_view(task, hashes));
        self.history.save(store);
        let with_unfound = |(task, record)| {
            std::iter::once(record).chain(self.unfound.remove(&task).unwrap_or_default())
        };
        self.records.into_iter().flat_map(with_unfound).collect()
    }

    fn succeed(&mut self, task: usize, call: &Call<'r>, done: Done<'r>, seconds: f64) {
        let Done {
            key,
            recipe,
            entry,
            computed,
        } = done;
        self.offer(task, entry.offer());
        let key = Some(key);
        let is_known =
            |earlier: &TaskRecord| earlier.key == key && earlier.outputs == entry.outputs;
        if !computed && self.records.get(&task).is_some_and(is_known) {
            return;
        }
        self.history.note(task, call, &recipe, Some(entry.seconds));
        let elsewhere = self.delegated.ran.get(&task).copied();
        let (status, reason) = match entry.skipped {
            Some(reason) => (Status::Skipped, Some(reason)),
            None if computed || elsewhere.is_some() => {
                (Status::Ran, Some(self.history.reason(task)))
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
        self.offer_failure(task);
    }

    fn offer_failure(&mut self, task: usize) {
        self.offer(
            task,
            Offer::Lacking(Lacking::after_failure(&self.job.stage(task).name)),
        );
    }

    fn offer(&mut self, task: usize, offer: Offer<'r>) {
        self.known.offers[task] = Some(offer);
        let mut ready = Vec::new();
        for &reader in &self.readers[task] {
            self.waiting[reader] -= 1;
            ready.extend((self.waiting[reader] == 0).then_some(reader));
        }
        self.reconsider(ready);
    }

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
    fn settle_view(&mut self, task: usize, hashes: &FileHashes) {
        let Some(Offer::View(call)) = &self.known.offers[task] else {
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
