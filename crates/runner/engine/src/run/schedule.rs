//! Runs a job's tasks on a thread pool, each as soon as its inputs exist.
//!
//! One coordinating thread decides what starts; workers never wait for one
//! another or for other processes, so ops are free to use the same pool for
//! their own loops.

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Once, mpsc};
use std::time::{Duration, Instant};

use epicycle_store::FileHashes;

use super::board::Board;
use super::execute::{Attempt, Effort, Outcome};
use super::memory::Budget;
use super::parts::{Followers, Party};
use super::pool::with_pool;
use super::{Call, Delegated, Duty, Job, Observer, Resources};
use crate::{Cancel, Hash, Result, Run, Store};

/// How often a task that another process is computing is asked after.
const POLL: Duration = Duration::from_millis(250);

impl Job<'_> {
    /// Brings every task up to date, but for those that
    /// have failed elsewhere. A task's failure is part of the record; only an
    /// unusable pool is an error.
    pub fn run(
        &self,
        store: &Store,
        resources: impl Into<Resources>,
        delegated: &Delegated,
        observer: &dyn Observer,
    ) -> Result<Run> {
        let run = self.run_until(store, resources, delegated, observer, &Cancel::new())?;
        Ok(run.expect("only a cancelled run has no record"))
    }

    /// The same as [`Self::run`], but gives no record if `cancel` stops it. Finished
    /// tasks and pieces stay in the cache, so the next run goes on from there.
    pub fn run_until(
        &self,
        store: &Store,
        resources: impl Into<Resources>,
        delegated: &Delegated,
        observer: &dyn Observer,
        cancel: &Cancel,
    ) -> Result<Option<Run>> {
        let Resources { threads, memory } = resources.into();
        with_pool(threads, |pool| {
            let scheduler = Scheduler::new(self, store, pool, memory, None, observer, cancel);
            self.run_on(&scheduler, delegated)
        })
    }

    fn run_on<'r>(&'r self, scheduler: &Scheduler<'r>, delegated: &'r Delegated) -> Option<Run> {
        let id = run_id();
        let Scheduler {
            store,
            observer,
            cancel,
            ..
        } = *scheduler;
        let mut board = Board::new(self, store, delegated, observer);
        let shown: HashMap<String, Vec<String>> = self
            .stage_records()
            .into_iter()
            .map(|stage| (stage.name, stage.shown))
            .collect();
        // Reading a damaged object removes it, so the next round recomputes it.
        for _ in 0..=self.stages.len() + 2 {
            observer.begin(self.tasks.len());
            scheduler.round(&mut board);
            if cancel.is_cancelled() {
                board.abandon(store);
                return None;
            }
            if !board.met_damage()
                && board.are_whole(store, |stage, output| shown[stage].contains(output))
            {
                break;
            }
            // Damage seldom comes alone.
            board.are_whole(store, |_, _| true);
        }
        let inputs = self
            .input_records(&scheduler.hashes, board.listings(), false)
            .into_iter()
            .flatten()
            .collect();
        scheduler.hashes.bundle();
        let pipeline = self.pipeline;
        let run = Some(Run {
            format: crate::runs::FORMAT,
            id,
            epicycle: env!("CARGO_PKG_VERSION").into(),
            name: pipeline.home.name.clone(),
            seed: pipeline.seed,
            simulated: pipeline.simulated,
            subjects: self.subject_names(),
            chapters: pipeline.chapters.clone(),
            stages: self.stage_records(),
            left_out: pipeline.left_out.clone(),
            warnings: pipeline.warnings.clone(),
            inputs,
            tasks: board.close(store, &scheduler.hashes),
        });
        // A late cancellation may have stopped the hashing of files that the record names.
        run.filter(|_| !cancel.is_cancelled())
    }

    /// Does one process's part, of which only `observer` is told. Says whether
    /// all that the part needed was there.
    pub fn work(
        &self,
        store: &Store,
        resources: impl Into<Resources>,
        duty: &Duty,
        delegated: &Delegated,
        observer: &dyn Observer,
    ) -> Result<bool> {
        let cancel = Cancel::new();
        let Resources { threads, memory } = resources.into();
        with_pool(threads, |pool| {
            let scheduler =
                Scheduler::new(self, store, pool, memory, Some(duty), observer, &cancel);
            let mut board = Board::new(self, store, delegated, observer);
            board.confine(self.needed_by(&duty.tasks));
            scheduler.round(&mut board);
            duty.tasks.iter().all(|&task| !board.lacked_input(task))
        })
    }
}

