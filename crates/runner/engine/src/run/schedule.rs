//! Runs a job's tasks on a thread pool, each as soon as its inputs exist.
//!
//! One coordinating thread decides what starts; workers never wait for one
//! another or for other processes, so ops are free to use the same pool for
//! their own loops.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Once, mpsc};
use std::time::{Duration, Instant};

use epicycle_store::FileHashes;
use tracing::{Level, Span};

use super::call::Call;
use super::delegate::Assignment;
use super::execute::{Attempt, Mode, Outcome};
use super::history::History;
use super::job::Job;
use super::memory::Budget;
use super::observer::Observer;
use super::parts::{Followers, PassGroup};
use super::state::RunState;
use super::timing::rounded;
use crate::sync::lock;
use crate::{Cancel, Hash, Store};

/// How often a task that another run has claimed is tried again.
const POLL: Duration = Duration::from_millis(250);

/// What the coordinating thread and the workers of one run share.
pub(super) struct Scheduler<'r> {
    pub(super) job: &'r Job<'r>,
    pub(super) store: &'r Store,
    pub(super) hashes: FileHashes,
    pub(super) history: Mutex<History<'r>>,
    pub(super) budget: Budget,
    /// The number of threads that the run may use.
    pub(super) threads: usize,
    /// Makes sure that [`Observer::foresee`] is called only once.
    pub(super) foreseen: Once,
    /// The tasks to compute, if this process does only a part of the job.
    pub(super) assignment: Option<&'r Assignment>,
    pub(super) observer: &'r dyn Observer,
    pub(super) cancel: &'r Cancel,
    /// The run's span, which is the parent of every task's.
    pub(super) span: Span,
}

/// A task on a worker.
struct Running {
    task: usize,
    signature: Hash,
    /// The files of a pass, which it may still be hashing.
    streaming: HashSet<PathBuf>,
    /// The tasks to queue again when this one ends.
    blocked: Vec<usize>,
}

/// A task's index, and its call.
type Ready<'r> = (usize, Arc<Call<'r>>);
/// The finished task, its outcome, and its run time in seconds.
type Ended<'r> = (Ready<'r>, Outcome<'r>, f64);

impl<'r> Scheduler<'r> {
    /// Gives every task an outcome, unless the run is cancelled. Even then, it returns
    /// only when no task is running.
    pub(super) fn round(&self, pool: &rayon::ThreadPool, state: &mut RunState<'_, 'r>) {
        state.reset();
        let (sender, receiver) = mpsc::channel();
        let (mut running, mut needing_memory): (Vec<Running>, _) = (Vec::new(), VecDeque::new());
        let (mut claimed, mut told, mut asked) = (Vec::new(), HashSet::new(), Instant::now());
        pool.in_place_scope(|scope| {
            loop {
                if asked.elapsed() >= POLL {
                    asked = Instant::now();
                    state.enqueue(claimed.drain(..));
                }
                while !self.cancel.is_cancelled()
                    && running.len() < pool.current_num_threads()
                    && let Some(first) = self.next(state, &mut needing_memory)
                {
                    let (group, sender) =
                        (self.start_group(first, state, &mut running), sender.clone());
                    scope.spawn(move |_| self.run_group(&group, &|_, _| (), &sender));
                }
                if running.is_empty() && (claimed.is_empty() || self.cancel.is_cancelled()) {
                    break;
                }
                let Ok(((task, call), outcome, seconds)) = receiver.recv_timeout(POLL) else {
                    continue;
                };
                self.budget.release(task);
                state.enqueue(
                    running
                        .extract_if(.., |other| other.task == task)
                        .flat_map(|ended| ended.blocked),
                );
                match outcome {
                    Outcome::Claimed => {
                        claimed.push(task);
                        if told.insert(task) {
                            self.observer.wait(&call.stage.name, self.job.subject(task));
                        }
                    }
                    Outcome::NeedsMemory(bytes) => {
                        self.observer.defer(task);
                        needing_memory.push_back(((task, call), bytes));
                    }
                    outcome => state.conclude(task, &call, outcome, seconds),
                }
            }
        });
    }

    /// The next task for a worker. No task overtakes a task that waits for memory,
    /// which could otherwise wait for ever.
    fn next(
        &self,
        state: &mut RunState<'_, 'r>,
        needing_memory: &mut VecDeque<(Ready<'r>, u64)>,
    ) -> Option<Ready<'r>> {
        if let Some(&((task, _), bytes)) = needing_memory.front() {
            let granted = self.budget.grant(task, bytes);
            return granted.then(|| needing_memory.pop_front().map(|(ready, _)| ready))?;
        }
        loop {
            // Looking a task up takes less time than handing it to a worker.
            let (task, call) = state.next()?;
            match self.attempt(task, &call, Mode::QuickLookup, &PassGroup::alone()) {
                (done @ Outcome::Done(_), seconds) => state.conclude(task, &call, done, seconds),
                (Outcome::Cancelled, _) => return None,
                _ => {
                    let plan = || self.job.quick_plan(self.store, self.threads, self.cancel);
                    self.foreseen.call_once(|| self.observer.foresee(&plan));
                    return Some((task, Arc::new(call)));
                }
            }
        }
    }

