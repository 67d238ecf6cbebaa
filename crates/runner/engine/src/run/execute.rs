//! One task: find it in the cache, or compute and store it.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use epicycle_store::FileHashes;

use super::bind::{Call, Entry, Link};
use super::host::{TaskState, run_op};
use super::key::Recipe;
use super::parts::Party;
use crate::sync::lock;
use crate::{Cancel, Fault, Hash, Input, Port, Result, Store};

/// What any task is taken to need besides the memory for its values.
const OVERHEAD: u64 = 32 << 20;

/// For so long after a program has given its version, its stage does not ask again.
const FRESH: Duration = Duration::from_millis(50);

/// What to do about a task that is not in the cache.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    Compute,
    /// Its share with this index, of so many.
    Share(usize, usize),
    Nothing,
    /// Nothing, and hash no file to find out.
    Glance,
}

pub(super) enum Outcome<'r> {
    Done(Box<Done<'r>>),
    /// Another process is computing it.
    Elsewhere,
    /// It is not in the cache, and not ours to finish.
    Left,
    /// The run was cancelled before the task had a result.
    Cancelled,
    /// It needs this many bytes, which other tasks hold.
    Crowded(u64),
    /// The error, and what its program printed.
    Failed(Fault, Option<String>),
}

pub(super) struct Done<'r> {
    pub(super) key: Hash,
    pub(super) recipe: Recipe<'r>,
    pub(super) entry: Entry,
    pub(super) computed: bool,
}

pub(super) struct Attempt<'a, 'r> {
    pub(super) call: &'a Call<'r>,
    pub(super) store: &'a Store,
    pub(super) hashes: &'a FileHashes,
    pub(super) cancel: &'a Cancel,
    pub(super) effort: Effort,
    /// Called if there is work to do.
    pub(super) start: &'a dyn Fn(),
    pub(super) progress: &'a (dyn Fn(f64) + Sync),
    /// Whether it may have so many bytes.
    pub(super) grant: &'a (dyn Fn(u64) -> bool + Sync),
    pub(super) party: &'a Party<'a>,
    /// The kind of files that are streamed, never held.
    pub(super) streamed: Option<&'a str>,
}

