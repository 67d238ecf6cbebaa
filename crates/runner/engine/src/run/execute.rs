//! One task: find it in the cache, or compute and store it.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use epicycle_store::FileHashes;

use super::call::{Call, Link};
use super::computed::Computed;
use super::entry::CacheEntry;
use super::host::{TaskState, run_op};
use super::key::KeyParts;
use super::parts::PassGroup;
use crate::sync::lock;
use crate::{Cancel, Fault, Hash, Input, Port, Result, Store};

/// The bytes that every task is assumed to need besides the memory for its values.
const OVERHEAD: u64 = 32 << 20;

/// How long a script's version probe stays valid before it is run again.
const PROBE_LIFETIME: Duration = Duration::from_millis(50);

/// How much an attempt does about a task.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// Computes the task if it is not in the cache.
    Compute,
    /// Computes one share of its pieces. It holds the share's index, and the number of shares.
    Share(usize, usize),
    /// Only looks the task up in the cache.
    Lookup,
    /// Looks the task up only if no file has to be hashed for that.
    QuickLookup,
}

/// How an attempt at a task ended.
pub(super) enum Outcome<'r> {
    Done(Box<Done<'r>>),
    /// Another run is computing the task.
    Claimed,
    /// The task is not in the cache, and the mode does not allow finishing it.
    NotCached,
    /// The run was cancelled before the task had a result.
    Cancelled,
    /// The task needs this many bytes of memory, which other tasks hold.
    NeedsMemory(u64),
    /// The error, and what the task's program printed.
    Failed(Fault, Option<String>),
}

/// The result of a task.
pub(super) struct Done<'r> {
    pub(super) key: Hash,
    pub(super) key_parts: KeyParts<'r>,
    pub(super) entry: CacheEntry,
    /// False if the result, or every piece of it, was in the cache.
    pub(super) computed: bool,
}

/// One attempt at a task. A task that is claimed or needs memory gets another.
pub(super) struct Attempt<'a, 'r> {
    pub(super) call: &'a Call<'r>,
    pub(super) store: &'a Store,
    pub(super) hashes: &'a FileHashes,
    pub(super) cancel: &'a Cancel,
    pub(super) mode: Mode,
    /// The task's span, under which its pieces log.
    pub(super) span: &'a tracing::Span,
    /// Called before any computing, with the parts of the key if they are known yet.
    pub(super) start: &'a dyn Fn(Option<&KeyParts<'r>>),
    pub(super) progress: &'a (dyn Fn(f64) + Sync),
    /// Asks whether the task may use this many bytes of memory.
    pub(super) grant: &'a (dyn Fn(u64) -> bool + Sync),
    pub(super) group: &'a PassGroup<'a>,
    /// The kind of files that are streamed, never held.
    pub(super) streamed: Option<&'a str>,
}