    /// Marks a task as running, together with the other passes over its files, and gives
    /// that group. The group is empty if the task has to wait for another.
    fn start_group(
        &self,
        (task, call): Ready<'r>,
        state: &mut RunState<'_, 'r>,
        running: &mut Vec<Running>,
    ) -> Vec<Ready<'r>> {
        // A task waits for a running task with the same signature, whose result it will
        // then find in the cache. It also waits for a pass over its files, which hashes
        // them as it goes, so that the disk is read once.
        let (own, files) = (Running::new(task, &call), call.files());
        let blocks =
            |other: &&mut Running| other.signature == own.signature || other.streams_any(&files);
        if let Some(other) = running.iter_mut().find(blocks) {
            self.budget.release(task);
            other.blocked.push(task);
            return Vec::new();
        }
        let mut group = vec![(task, call.clone())];
        if self.assignment.is_none() && !own.streaming.is_empty() {
            let mut signatures = HashSet::from([own.signature]);
            let beside = state.passes_beside(task, |other| {
                own.streams_any(&other.files()) && signatures.insert(other.signature())
            });
            for (task, call) in beside {
                running.push(Running::new(task, &call));
                group.push((task, Arc::new(call)));
            }
        }
        running.push(own);
        group
    }

    /// Runs the first task of a group. The others run inside it if it reaches its parts,
    /// and otherwise after it.
    fn run_group(
        &self,
        group: &[Ready<'r>],
        followers: Followers<'_>,
        ended: &mpsc::Sender<Ended<'r>>,
    ) {
        let Some((first @ (task, call), rest)) = group.split_first() else {
            return;
        };
        let begun = AtomicBool::new(false);
        let later = |followers: Followers<'_>| {
            if !begun.swap(true, Ordering::Relaxed) {
                self.run_group(rest, followers, ended);
            }
        };
        let (outcome, seconds) = self.attempt(
            *task,
            call,
            self.mode(*task),
            &PassGroup::new(followers, &later),
        );
        let _ = ended.send((first.clone(), outcome, seconds));
        later(followers);
    }

    /// Makes one attempt at a task, and gives its outcome with its seconds.
    fn attempt(
        &self,
        task: usize,
        call: &Call<'r>,
        mode: Mode,
        group: &PassGroup<'_>,
    ) -> (Outcome<'r>, f64) {
        let (began, observer, budget) = (Instant::now(), self.observer, &self.budget);
        let (stage, subject) = (call.stage.name.as_str(), self.job.subject(task));
        // The parent is explicit, because this thread may be in the middle of another task.
        let span = tracing::info_span!(parent: &self.span, "task", stage, subject);
        let _entered = span.enter();
        // An op may ask for more memory again and again, so only a large rise is reported.
        let reported = AtomicU64::new(budget.limit);
        let grant = |bytes| {
            let granted = budget.grant(task, bytes);
            if granted && bytes > reported.load(Ordering::Relaxed) {
                reported.store(bytes.saturating_add(bytes / 4), Ordering::Relaxed);
                observer.exceed(task, bytes, budget.limit);
            }
            granted
        };
        let started = AtomicBool::new(false);
        let outcome = Attempt {
            call,
            store: self.store,
            hashes: &self.hashes,
            cancel: self.cancel,
            mode,
            span: &span,
            start: &|key_parts| {
                started.store(true, Ordering::Relaxed);
                if tracing::enabled!(Level::INFO) {
                    let reason = lock(&self.history).explain(task, call, key_parts);
                    tracing::info!("not in the cache: {reason}");
                }
                observer.start(task, stage, subject);
            },
            progress: &|fraction| observer.advance(task, fraction),
            grant: &grant,
            group,
            streamed: self.job.pipeline.timeline,
        }
        .run();
        let seconds = group.own_seconds(began);
        log_outcome(&outcome, started.into_inner(), rounded(seconds));
        (outcome, seconds)
    }

    fn mode(&self, task: usize) -> Mode {
        match self.assignment {
            Some(assignment) if !assignment.tasks.contains(&task) => Mode::Lookup,
            Some(&Assignment {
                share: Some((index, of)),
                ..
            }) => Mode::Share(index, of),
            _ => Mode::Compute,
        }
    }
}

/// Logs how an attempt ended. It has `started` if it did more than look the task up.
fn log_outcome(outcome: &Outcome<'_>, started: bool, seconds: f64) {
    match outcome {
        Outcome::Done(done) if done.computed => tracing::info!(seconds, "computed"),
        Outcome::Done(_) if started => tracing::info!(seconds, "found in the cache after all"),
        Outcome::Done(done) => tracing::debug!(key = %done.key.short(), "found in the cache"),
        Outcome::Failed(..) => tracing::info!(seconds, "failed"),
        Outcome::NeedsMemory(bytes) => tracing::info!(bytes, "waiting for memory"),
        Outcome::Claimed => tracing::debug!("waiting for another run that is computing it"),
        Outcome::NotCached if started => tracing::info!(seconds, "finished its share"),
        Outcome::Cancelled if started => tracing::info!(seconds, "cancelled"),
        Outcome::NotCached | Outcome::Cancelled => {}
    }
}

impl Running {
    fn new(task: usize, call: &Call<'_>) -> Self {
        let files = call.files().into_iter().filter(|_| call.stage.op.piecewise);
        Self {
            task,
            signature: call.signature(),
            streaming: files.map(PathBuf::from).collect(),
            blocked: Vec::new(),
        }
    }

    fn streams_any(&self, files: &[&Path]) -> bool {
        files.iter().any(|&file| self.streaming.contains(file))
    }
}