impl<'r> Attempt<'_, 'r> {
    pub(super) fn make(&self) -> Outcome<'r> {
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
            party: self.party,
            cancel: self.cancel,
            interrupted: false.into(),
            span: tracing::Span::current(),
            reserve: &reserve,
            store: self.store,
            hashes: self.hashes,
            progress: self.progress,
            warnings: Default::default(),
            computed_a_piece: false.into(),
            pieces: Default::default(),
            log: Default::default(),
            share: match self.effort {
                Effort::Share(index, of) => Some((index, of)),
                _ => None,
            },
        };
        // Readers run while a key is made, so this covers more than the op.
        let outcome = catch_unwind(AssertUnwindSafe(|| self.fetch_or_compute(&shared)))
            .unwrap_or_else(|panic| {
                if panic.is::<epicycle_op::Cancelled>() && self.cancel.is_cancelled() {
                    return Ok(Outcome::Cancelled);
                }
                let text = panic
                    .downcast_ref::<String>()
                    .map(String::as_str)
                    .or(panic.downcast_ref::<&str>().copied());
                let message = format!(
                    "`{}` crashed: {}",
                    self.call.stage.op.name,
                    text.unwrap_or("no message")
                );
                Err(Fault::new(
                    message,
                    "this is a bug in Epicycle; please report it",
                ))
            });
        match (outcome, refused.load(Ordering::Relaxed)) {
            // Cancelling causes errors of its own: hashing stops, and Ctrl-C kills scripts.
            (Err(_), _) if self.cancel.is_cancelled() => Outcome::Cancelled,
            (Ok(Outcome::Left) | Err(_), bytes @ 1..) => Outcome::Crowded(bytes),
            (Ok(outcome), _) => outcome,
            (Err(fault), _) => Outcome::Failed(fault, lock(&shared.log).take()),
        }
    }

    fn fetch_or_compute(&self, shared: &TaskState<'_>) -> Result<Outcome<'r>> {
        let Self {
            call,
            store,
            hashes,
            effort,
            ..
        } = *self;
        let files = call.files();
        let mut all_known = true;
        for path in &files {
            all_known &= hashes.is_known(path)?;
        }
        if effort == Effort::Glance && !all_known {
            return Ok(Outcome::Left);
        }
        // A pass over new files hashes them as it goes, and learns its key at the end.
        let key_first = all_known || !call.stage.op.piecewise || effort == Effort::Nothing;
        let keyed = || call.recipe(hashes).map(|recipe| (recipe.key(), recipe));
        let early = key_first.then(keyed).transpose()?;
        let done = |(key, recipe), entry, computed| {
            Ok(Outcome::Done(Box::new(Done {
                key,
                recipe,
                entry,
                computed,
            })))
        };
        let key = early.as_ref().map(|&(key, _)| key);
        let cached = || Entry::find(key?, store);
        if let Some(entry) = cached() {
            return done(early.map_or_else(keyed, Ok)?, entry, false);
        }
        match effort {
            Effort::Compute => {}
            Effort::Nothing | Effort::Glance => return Ok(Outcome::Left),
            Effort::Share(..) => {
                (self.start)();
                // The task itself will meet any error again, and report it.
                let _ = self.reserve(shared).and_then(|()| run_op(call, shared));
                return Ok(Outcome::Left);
            }
        }

        // Another process may know the task by its key, or only by its files' paths.
        let mut names = Vec::from_iter(key);
        names.extend((call.stage.op.piecewise && !files.is_empty()).then(|| call.signature()));
        let Some(_claims) = names
            .into_iter()
            .map(|name| store.claim(name))
            .collect::<Option<Vec<_>>>()
        else {
            return Ok(Outcome::Elsewhere);
        };
        if let Some(entry) = cached() {
            return done(early.map_or_else(keyed, Ok)?, entry, false);
        }
        (self.start)();
        let began = Instant::now();
        let result = self.reserve(shared).and_then(|()| self.compute(shared));
        shared.stop_if_interrupted();
        // Before the op's own error, since a changing file may be the cause of that.
        files
            .iter()
            .try_for_each(|path| hashes.check_unchanged(path))?;
        let (values, skipped) = match result {
            Ok(values) => (values, None),
            Err(Fault::Skipped(reason)) => (BTreeMap::new(), Some(reason)),
            Err(fault) => return Err(fault),
        };
        let (key, recipe) = early.map_or_else(keyed, Ok)?;
        if let Some(entry) = Entry::find(key, store) {
            let computed = key_first || shared.computed_a_piece.load(Ordering::Relaxed);
            return done((key, recipe), entry, computed);
        }

        let (store, mut outputs) = (&store.for_work_of(began.elapsed()), BTreeMap::new());
        for (name, value) in values {
            let Input::Bytes(bytes) = value else {
                unreachable!("only a view gives a handle")
            };
            outputs.insert(name, store.put(&bytes)?);
        }
        let (mut pieces, earlier_s) = std::mem::take(&mut *lock(&shared.pieces));
        pieces.sort_unstable();
        let entry = Entry {
            outputs,
            warnings: std::mem::take(&mut *lock(&shared.warnings)),
            skipped,
            seconds: self.party.own_seconds(began)
                + earlier_s / rayon::current_num_threads() as f64,
            pieces,
            log: lock(&shared.log).take(),
        };
        let standing = store.put_record(key, serde_json::to_vec(&entry)?, |earlier| {
            Entry::usable(earlier, store).is_some()
        })?;
        done((key, recipe), serde_json::from_slice(&standing)?, true)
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

    /// The key may have been made long ago, or on another machine.
    fn confirm_program(&self) -> Result<()> {
        let stage = self.call.stage;
        let is_fresh = lock(&stage.confirmed).is_some_and(|time| time.elapsed() < FRESH);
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
        // No op is known to panic, so tests of what then happens need this.
        #[cfg(debug_assertions)]
        assert!(
            std::env::var("EPICYCLE_PANIC_IN").ok().as_ref() != Some(&self.call.stage.name),
            "as was asked"
        );
        run_op(self.call, shared)
    }
}
