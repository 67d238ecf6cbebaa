//! What a run would do, found without running anything.

use std::collections::BTreeMap;
use std::sync::Arc;

use epicycle_store::FileHashes;
use rayon::ThreadPool;
use rayon::prelude::*;
use serde::Serialize;

use super::call::Call;
use super::entry::CacheEntry;
use super::history::{History, NEW_FILES};
use super::job::{Job, Task};
use super::key::KeyParts;
use super::pool::with_pool;
use super::upstream::{Cause, Missing, Produced, Upstream};
use crate::{Cancel, Hash, LeftOut, Store};

/// The most bytes of new files that a plan hashes for one task. Hashing shows that the
/// results of a copied study are cached, but a plan must not spend hours on terabytes.
pub(super) const MAX_HASHED_BYTES: u64 = 4 << 30;
/// The fewest cache lookups that are worth handing to another thread.
const BATCH: usize = 16;

/// What a run would do.
#[derive(Debug, Serialize)]
pub struct Plan {
    /// Its tasks. Views, which run inside others, appear only if they will fail.
    pub tasks: Vec<Planned>,
    /// The stages that lack an input in this pipeline.
    pub left_out: Vec<LeftOut>,
}

/// One task in a plan.
#[derive(Clone, Debug, Serialize)]
pub struct Planned {
    /// The stage's name.
    pub stage: String,
    /// The subject; none for a cohort task.
    pub subject: Option<String>,
    /// What will become of it.
    pub status: Forecast,
    /// The reason for its status.
    pub reason: Option<String>,
    /// Its cache key, if its inputs are known.
    pub key: Option<Hash>,
    /// The seconds that it would take, judged by earlier runs of this study.
    pub estimate_s: Option<f64>,
    /// The root causes of its running, if it will or may.
    pub causes: Vec<String>,
    #[serde(skip)]
    pub(super) task: usize,
    /// Whether all its inputs exist.
    #[serde(skip)]
    pub(super) ready: bool,
    /// The size of its files in bytes.
    #[serde(skip)]
    pub(super) bytes: u64,
}

/// What will become of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Forecast {
    /// Its result is in the cache.
    Cached,
    /// It is new or has changed.
    WillRun,
    /// It runs unless the tasks before it give the bytes that they gave before.
    MayRun,
    /// It lacks an input, or does not apply.
    Skipped,
    /// A file that it needs cannot be read.
    WillFail,
}

/// What can be learnt of a task without changing the history, and so in parallel.
enum Inspection<'a> {
    Missing(Missing),
    View(Arc<Call<'a>>),
    /// The subjects whose files it cannot find, and what the cache says.
    Call(Vec<(&'a str, String)>, std::io::Result<Lookup<'a>>),
}

/// What the cache says of a call.
struct Lookup<'a> {
    /// The size of the call's files in bytes.
    bytes: u64,
    /// The key and any cached result, or the number of bytes if they were too many to hash.
    found: Result<(Hash, Option<CacheEntry>), u64>,
    /// The call and the parts of its key, if those differ from the task's last run.
    changed: Option<Box<(Call<'a>, KeyParts<'a>)>>,
}

impl<'a> Job<'a> {
    /// Says what is cached, will run or may run, and why.
    pub fn plan(&self, store: &Store) -> Plan {
        self.plan_until(store, 0, &Cancel::new())
            .expect("only a cancelled plan is missing")
    }

    /// The same as [`Self::plan`], but it uses at most `threads` threads, where 0 means one for
    /// each core, and it gives nothing if `cancel` stops it.
    pub fn plan_until(&self, store: &Store, threads: usize, cancel: &Cancel) -> Option<Plan> {
        let history = History::load(self, store);
        self.plan_with(
            store,
            history,
            &BTreeMap::new(),
            MAX_HASHED_BYTES,
            threads,
            cancel,
        )
    }

    /// A plan that hashes only small files. There is none unless the study has run before.
    pub(super) fn quick_plan(
        &self,
        store: &Store,
        threads: usize,
        cancel: &Cancel,
    ) -> Option<Plan> {
        let history = Some(History::load(self, store)).filter(|history| !history.is_empty())?;
        self.plan_with(store, history, &BTreeMap::new(), 16 << 20, threads, cancel)
    }

