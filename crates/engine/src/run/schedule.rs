//! Runs a job's tasks on a thread pool, each as soon as its inputs exist.
//!
//! One coordinating thread decides what starts; workers never wait for one
//! another, so ops are free to use the same pool for their own loops.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use epicycle_store::{FileHashes, Key};

use super::bind::{Call, Cause, Lacking, Offer};
use super::execute::{Done, fetch_or_compute};
use super::history::History;
use super::key::Recipe;
use super::{Job, Observer};
use crate::{Fault, Hash, Result, Run, Status, Store, TaskRecord};

impl<'a> Job<'a> {
    /// Brings every task up to date on `threads` threads. A task's failure is
    /// part of the record; only an unusable cache or pool is an error.
    pub fn run(&self, store: &Store, threads: usize, observer: &dyn Observer) -> Result<Run> {
        store.check_writable()?;
        let id = run_id();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(16 << 20)
            .build()?;
        let hashes = FileHashes::new(store.clone());
        let history = History::load(self.pipeline, store);
        let stages = self.stage_records();
        let mut board = Board::new(self, store, &hashes, &history, observer);
        let shown: HashMap<&str, &[String]> = stages
            .iter()
            .map(|stage| (stage.name.as_str(), &stage.shown[..]))
            .collect();
        // Reading a damaged object removes it, so the next round recomputes it.
        for _ in 0..=self.stages.len() {
            observer.begin(self.tasks.len());
            board.round(&pool);
            if board.damaged.is_empty()
                && board.are_whole(|stage, output| shown[stage].contains(output))
            {
                break;
            }
            // Damage seldom comes alone.
            board.are_whole(|_, _| true);
        }
        board.settle_views();
        let Board {
            records, recipes, ..
        } = board;
        let latest = recipes
            .into_iter()
            .map(|(task, recipe)| (self.stage(task).name.as_str(), self.subject(task), recipe));
        history.save(store, latest);
        let pipeline = self.pipeline;
        Ok(Run {
            format: 1,
            id,
            epicycle: env!("CARGO_PKG_VERSION").into(),
            name: pipeline.name.clone(),
            seed: pipeline.seed,
            simulated: pipeline.simulated,
            subjects: self
                .subjects
                .iter()
                .map(|&index| pipeline.subjects[index].clone())
                .collect(),
            chapters: pipeline.chapters.clone(),
            stages,
            left_out: pipeline.left_out.clone(),
            warnings: pipeline.warnings.clone(),
            tasks: records.into_values().collect(),
        })
    }

    /// Passes over files start before the tasks that would hash those files whole.
    fn rank(&self, task: usize) -> (bool, usize) {
        let op = &self.stage(task).op;
        (!(op.piecewise || op.view), task)
    }
}

/// The coordinator's state.
struct Board<'r, 'a> {
    job: &'r Job<'a>,
    store: &'r Store,
    hashes: &'r FileHashes,
    history: &'r History,
    observer: &'r dyn Observer,
    /// For each task, the tasks that read it.
    readers: Vec<Vec<usize>>,
    /// For each task, how many of its inputs are unfinished.
    waiting: Vec<usize>,
    /// Ordered by [`Job::rank`].
    ready: BTreeSet<(bool, usize)>,
    offers: Vec<Option<Offer<'a>>>,
    records: BTreeMap<usize, TaskRecord>,
    recipes: HashMap<usize, Recipe>,
    /// The tasks that met a damaged input in this round.
    damaged: HashSet<usize>,
}

/// A task on a worker.
struct Running {
    task: usize,
    signature: Hash,
    /// The files of a pass, which it may still be hashing.
    streaming: HashSet<PathBuf>,
    /// Tasks to reconsider when this one ends.
    parked: Vec<usize>,
}

