//! What a running op can ask of the engine.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use std::time::Instant;

use epicycle_store::{FileHashes, Hash, Key, Store};

use crate::Handle;
use crate::run::{Bound, Call, Link, Party};

/// A value, or the reason that a task stops.
pub type Result<T> = std::result::Result<T, Fault>;

/// Why a task gives no result. Any error converts into a failure.
#[derive(Clone, Debug)]
pub enum Fault {
    /// Something is wrong. A line that begins with `hint:` gives the remedy.
    Failed(String),
    /// The method does not apply to this data. This is cached like a result.
    Skipped(String),
    /// A cached input was damaged, and will be recomputed.
    Damaged,
}

/// An input or output.
#[derive(Clone)]
pub enum Input {
    /// An encoded value.
    Bytes(Vec<u8>),
    /// A value that is never stored.
    Handle(Handle),
}

/// One task's inputs, outputs and services. It may be shared between threads.
pub struct Context<'a> {
    call: &'a Call<'a>,
    shared: &'a Shared<'a>,
    outputs: Mutex<BTreeMap<String, Input>>,
    whole_key: OnceLock<Hash>,
    piece_key: OnceLock<Key>,
}

/// What a task has in common with the views that run inside it.
pub(crate) struct Shared<'a> {
    pub(crate) store: &'a Store,
    pub(crate) hashes: &'a FileHashes,
    pub(crate) progress: &'a (dyn Fn(f64) + Sync),
    pub(crate) warnings: Mutex<Vec<String>>,
    pub(crate) computed_a_piece: AtomicBool,
    /// The keys of the pieces that it used, and the seconds that those it found had taken.
    pub(crate) pieces: Mutex<(Vec<Hash>, f64)>,
    pub(crate) log: Mutex<Option<String>>,
    /// Which share of the parts to do, and of how many, in place of the whole task.
    pub(crate) share: Option<(usize, usize)>,
    pub(crate) party: &'a Party<'a>,
    /// Asks for so many bytes in all.
    pub(crate) reserve: &'a (dyn Fn(u64) -> Result<()> + Sync),
}

impl<'a> Context<'a> {
    /// The input called `name`, unless it is optional and lacking.
    pub fn input(&self, name: &str) -> Result<Option<Input>> {
        Ok(self.each(name).next().transpose()?.map(|(_, input)| input))
    }

    /// The names of its inputs, each once.
    pub fn input_names(&self) -> BTreeSet<&str> {
        self.call.inputs.iter().map(|bound| bound.port).collect()
    }