struct Scheduler<'r> {
    job: &'r Job<'r>,
    store: &'r Store,
    hashes: FileHashes,
    pool: &'r rayon::ThreadPool,
    budget: Budget,
    foreseen: Once,
    duty: Option<&'r Duty>,
    observer: &'r dyn Observer,
    cancel: &'r Cancel,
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

/// A task with its inputs.
type Bound<'r> = (usize, Arc<Call<'r>>);
/// That, its outcome and its seconds.
type Ended<'r> = (Bound<'r>, Outcome<'r>, f64);

impl<'r> Scheduler<'r> {
    fn new(
        job: &'r Job<'r>,
        store: &'r Store,
        pool: &'r rayon::ThreadPool,
        memory: Option<u64>,
        duty: Option<&'r Duty>,
        observer: &'r dyn Observer,
        cancel: &'r Cancel,
    ) -> Self {
        Self {
            job,
            store,
            hashes: job.file_hashes(store, cancel),
            pool,
            budget: Budget::new(memory),
            foreseen: Once::new(),
            duty,
            observer,
            cancel,
        }
    }

    fn round(&self, board: &mut Board<'r>) {
        board.reset();
        let (sender, receiver) = mpsc::channel();
        let (mut running, mut crowded): (Vec<Running>, _) = (Vec::new(), VecDeque::new());
        let (mut elsewhere, mut told, mut asked) = (Vec::new(), HashSet::new(), Instant::now());
        self.pool.in_place_scope(|scope| {
            loop {
                if asked.elapsed() >= POLL {
                    asked = Instant::now();
                    board.reconsider(elsewhere.drain(..));
                }
                while !self.cancel.is_cancelled()
                    && running.len() < self.pool.current_num_threads()
                    && let Some(first) = self.next(board, &mut crowded)
                {
                    let (party, sender) = (self.admit(first, board, &mut running), sender.clone());
                    scope.spawn(move |_| self.travel(&party, &|_, _| (), &sender));
                }
                if running.is_empty() && (elsewhere.is_empty() || self.cancel.is_cancelled()) {
                    break;
                }
                let Ok(((task, call), outcome, seconds)) = receiver.recv_timeout(POLL) else {
                    continue;
                };
                self.budget.release(task);
                board.reconsider(
                    running
                        .extract_if(.., |other| other.task == task)
                        .flat_map(|ended| ended.parked),
                );
                match outcome {
                    Outcome::Elsewhere => {
                        elsewhere.push(task);
                        if told.insert(task) {
                            self.observer.wait(&call.stage.name, self.job.subject(task));
                        }
                    }
                    Outcome::Crowded(bytes) => {
                        self.observer.defer(task);
                        crowded.push_back(((task, call), bytes));
                    }
                    outcome => board.conclude(task, &call, outcome, seconds),
                }
            }
        });
    }

    /// The next task for a worker. Nothing overtakes one that waits for memory,
    /// which could otherwise wait for ever.
    fn next(
        &self,
        board: &mut Board<'r>,
        crowded: &mut VecDeque<(Bound<'r>, u64)>,
    ) -> Option<Bound<'r>> {
        if let Some(&((task, _), bytes)) = crowded.front() {
            return Some(
                self.budget
                    .grant(task, bytes)
                    .then(|| crowded.pop_front())??
                    .0,
            );
        }
        loop {
            // Looking a task up takes less time than handing it to a worker.
            let (task, call) = board.next()?;
            match self.attempt(task, &call, Effort::Glance, &Party::alone()) {
                (done @ Outcome::Done(_), seconds) => board.conclude(task, &call, done, seconds),
                (Outcome::Cancelled, _) => return None,
                _ => {
                    let plan = || self.job.quick_plan(self.store, self.cancel);
                    self.foreseen.call_once(|| self.observer.foresee(&plan));
                    return Some((task, Arc::new(call)));
                }
            }
        }
    }