impl<'r> Attempt<'_, 'r> {
    pub(super) fn run(&self) -> Outcome<'r> {
        if self.cancel.is_cancelled() {
            return Outcome::Cancelled;
        }
        let (refused, grant) = (AtomicU64::new(0), self.grant);
        let reserve = |bytes: u64| {
            let bytes = bytes.saturating_add(OVERHEAD);
            if grant(bytes) {
                return Ok(());
            }
            refused.fetch_max(bytes, Ordering::Relaxed);
            Err(Fault::Failed("there is no memory for it yet".into()))
        };
        let shared = TaskState {
            group: self.group,
            cancel: self.cancel,
            interrupted: false.into(),
            span: self.span.clone(),
            reserve: &reserve,
            store: self.store,
            hashes: self.hashes,
            progress: self.progress,
            warnings: Default::default(),
            computed_a_piece: false.into(),
            pieces: Default::default(),
            log: Default::default(),
            share: match self.mode {
                Mode::Share(index, of) => Some((index, of)),
                _ => None,
            },
        };
        // Readers run while a key is made, so this catches their panics too.
        let outcome = catch_unwind(AssertUnwindSafe(|| self.fetch_or_compute(&shared)))
            .unwrap_or_else(|panic| {
                if panic.is::<epicycle_op::Cancelled>() && self.cancel.is_cancelled() {
                    return Ok(Outcome::Cancelled);
                }
                let hint = "this is a bug in Epicycle; please report it";
                Err(self.call.stage.op.explain_panic(&*panic, hint).into())
            });
        match (outcome, refused.load(Ordering::Relaxed)) {
            // Cancelling causes errors of its own: hashing stops, and Ctrl-C kills scripts.
            (Err(_), _) if self.cancel.is_cancelled() => Outcome::Cancelled,
            (Ok(Outcome::NotCached) | Err(_), bytes @ 1..) => Outcome::NeedsMemory(bytes),
            (Ok(outcome), _) => outcome,
            (Err(fault), _) => Outcome::Failed(fault, lock(&shared.log).take()),
        }
    }

    fn fetch_or_compute(&self, shared: &TaskState<'_>) -> Result<Outcome<'r>> {
        let Self {
            call,
            store,
            hashes,
            mode,
            ..
        } = *self;
        let files = call.files();
        let mut all_known = true;
        for path in &files {
            all_known &= hashes.is_known(path)?;
        }
        if mode == Mode::QuickLookup && !all_known {
            return Ok(Outcome::NotCached);
        }
        // A pass over new files hashes them as it goes, and learns its key at the end.
        let key_first = all_known || !call.stage.op.piecewise || mode == Mode::Lookup;
        let make_key = || {
            call.key_parts(hashes)
                .map(|key_parts| (key_parts.key(), key_parts))
        };
        let known_key = key_first.then(make_key).transpose()?;
        let done = |(key, key_parts), entry, computed| {
            Ok(Outcome::Done(Box::new(Done {
                key,
                key_parts,
                entry,
                computed,
            })))
        };
        let key = known_key.as_ref().map(|&(key, _)| key);
        let cached = || CacheEntry::find(key?, store);
        if let Some(entry) = cached() {
            return done(known_key.map_or_else(make_key, Ok)?, entry, false);
        }
        let start = || (self.start)(known_key.as_ref().map(|(_, key_parts)| key_parts));
        match mode {
            Mode::Compute => {}
            Mode::Lookup | Mode::QuickLookup => return Ok(Outcome::NotCached),
            Mode::Share(..) => {
                start();
                // The job that later finishes the task will meet any error again, and report it.
                let _ = self.reserve(shared).and_then(|()| run_op(call, shared));
                return Ok(Outcome::NotCached);
            }
        }

        // Another run that has not hashed the files yet knows the task only by its
        // signature, so a pass is claimed under both names.
        let mut names = Vec::from_iter(key);
        names.extend((call.stage.op.piecewise && !files.is_empty()).then(|| call.signature()));
        let Some(_claims) = names
            .into_iter()
            .map(|name| store.claim(name))
            .collect::<Option<Vec<_>>>()
        else {
            return Ok(Outcome::Claimed);
        };
        if let Some(entry) = cached() {
            return done(known_key.map_or_else(make_key, Ok)?, entry, false);
        }
        start();
        let began = Instant::now();
        let result = self.reserve(shared).and_then(|()| self.compute(shared));
        shared.stop_if_interrupted();
        // A changed file is reported before the op's own error, which it may have caused.
        files
            .iter()
            .try_for_each(|path| hashes.check_unchanged(path))?;
        let outcome = Computed::from_result(result)?;
        let (key, key_parts) = known_key.map_or_else(make_key, Ok)?;
        if let Some(entry) = CacheEntry::find(key, store) {
            let computed = key_first || shared.computed_a_piece.load(Ordering::Relaxed);
            return done((key, key_parts), entry, computed);
        }

        let store = &store.for_work_of(began.elapsed());
        let entry = outcome.store(store, shared, || self.group.own_seconds(began))?;
        let stored = store.put_record(key, serde_json::to_vec(&entry)?, |earlier| {
            CacheEntry::usable(earlier, store).is_some()
        })?;
        done((key, key_parts), serde_json::from_slice(&stored)?, true)
    }

    /// Asks for the memory that the op declares for inputs of this size.
    fn reserve(&self, shared: &TaskState<'_>) -> Result<()> {
        let is_held = |kind: &str| kind != Port::ANY_KIND && Some(kind) != self.streamed;
        let size = |link: &Link<'_>| match link {
            Link::Stored(hash) => self.store.size(*hash),
            Link::Files(source, files) if is_held(&source.kind) => files
                .iter()
                .filter_map(|file| self.hashes.size(&file.path).ok())
                .sum(),
            _ => 0,
        };
        let bytes: u64 = self.call.inputs.iter().map(|bound| size(&bound.link)).sum();
        (shared.reserve)((bytes as f64 * self.call.stage.op.memory) as u64)
    }

    /// Checks that the op's program still has the version that is in the key. The key may
    /// have been made long ago, or on another machine.
    fn confirm_program(&self) -> Result<()> {
        let stage = self.call.stage;
        let is_fresh = lock(&stage.confirmed).is_some_and(|time| time.elapsed() < PROBE_LIFETIME);
        let (Ok(Some(keyed)), false) = (stage.probe(), is_fresh) else {
            return Ok(());
        };
        let asked = Instant::now();
        if let Some(now) = stage.op.probe(&stage.params)?.filter(|now| now != keyed) {
            let message = format!(
                "its program was `{keyed}` when the run began, and is `{now}` here and now"
            );
            return Err(Fault::new(
                message,
                "run again with the same programs everywhere; on a cluster, load the modules of `slurm.setup` before you submit, too",
            ));
        }
        *lock(&stage.confirmed) = Some(asked);
        Ok(())
    }

    fn compute(&self, shared: &TaskState<'_>) -> Result<BTreeMap<String, Input>> {
        self.confirm_program()?;
        // No op is known to panic, so this lets tests check how a panic is reported.
        #[cfg(debug_assertions)]
        assert!(
            std::env::var("EPICYCLE_PANIC_IN").ok().as_ref() != Some(&self.call.stage.name),
            "as was asked"
        );
        run_op(self.call, shared)
    }
}