    /// A gathered input's value for each subject that has it, loaded in turn.
    pub fn each<'s>(&'s self, name: &'s str) -> impl Iterator<Item = Result<(&'s str, Input)>> {
        let links = self
            .call
            .inputs
            .iter()
            .filter(move |bound| bound.port == name);
        links.map(|bound| Ok((bound.subject.unwrap_or_default(), self.load(bound)?)))
    }

    /// The subjects that a gathering task has to do without, each with a word
    /// for why.
    pub fn absent(&self) -> &[(&str, &str)] {
        &self.call.absent
    }

    /// Gives an output.
    pub fn output(&self, name: &str, value: Input) {
        lock(&self.outputs).insert(name.into(), value);
    }

    /// Adds a warning, which is cached with the result. Call this from one
    /// thread, so that warnings keep their order.
    pub fn warn(&self, warning: impl Into<String>) {
        let (warning, mut warnings) = (warning.into(), lock(&self.shared.warnings));
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Keeps what a program printed. A report shows it, also if the task fails.
    pub fn log(&self, text: String) {
        *lock(&self.shared.log) = Some(text);
    }

    /// Reports the fraction done.
    pub fn progress(&self, fraction: f64) {
        (self.shared.progress)(fraction);
    }

    /// Declares that the task is about to need `bytes` of memory in all, where that
    /// is more than [`crate::Op::MEMORY`] tells. Pass its error on: it means that
    /// the task will be started again when there is room.
    pub fn needs(&self, bytes: usize) -> Result<()> {
        (self.shared.reserve)(bytes as u64)
    }

    /// The study's seed. Asking without [`crate::Op::SEEDED`] is a bug in the
    /// op, because its key would lack the seed.
    pub fn seed(&self) -> u64 {
        self.call
            .seed
            .expect("an op that draws random numbers declares SEEDED")
    }

    /// The subject's name (none for the cohort), and whether the data is
    /// simulated. The op must declare [`crate::Op::LABELLED`].
    pub fn label(&self) -> (Option<&str>, bool) {
        self.call
            .label
            .expect("an op that prints labels declares LABELLED")
    }

    /// One cached piece of a pass over files. Its result may depend only on the
    /// op's parameters, its stored inputs, `facts` and the given `bytes`.
    pub fn piece(
        &self,
        facts: &str,
        bytes: &[(PathBuf, Range<u64>)],
        compute: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>> {
        let mut key = self
            .piece_key
            .get_or_init(|| self.call.piece_key())
            .clone()
            .text(facts);
        for (path, range) in bytes {
            key = key.hash(self.shared.hashes.part(path, range.clone())?);
        }
        self.kept(
            key.finish(),
            bytes.iter().map(|(path, _)| path.as_path()),
            compute,
        )
    }

    /// One cached block of a long computation, such as fifty draws of a test.
    /// Its result may depend on all that the task does, and on `name`.
    pub fn block(&self, name: &str, compute: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        let whole = match self.whole_key.get() {
            Some(&key) => key,
            None => {
                let key = self.call.key(self.shared.hashes)?;
                *self.whole_key.get_or_init(|| key)
            }
        };
        let key = Key::new("block").hash(whole).text(name).finish();
        self.kept(key, self.call.files(), compute)
    }

    /// Does `count` parts in parallel, with progress. Each should be a
    /// [`Self::piece`] or a [`Self::block`]: if the op is [`crate::Op::PIECEWISE`]
    /// or [`crate::Op::SPREAD`], a cluster shares its first such parts out among
    /// jobs, and the op then finds them in the cache.
    pub fn spread<T: Send>(
        &self,
        count: usize,
        part: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let share = self.shared.share;
        let ours = share.map_or(0..count, |(index, of)| {
            count * index / of..count * (index + 1) / of
        });
        let results = self.shared.party.spread(ours, part, self.shared.progress)?;
        match share {
            Some(_) => Err(Fault::Failed("this job has done its share".into())),
            None => Ok(results),
        }
    }

    fn kept<'p>(
        &self,
        key: Hash,
        files: impl IntoIterator<Item = &'p Path>,
        compute: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>> {
        let Shared { store, hashes, .. } = self.shared;
        // A piece ends in the seconds that it took, which estimates need.
        let split = |mut record: Vec<u8>| {
            let seconds = f64::from_le_bytes(*record.last_chunk()?);
            record.truncate(record.len() - 8);
            Some((record, seconds))
        };
        lock(&self.shared.pieces).0.push(key);
        if let Some((piece, seconds)) = store.record(key).and_then(split) {
            lock(&self.shared.pieces).1 += seconds;
            return Ok(piece);
        }
        self.shared.computed_a_piece.store(true, Ordering::Relaxed);
        let began = Instant::now();
        let piece = compute();
        files
            .into_iter()
            .try_for_each(|path| hashes.check_unchanged(path))?;
        let mut record = piece?;
        record.extend(began.elapsed().as_secs_f64().to_le_bytes());
        let standing = store.put_record(key, record, |earlier| earlier.len() >= 8)?;
        Ok(split(standing).unwrap_or_default().0)
    }

    /// Runs a call, and returns its outputs.
    pub(crate) fn execute(
        call: &'a Call<'a>,
        shared: &'a Shared<'a>,
    ) -> Result<BTreeMap<String, Input>> {
        let context = Self {
            call,
            shared,
            outputs: Mutex::default(),
            whole_key: OnceLock::new(),
            piece_key: OnceLock::new(),
        };
        let op = &call.stage.op;
        (op.run)(&call.stage.params, &context)?;
        let outputs = std::mem::take(&mut *lock(&context.outputs));
        let whole = outputs.len() == op.outputs.len()
            && op
                .outputs
                .iter()
                .all(|port| outputs.contains_key(port.name));
        assert!(
            whole,
            "`{}` did not give the outputs that it declares",
            op.name
        );
        Ok(outputs)
    }

    fn load(&self, bound: &Bound<'_>) -> Result<Input> {
        match &bound.link {
            Link::Stored(hash) => self
                .shared
                .store
                .get(*hash)
                .map(Input::Bytes)
                .ok_or(Fault::Damaged),
            Link::Files(source, files) => {
                let (input, warnings) = bound.open(source, files, self.shared.hashes)?;
                warnings.into_iter().for_each(|warning| self.warn(warning));
                Ok(input)
            }
            Link::View(call) => {
                let output = Context::execute(call, self.shared)?.into_values().next();
                Ok(output.expect("a view has one output"))
            }
        }
    }
}

impl Fault {
    /// A failure with its remedy.
    pub fn new(message: impl fmt::Display, hint: impl fmt::Display) -> Self {
        Self::Failed(format!("{message}\nhint: {hint}"))
    }
}

impl<E: std::error::Error> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::Failed(error.to_string())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Failed(text) | Self::Skipped(text) => text,
            Self::Damaged => "a cached input keeps turning out damaged\nhint: check the disk that holds the cache",
        })
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