    /// Notes a task as running, with the passes that share its files, and lists
    /// them. The list is empty if it has to wait for another task.
    fn admit(
        &self,
        (task, call): Bound<'r>,
        board: &mut Board<'r>,
        running: &mut Vec<Running>,
    ) -> Vec<Bound<'r>> {
        // An equal task will be a hit once its twin ends. And a task that needs the
        // hashes of new files lets the pass over them go first, so that the disk is
        // read once.
        let (own, files) = (Running::new(task, &call), call.files());
        let blocks =
            |other: &&mut Running| other.signature == own.signature || other.streams_any(&files);
        if let Some(other) = running.iter_mut().find(blocks) {
            self.budget.release(task);
            other.parked.push(task);
            return Vec::new();
        }
        let mut party = vec![(task, call.clone())];
        if self.duty.is_none() && !own.streaming.is_empty() {
            let mut signatures = HashSet::from([own.signature]);
            let beside = board.passes_beside(task, |other| {
                own.streams_any(&other.files()) && signatures.insert(other.signature())
            });
            for (task, call) in beside {
                running.push(Running::new(task, &call));
                party.push((task, Arc::new(call)));
            }
        }
        running.push(own);
        party
    }

    /// Runs the first of a party, and the rest inside it or else after it.
    fn travel(
        &self,
        party: &[Bound<'r>],
        followers: Followers<'_>,
        ended: &mpsc::Sender<Ended<'r>>,
    ) {
        let Some((first @ (task, call), rest)) = party.split_first() else {
            return;
        };
        let begun = AtomicBool::new(false);
        let later = |followers: Followers<'_>| {
            if !begun.swap(true, Ordering::Relaxed) {
                self.travel(rest, followers, ended);
            }
        };
        let (outcome, seconds) = self.attempt(
            *task,
            call,
            self.effort(*task),
            &Party::new(followers, &later),
        );
        let _ = ended.send((first.clone(), outcome, seconds));
        later(followers);
    }

    fn attempt(
        &self,
        task: usize,
        call: &Call<'r>,
        effort: Effort,
        party: &Party<'_>,
    ) -> (Outcome<'r>, f64) {
        let (began, observer, budget) = (Instant::now(), self.observer, &self.budget);
        // An op may learn that it needs more than its inputs suggested.
        let worth_telling = AtomicU64::new(budget.limit);
        let grant = |bytes| {
            let granted = budget.grant(task, bytes);
            if granted && bytes > worth_telling.load(Ordering::Relaxed) {
                worth_telling.store(bytes.saturating_add(bytes / 4), Ordering::Relaxed);
                observer.exceed(task, bytes, budget.limit);
            }
            granted
        };
        let outcome = Attempt {
            call,
            store: self.store,
            hashes: &self.hashes,
            cancel: self.cancel,
            effort,
            start: &|| observer.start(task, &call.stage.name, self.job.subject(task)),
            progress: &|fraction| observer.advance(task, fraction),
            grant: &grant,
            party,
            streamed: self.job.pipeline.timeline,
        }
        .make();
        (outcome, party.own_seconds(began))
    }

    fn effort(&self, task: usize) -> Effort {
        match self.duty {
            Some(duty) if !duty.tasks.contains(&task) => Effort::Nothing,
            Some(&Duty {
                share: Some((index, of)),
                ..
            }) => Effort::Share(index, of),
            _ => Effort::Compute,
        }
    }
}

impl Running {
    fn new(task: usize, call: &Call<'_>) -> Self {
        let files = call.files().into_iter().filter(|_| call.stage.op.piecewise);
        Self {
            task,
            signature: call.signature(),
            streaming: files.map(PathBuf::from).collect(),
            parked: Vec::new(),
        }
    }

    fn streams_any(&self, files: &[&Path]) -> bool {
        files.iter().any(|&file| self.streaming.contains(file))
    }
}

fn run_id() -> String {
    let now = jiff::Timestamp::now();
    format!(
        "{}-{}",
        now.strftime("%Y%m%dT%H%M%SZ"),
        &Hash::unique().to_string()[..6]
    )
}
