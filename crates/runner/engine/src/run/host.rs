//! Hands a task's inputs to its op, and caches the op's pieces.
//!
//! This code can change a result without changing anything else in a key. So its
//! fingerprint is in every key: see `build.rs`.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::Instant;

use epicycle_op::{Cancel, Cancelled, Fault, Host, Input, Result};
use epicycle_store::{FileHashes, Hash, Key, Store};

use super::call::{Call, Link};
use super::parts::PassGroup;
use super::timing::rounded;
use crate::sync::lock;

/// What a task shares with the views that run inside it.
pub(super) struct TaskState<'a> {
    pub(super) store: &'a Store,
    pub(super) hashes: &'a FileHashes,
    pub(super) cancel: &'a Cancel,
    /// Whether the op has learnt that the run is cancelled. Whatever it gives after
    /// that may be incomplete, and is not stored.
    pub(super) interrupted: AtomicBool,
    pub(super) progress: &'a (dyn Fn(f64) + Sync),
    /// Reserves this many bytes of memory for the task, in all.
    pub(super) reserve: &'a (dyn Fn(u64) -> Result<()> + Sync),
    pub(super) group: &'a PassGroup<'a>,
    /// If only a share of the parts is to be done: its index, and the number of shares.
    pub(super) share: Option<(usize, usize)>,
    /// The task's span, under which the threads that compute its pieces log.
    pub(super) span: tracing::Span,
    pub(super) warnings: Mutex<Vec<String>>,
    pub(super) log: Mutex<Option<String>>,
    pub(super) computed_a_piece: AtomicBool,
    /// The keys of all pieces that the task used, and the seconds that the cached ones once took.
    pub(super) pieces: Mutex<(Vec<Hash>, f64)>,
}

impl TaskState<'_> {
    /// Whether the run is cancelled. A true answer marks the task as interrupted.
    fn is_cancelled(&self) -> bool {
        let cancelled = self.cancel.is_cancelled();
        self.interrupted.fetch_or(cancelled, Ordering::Relaxed);
        cancelled
    }

    /// Unwinds if the task was interrupted, so that nothing incomplete is stored.
    pub(super) fn stop_if_interrupted(&self) {
        if self.interrupted.load(Ordering::Relaxed) {
            std::panic::resume_unwind(Box::new(Cancelled));
        }
    }

    /// Passes on the result of hashing files. Hashing fails when the run is cancelled,
    /// and an op could ignore that error, so the task unwinds instead.
    fn hashed(&self, hash: io::Result<Hash>) -> Result<Hash> {
        if hash.is_err() && self.is_cancelled() {
            self.stop_if_interrupted();
        }
        Ok(hash?)
    }
}

/// The host of one call of an op: a task's own, or that of a view inside the task.
struct TaskHost<'a> {
    call: &'a Call<'a>,
    task: &'a TaskState<'a>,
    whole_key: OnceLock<Hash>,
    piece_key: OnceLock<Key>,
}

/// Runs a call's op, and returns its outputs.
pub(super) fn run_op(call: &Call<'_>, task: &TaskState<'_>) -> Result<BTreeMap<String, Input>> {
    let host = TaskHost {
        call,
        task,
        whole_key: OnceLock::new(),
        piece_key: OnceLock::new(),
    };
    call.stage.op.run(&call.stage.params, &host)
}

