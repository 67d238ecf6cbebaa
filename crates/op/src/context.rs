//! What a running op can ask for.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use crate::cancel::Cancelled;
use crate::checked::{Declare, TableChecks};
use crate::fault::Result;
use crate::host::{Host, Input};

/// One task's inputs, outputs and services. It may be shared between threads.
///
/// [`crate::Values`] adds typed inputs and outputs. If the run is cancelled, the op
/// stops at its next input, piece, block, part or report of progress.
pub struct Context<'a> {
    host: &'a dyn Host,
    inputs: Vec<(&'a str, Option<&'a str>)>,
    outputs: Mutex<BTreeMap<String, Input>>,
    pub(crate) tables: TableChecks<'a>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(host: &'a dyn Host, declare: Declare<'a>) -> Self {
        Self {
            host,
            inputs: host.inputs(),
            outputs: Mutex::default(),
            tables: TableChecks::new(declare),
        }
    }

    pub(crate) fn into_outputs(self) -> BTreeMap<String, Input> {
        let outputs = self.outputs.into_inner();
        outputs.unwrap_or_else(PoisonError::into_inner)
    }

    /// The input called `name`, or `None` if it is optional and was not given.
    pub fn input(&self, name: &str) -> Result<Option<Input>> {
        Ok(self.each(name).next().transpose()?.map(|(_, input)| input))
    }

    /// The names of its inputs, each once.
    pub fn input_names(&self) -> BTreeSet<&str> {
        self.inputs.iter().map(|&(port, _)| port).collect()
    }

    /// A gathered input's value for each subject that has it, loaded in turn.
    pub fn each<'s>(&'s self, name: &'s str) -> impl Iterator<Item = Result<(&'s str, Input)>> {
        let inputs = self.inputs.iter().enumerate();
        let named = inputs.filter(move |(_, (port, _))| *port == name);
        named.map(|(index, (_, subject))| {
            self.stop_if_cancelled();
            Ok((subject.unwrap_or_default(), self.host.load(index)?))
        })
    }

    /// The subjects that are missing from a gathered input, each with a one-word reason.
    pub fn absent(&self) -> &[(&str, &str)] {
        self.host.absent()
    }

    /// Gives an output.
    pub fn output(&self, name: &str, value: Input) {
        let mut outputs = self.outputs.lock().unwrap_or_else(PoisonError::into_inner);
        outputs.insert(name.into(), value);
    }

    /// Adds a warning, which is cached with the result. Call this from one
    /// thread, so that warnings keep their order.
    pub fn warn(&self, warning: impl Into<String>) {
        self.host.warn(warning.into());
    }

    /// Keeps what a program printed. A report shows it, also if the task fails.
    pub fn log(&self, text: String) {
        self.host.log(text);
    }

    /// Reports the fraction done.
    pub fn progress(&self, fraction: f64) {
        self.stop_if_cancelled();
        self.host.progress(fraction);
    }

    /// Whether the run has been cancelled. An op asks this if it must tidy up, for
    /// example by ending a program, before it calls [`Self::stop_if_cancelled`].
    pub fn is_cancelled(&self) -> bool {
        self.host.is_cancelled()
    }

    /// Ends the op by unwinding with [`Cancelled`] if the run has been cancelled. A
    /// long loop that reports no progress should call this now and then.
    pub fn stop_if_cancelled(&self) {
        if self.is_cancelled() {
            std::panic::resume_unwind(Box::new(Cancelled));
        }
    }

    /// Declares that the task is about to need `bytes` of memory in all. Call this if that is
    /// more than [`crate::Op::MEMORY`] implies. Return any error from the op: the task is then
    /// started again when there is enough memory.
    pub fn needs(&self, bytes: usize) -> Result<()> {
        self.host.reserve(bytes as u64)
    }

    /// The study's seed. Asking without [`crate::Op::SEEDED`] is a bug in the
    /// op, because its key would lack the seed.
    pub fn seed(&self) -> u64 {
        self.host
            .seed()
            .expect("an op that draws random numbers declares SEEDED")
    }

    /// The subject's name (none for the cohort), and whether the data is
    /// simulated. The op must declare [`crate::Op::LABELLED`].
    pub fn label(&self) -> (Option<&str>, bool) {
        self.host
            .label()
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
        self.stop_if_cancelled();
        self.host.piece(facts, bytes, &mut once(compute))
    }

    /// One cached block of a long computation, such as fifty draws of a test. Its result may
    /// depend on the task's parameters, inputs and seed, and on `name`.
    pub fn block(&self, name: &str, compute: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        self.stop_if_cancelled();
        self.host.block(name, &mut once(compute))
    }

    /// Computes `count` parts in parallel, and reports progress. Each part should be a
    /// [`Self::piece`] or a [`Self::block`]. If the op is [`crate::Op::PIECEWISE`] or
    /// [`crate::Op::SPREAD`], a cluster divides the parts of the op's first call among several
    /// jobs, and the op then finds their results in the cache.
    pub fn spread<T: Send>(
        &self,
        count: usize,
        part: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let results: Vec<Mutex<Option<T>>> = (0..count).map(|_| Mutex::new(None)).collect();
        self.host.spread(count, &|index| {
            self.stop_if_cancelled();
            let result = Some(part(index)?);
            *results[index]
                .lock()
                .unwrap_or_else(PoisonError::into_inner) = result;
            Ok(())
        })?;
        let take = |result: Mutex<Option<T>>| {
            let result = result.into_inner().unwrap_or_else(PoisonError::into_inner);
            result.expect("a host that succeeds has done every part")
        };
        Ok(results.into_iter().map(take).collect())
    }
}

/// Wraps an `FnOnce` as an `FnMut`, which can be passed as a `dyn` reference. Call it only
/// once.
fn once<T>(compute: impl FnOnce() -> T) -> impl FnMut() -> T {
    let mut compute = Some(compute);
    move || compute.take().expect("a host computes a part at most once")()
}