impl<'r, 'a> Board<'r, 'a> {
    fn new(
        job: &'r Job<'a>,
        store: &'r Store,
        hashes: &'r FileHashes,
        history: &'r History,
        observer: &'r dyn Observer,
    ) -> Self {
        let mut readers = vec![Vec::new(); job.tasks.len()];
        for task in 0..job.tasks.len() {
            job.inputs_of(task)
                .into_iter()
                .for_each(|input| readers[input].push(task));
        }
        let (waiting, ready, offers, records, recipes) = Default::default();
        Self {
            job,
            store,
            hashes,
            history,
            observer,
            readers,
            waiting,
            ready,
            offers,
            records,
            recipes,
            damaged: HashSet::new(),
        }
    }

    fn round(&mut self, pool: &rayon::ThreadPool) {
        let Self {
            job,
            store,
            hashes,
            observer,
            ..
        } = *self;
        // Their failure was not their own, so they are tried again.
        for task in self.damaged.drain() {
            self.records.remove(&task);
        }
        self.offers = vec![None; job.tasks.len()];
        self.waiting = (0..job.tasks.len())
            .map(|task| job.inputs_of(task).len())
            .collect();
        self.ready = (0..job.tasks.len())
            .filter(|&task| self.waiting[task] == 0)
            .map(|task| job.rank(task))
            .collect();
        let (sender, receiver) = mpsc::channel();
        let mut running: Vec<Running> = Vec::new();
        pool.in_place_scope(|scope| {
            loop {
                while running.len() < pool.current_num_threads()
                    && let Some((_, task)) = self.ready.pop_first()
                {
                    let Some(call) = self.prepare(task) else {
                        continue;
                    };
                    // An equal task will be a hit once its twin ends. And a task that
                    // needs the hashes of new files lets the pass over them go first,
                    // so that the disk is read once.
                    let (signature, files) = (call.signature(), call.files());
                    let blocks = |other: &&mut Running| {
                        other.signature == signature
                            || files.iter().any(|&file| other.streaming.contains(file))
                    };
                    if let Some(other) = running.iter_mut().find(blocks) {
                        other.parked.push(task);
                        continue;
                    }
                    running.push(Running {
                        task,
                        signature,
                        streaming: files
                            .into_iter()
                            .filter(|_| call.stage.op.piecewise)
                            .map(PathBuf::from)
                            .collect(),
                        parked: Vec::new(),
                    });
                    let sender = sender.clone();
                    scope.spawn(move |_| {
                        let began = Instant::now();
                        let start = || observer.start(task, &call.stage.name, job.subject(task));
                        let result = fetch_or_compute(&call, store, hashes, start, &|fraction| {
                            observer.advance(task, fraction)
                        });
                        let _ = sender.send((task, call, result, began.elapsed().as_secs_f64()));
                    });
                }
                let Some(Ok((task, call, result, seconds))) =
                    (!running.is_empty()).then(|| receiver.recv())
                else {
                    break;
                };
                self.ready.extend(
                    running
                        .extract_if(.., |other| other.task == task)
                        .flat_map(|ended| ended.parked)
                        .map(|task| job.rank(task)),
                );
                self.conclude(task, &call, result, seconds);
            }
        });
    }