    /// Takes the `failed` tasks as failed, and hashes at most `max_hashed` bytes for a task.
    pub(super) fn plan_with<'r>(
        &'r self,
        store: &Store,
        mut history: History<'r>,
        failed: &BTreeMap<usize, String>,
        max_hashed: u64,
        threads: usize,
        cancel: &Cancel,
    ) -> Option<Plan> {
        let hashes = self.file_hashes(store, cancel);
        let mut plan_on =
            |pool: Option<&_>| self.plan_on(pool, store, &hashes, &mut history, failed, max_hashed);
        // A plan may be for more threads than this machine has cores.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let plan = match threads.min(cores) {
            1 => plan_on(None),
            // A plan can do without threads if the system refuses them.
            threads => {
                with_pool(threads, |pool| plan_on(Some(pool))).unwrap_or_else(|_| plan_on(None))
            }
        };
        (!cancel.is_cancelled()).then_some(plan)
    }

    fn plan_on<'r>(
        &'r self,
        pool: Option<&ThreadPool>,
        store: &Store,
        hashes: &FileHashes,
        history: &mut History<'r>,
        failed: &BTreeMap<usize, String>,
        max_hashed: u64,
    ) -> Plan {
        let mut upstream = Upstream::default();
        upstream.produced.resize(self.tasks.len(), None);
        let (mut tasks, mut ahead) = (Vec::new(), Vec::new().into_iter());
        for task in 0..self.tasks.len() {
            let stage = self.stage(task);
            // The tasks of a stage do not read one another, so they are looked up together.
            if ahead.len() == 0 {
                let of_stage = |other: &&Task| other.stage == self.tasks[task].stage;
                let count = self.tasks[task..].iter().take_while(of_stage).count();
                let look = |task: usize| {
                    (!failed.contains_key(&task)).then(|| match self.bind(task, &upstream) {
                        Err(missing) => Inspection::Missing(missing),
                        Ok(call) if stage.op.view => Inspection::View(Arc::new(call)),
                        Ok(mut call) => {
                            let unfound = std::mem::take(&mut call.unfound);
                            let is_known = |key_parts: &_| history.knows(task, key_parts);
                            let lookup = Lookup::of(call, store, hashes, max_hashed, is_known);
                            Inspection::Call(unfound, lookup)
                        }
                    })
                };
                let all = task..task + count;
                let found: Vec<_> = match pool.filter(|_| count >= 2 * BATCH) {
                    Some(pool) => {
                        pool.install(|| all.into_par_iter().with_min_len(BATCH).map(look).collect())
                    }
                    None => all.map(look).collect(),
                };
                ahead = found.into_iter();
            }
            let mut planned = Planned {
                stage: stage.name.clone(),
                subject: self.subject(task).map(String::from),
                status: Forecast::WillFail,
                reason: failed.get(&task).cloned(),
                key: None,
                estimate_s: None,
                causes: Vec::new(),
                task,
                ready: false,
                bytes: 0,
            };
            upstream.produced[task] = match ahead.next().flatten() {
                None => None,
                Some(Inspection::View(call)) => Some(Produced::View(call)),
                Some(Inspection::Call(unfound, lookup)) => {
                    tasks.extend(unfound.into_iter().map(|(subject, reason)| Planned {
                        subject: Some(subject.into()),
                        reason: Some(reason),
                        ..planned.clone()
                    }));
                    match lookup.map(|lookup| planned.set_from_lookup(lookup, history)) {
                        Ok(entry) => entry.as_ref().map(CacheEntry::produced),
                        Err(error) => {
                            planned.reason = Some(error.to_string());
                            None
                        }
                    }
                }
                Some(Inspection::Missing(missing)) => {
                    let is_awaited = |input: &usize| matches!(&upstream.produced[*input], Some(Produced::Missing(missing)) if missing.cause == Cause::Pending);
                    let awaited: Vec<usize> = self
                        .inputs_of(task)
                        .into_iter()
                        .filter(is_awaited)
                        .collect();
                    planned.set_from_missing(missing, &awaited, history)
                }
            };
            upstream.produced[task].get_or_insert_with(|| {
                Produced::Missing(match planned.status {
                    Forecast::WillFail => Missing {
                        cause: Cause::Failed,
                        reason: format!("`{}` will fail", stage.name),
                    },
                    _ => Missing {
                        cause: Cause::Pending,
                        reason: format!("if `{}` gives a new result", stage.name),
                    },
                })
            });
            if planned.is_work() {
                planned.estimate_s = history.estimate(task);
                planned.causes = history.causes(task).to_vec();
            }
            if !stage.op.view || planned.status == Forecast::WillFail && planned.reason.is_some() {
                tasks.push(planned);
            }
        }
        Plan {
            tasks,
            left_out: self.pipeline.left_out.clone(),
        }
    }
}