impl Host for TaskHost<'_> {
    fn inputs(&self) -> Vec<(&str, Option<&str>)> {
        let inputs = self.call.inputs.iter();
        inputs.map(|bound| (bound.port, bound.subject)).collect()
    }

    fn load(&self, index: usize) -> Result<Input> {
        let bound = &self.call.inputs[index];
        match &bound.link {
            Link::Stored(hash) => {
                let bytes = self.task.store.get(*hash);
                bytes.map(Input::Bytes).ok_or(Fault::Damaged)
            }
            Link::Files(source, files) => {
                let (input, warnings) = bound.open(source, files, self.task.hashes)?;
                warnings.into_iter().for_each(|warning| self.warn(warning));
                Ok(input)
            }
            Link::View(call) => {
                let output = run_op(call, self.task)?.into_values().next();
                Ok(output.expect("a view has one output"))
            }
        }
    }

    fn absent(&self) -> &[(&str, &str)] {
        &self.call.absent
    }

    fn seed(&self) -> Option<u64> {
        self.call.seed
    }

    fn label(&self) -> Option<(Option<&str>, bool)> {
        self.call.label
    }

    fn warn(&self, warning: String) {
        let mut warnings = lock(&self.task.warnings);
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    fn log(&self, text: String) {
        *lock(&self.task.log) = Some(text);
    }

    fn progress(&self, fraction: f64) {
        (self.task.progress)(fraction);
    }

    fn reserve(&self, bytes: u64) -> Result<()> {
        (self.task.reserve)(bytes)
    }

    fn is_cancelled(&self) -> bool {
        self.task.is_cancelled()
    }

    fn piece(
        &self,
        facts: &str,
        bytes: &[(PathBuf, Range<u64>)],
        compute: &mut dyn FnMut() -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>> {
        let start = self
            .piece_key
            .get_or_init(|| self.call.piece_key(self.task.hashes));
        let mut key = start.clone().text(facts);
        for (path, range) in bytes {
            key = key.hash(
                self.task
                    .hashed(self.task.hashes.part(path, range.clone()))?,
            );
        }
        let files = bytes.iter().map(|(path, _)| path.as_path());
        self.find_or_compute(key.finish(), files, compute)
    }

    fn block(&self, name: &str, compute: &mut dyn FnMut() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        let whole = match self.whole_key.get() {
            Some(&key) => key,
            None => {
                let key = self.task.hashed(self.call.key(self.task.hashes))?;
                *self.whole_key.get_or_init(|| key)
            }
        };
        let key = Key::new("block").hash(whole).text(name).finish();
        self.find_or_compute(key, self.call.files(), compute)
    }

    fn spread(&self, count: usize, part: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
        let share = self.task.share;
        let ours = share.map_or(0..count, |(index, of)| {
            count * index / of..count * (index + 1) / of
        });
        self.task.group.spread(ours, part, self.task.progress)?;
        match share {
            Some(_) => Err(Fault::Failed("this job has done its share".into())),
            None => Ok(()),
        }
    }
}

impl TaskHost<'_> {
    /// The piece under `key`. A new piece is stored only if none of `files` changed meanwhile.
    fn find_or_compute<'p>(
        &self,
        key: Hash,
        files: impl IntoIterator<Item = &'p Path>,
        compute: &mut dyn FnMut() -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>> {
        let TaskState { store, hashes, .. } = self.task;
        // A piece's record ends in the seconds that it took, which estimates need.
        let split = |mut record: Vec<u8>| {
            let seconds = f64::from_le_bytes(*record.last_chunk()?);
            record.truncate(record.len() - 8);
            Some((record, seconds))
        };
        let _span =
            tracing::debug_span!(parent: &self.task.span, "piece", key = %key.short()).entered();
        lock(&self.task.pieces).0.push(key);
        if let Some((piece, seconds)) = store.record(key).and_then(split) {
            tracing::debug!("found in the cache");
            lock(&self.task.pieces).1 += seconds;
            return Ok(piece);
        }
        self.task.computed_a_piece.store(true, Ordering::Relaxed);
        let began = Instant::now();
        let piece = compute();
        self.task.stop_if_interrupted();
        files
            .into_iter()
            .try_for_each(|path| hashes.check_unchanged(path))?;
        let (mut record, seconds) = (piece?, began.elapsed().as_secs_f64());
        tracing::debug!(seconds = rounded(seconds), "computed");
        record.extend(seconds.to_le_bytes());
        let stored = store.put_record(key, record, |earlier| earlier.len() >= 8)?;
        Ok(split(stored).unwrap_or_default().0)
    }
}