    /// The call to hand to a worker, unless the task needs none.
    fn prepare(&mut self, task: usize) -> Option<Call<'a>> {
        let failed_before = self
            .records
            .get(&task)
            .is_some_and(|record| record.status == Status::Failed);
        let stage = self.job.stage(task);
        let failure = Offer::Lacking(Lacking::after_failure(&stage.name));
        if failed_before {
            self.offer(task, failure);
            return None;
        }
        match self.job.bind(task, &self.offers) {
            Ok(call) if stage.op.view => self.offer(task, Offer::View(Arc::new(call))),
            Ok(call) => return Some(call),
            Err(lack) if lack.cause == Cause::NoFile => {
                self.record(task, self.blank(task, Status::Failed, Some(lack.reason)));
                self.offer(task, failure);
            }
            Err(lack) => {
                self.record(
                    task,
                    self.blank(task, Status::Skipped, Some(lack.reason.clone())),
                );
                self.offer(task, Offer::Lacking(lack));
            }
        }
        None
    }

    fn conclude(&mut self, task: usize, call: &Call<'a>, result: Result<Done>, seconds: f64) {
        let Done {
            recipe,
            entry,
            computed,
        } = match result {
            Ok(done) => done,
            Err(fault) => {
                let record = TaskRecord {
                    seconds,
                    ..self.blank(task, Status::Failed, Some(fault.to_string()))
                };
                if let Fault::Damaged = fault {
                    // Nothing may go on without this result, since the next
                    // round will have it.
                    self.damaged.insert(task);
                    self.records.insert(task, record);
                    return self.offer(
                        task,
                        Offer::Lacking(Lacking {
                            cause: Cause::Pending,
                            reason: fault.to_string(),
                        }),
                    );
                }
                self.record(task, record);
                return self.offer(
                    task,
                    Offer::Lacking(Lacking::after_failure(&call.stage.name)),
                );
            }
        };
        self.offer(task, entry.offer());
        let key = Some(recipe.key());
        if !computed
            && self
                .records
                .get(&task)
                .is_some_and(|earlier| earlier.key == key)
        {
            return;
        }
        let (status, reason) = match entry.skipped {
            Some(reason) => (Status::Skipped, Some(reason)),
            None if computed => (
                Status::Ran,
                Some(self.history.explain(call, self.job.subject(task), &recipe)),
            ),
            None => (Status::Cached, None),
        };
        let warnings = [call.notes.clone(), entry.warnings].concat();
        self.record(
            task,
            TaskRecord {
                key,
                seconds,
                warnings,
                outputs: entry.outputs,
                ..self.blank(task, status, reason)
            },
        );
        self.recipes.insert(task, recipe);
    }

    fn offer(&mut self, task: usize, offer: Offer<'a>) {
        self.offers[task] = Some(offer);
        for &reader in &self.readers[task] {
            self.waiting[reader] -= 1;
            if self.waiting[reader] == 0 {
                self.ready.insert(self.job.rank(reader));
            }
        }
    }

    fn blank(&self, task: usize, status: Status, reason: Option<String>) -> TaskRecord {
        let (stage, subject) = (
            self.job.stage(task).name.clone(),
            self.job.subject(task).map(String::from),
        );
        TaskRecord {
            stage,
            subject,
            status,
            reason,
            key: None,
            seconds: 0.0,
            warnings: Vec::new(),
            outputs: BTreeMap::new(),
        }
    }

    fn record(&mut self, task: usize, record: TaskRecord) {
        self.observer.finish(task, &record);
        self.records.insert(task, record);
    }

    /// Reads the chosen outputs of stages, every one of them.
    fn are_whole(&self, chosen: impl Fn(&str, &String) -> bool) -> bool {
        let outputs = self.records.values().flat_map(|record| {
            record
                .outputs
                .iter()
                .filter(|(name, _)| chosen(&record.stage, name))
        });
        outputs
            .filter(|(_, hash)| self.store.get(**hash).is_none())
            .count()
            == 0
    }

    /// A view runs inside its readers, so it shares their outcome.
    fn settle_views(&mut self) {
        for task in (0..self.job.tasks.len()).rev() {
            let Some(Offer::View(call)) = &self.offers[task] else {
                continue;
            };
            let reader = |status| {
                self.readers[task]
                    .iter()
                    .filter_map(|r| self.records.get(r))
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
                .then(|| call.recipe(self.hashes).ok())
                .flatten()
                .map(|recipe| recipe.key());
            self.record(
                task,
                TaskRecord {
                    key,
                    ..self.blank(task, status, reason)
                },
            );
        }
    }
}

fn run_id() -> String {
    let now = jiff::Timestamp::now();
    let suffix = Key::new("run")
        .text(&now.to_string())
        .number(std::process::id().into())
        .finish();
    format!(
        "{}-{}",
        now.strftime("%Y%m%dT%H%M%SZ"),
        &suffix.to_string()[..6]
    )
}