impl Plan {
    /// The seconds that its tasks of these statuses would take on `threads`
    /// threads, and how many of them have never been timed.
    pub fn estimate_s(&self, statuses: &[Forecast], threads: usize) -> (f64, usize) {
        let chosen = || {
            self.tasks
                .iter()
                .filter(|task| statuses.contains(&task.status))
        };
        let times = || chosen().filter_map(|task| task.estimate_s);
        let seconds = times().fold(times().sum::<f64>() / threads as f64, f64::max);
        (seconds, chosen().count() - times().count())
    }
}

impl<'a> Lookup<'a> {
    fn of(
        call: Call<'a>,
        store: &Store,
        hashes: &FileHashes,
        max_hashed: u64,
        is_known: impl Fn(&KeyParts<'a>) -> bool,
    ) -> std::io::Result<Self> {
        let (mut bytes, mut unread) = (0, 0);
        for path in call.files() {
            let (size, is_hashed) = (hashes.size(path)?, hashes.is_known(path)?);
            bytes += size;
            unread += if is_hashed { 0 } else { size };
        }
        let (found, changed) = if unread > max_hashed {
            (Err(unread), None)
        } else {
            let key_parts = call.key_parts(hashes)?;
            let key = key_parts.key();
            let changed = (!is_known(&key_parts)).then(|| Box::new((call, key_parts)));
            (Ok((key, CacheEntry::find(key, store))), changed)
        };
        Ok(Self {
            bytes,
            found,
            changed,
        })
    }
}

impl Planned {
    /// The reason and the cause of a task that its study has never run.
    pub const NOT_RUN_BEFORE: &str = super::history::NEW;

    /// Whether it will or may run.
    pub fn is_work(&self) -> bool {
        matches!(self.status, Forecast::WillRun | Forecast::MayRun)
    }

    /// Sets the status of a task whose inputs exist, and gives its cached result.
    fn set_from_lookup<'r>(
        &mut self,
        lookup: Lookup<'r>,
        history: &mut History<'r>,
    ) -> Option<CacheEntry> {
        (self.ready, self.bytes) = (true, lookup.bytes);
        let (key, entry) = match lookup.found {
            Ok(found) => found,
            Err(unread) => {
                let reason = format!(
                    "{:.1} GB of its files are new to this cache; pieces computed before are reused",
                    unread as f64 / 1e9
                );
                history.note_cause(self.task, NEW_FILES);
                (self.status, self.reason) = (Forecast::WillRun, Some(reason));
                return None;
            }
        };
        if let Some((call, key_parts)) = lookup.changed.as_deref() {
            history.note(self.task, call, key_parts, None);
        }
        self.key = Some(key);
        (self.status, self.reason) = match entry.as_ref().map(|entry| entry.skipped.clone()) {
            Some(None) => (Forecast::Cached, None),
            Some(skipped) => (Forecast::Skipped, skipped),
            None => (Forecast::WillRun, Some(history.reason(self.task))),
        };
        entry
    }

    /// Sets the status of a task that lacks an input. If the task is skipped, this gives
    /// what its readers are told.
    fn set_from_missing<'a>(
        &mut self,
        missing: Missing,
        awaited: &[usize],
        history: &mut History<'_>,
    ) -> Option<Produced<'a>> {
        let mut produced = None;
        (self.status, self.reason) = match missing.cause {
            Cause::NoFile => (Forecast::WillFail, Some(missing.reason)),
            Cause::Pending if history.note_waiting(self.task, awaited) => {
                (Forecast::WillRun, Some(history.reason(self.task)))
            }
            Cause::Pending if history.causes(self.task).is_empty() => {
                (Forecast::MayRun, Some(missing.reason))
            }
            Cause::Pending => (
                Forecast::MayRun,
                Some(format!(
                    "{} ({})",
                    missing.reason,
                    history.reason(self.task)
                )),
            ),
            _ => {
                produced = Some(Produced::Missing(missing.clone()));
                (Forecast::Skipped, Some(missing.reason))
            }
        };
        produced
    }
}
