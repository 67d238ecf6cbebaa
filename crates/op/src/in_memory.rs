//! Running an op on values in memory, with no cache.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use epicycle_data::natural_order;
use rayon::prelude::*;

use crate::cancel::Cancel;
use crate::fault::Result;
use crate::host::{Host, Input};

/// A [`Host`] that holds its inputs, and computes every piece anew on rayon's
/// current pool. Give it to [`crate::OpSpec::run`].
pub struct InMemory<'a> {
    /// Each input's port, its subject if the port gathers, and its value.
    inputs: Vec<(String, Option<String>, Input)>,
    seed: u64,
    subject: Option<String>,
    simulated: bool,
    cancel: Cancel,
    on_progress: Option<&'a (dyn Fn(f64) + Sync)>,
    warnings: Mutex<Vec<String>>,
    log: Mutex<Option<String>>,
}

impl<'a> InMemory<'a> {
    /// A host with no inputs, and the seed that a pipeline has by default, 1.
    pub fn new() -> Self {
        Self {
            inputs: Vec::new(),
            seed: 1,
            subject: None,
            simulated: false,
            cancel: Cancel::new(),
            on_progress: None,
            warnings: Mutex::default(),
            log: Mutex::default(),
        }
    }

    /// Adds an input.
    #[must_use]
    pub fn with(mut self, port: &str, value: Input) -> Self {
        self.inputs.push((port.into(), None, value));
        self
    }

    /// Adds one subject's value to an input that gathers. As in a pipeline, the op gets the
    /// values in the natural order of the subjects' names, so `S2` comes before `S10`.
    #[must_use]
    pub fn with_gathered(mut self, port: &str, subject: &str, value: Input) -> Self {
        let is_later = |other: &str| natural_order(other, subject).is_gt();
        let later = self
            .inputs
            .iter()
            .position(|(name, other, _)| name == port && other.as_deref().is_some_and(is_later));
        let index = later.unwrap_or(self.inputs.len());
        self.inputs
            .insert(index, (port.into(), Some(subject.into()), value));
        self
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the subject that figures name, and whether they say that the data is simulated.
    #[must_use]
    pub fn with_label(self, subject: Option<String>, simulated: bool) -> Self {
        Self {
            subject,
            simulated,
            ..self
        }
    }

    /// Lets `cancel` stop the op, which then unwinds with [`crate::Cancelled`].
    #[must_use]
    pub fn with_cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Has `on_progress` called with the fraction done, from any thread.
    #[must_use]
    pub fn with_progress(self, on_progress: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self {
            on_progress: Some(on_progress),
            ..self
        }
    }

    /// The op's warnings, and what its program printed if it ran one.
    pub fn finish(self) -> (Vec<String>, Option<String>) {
        let (warnings, log) = (self.warnings.into_inner(), self.log.into_inner());
        (
            warnings.unwrap_or_else(PoisonError::into_inner),
            log.unwrap_or_else(PoisonError::into_inner),
        )
    }
}

impl Default for InMemory<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl Host for InMemory<'_> {
    fn inputs(&self) -> Vec<(&str, Option<&str>)> {
        let inputs = self.inputs.iter();
        inputs
            .map(|(port, subject, _)| (port.as_str(), subject.as_deref()))
            .collect()
    }

    fn load(&self, index: usize) -> Result<Input> {
        Ok(self.inputs[index].2.clone())
    }

    fn absent(&self) -> &[(&str, &str)] {
        &[]
    }

    fn seed(&self) -> Option<u64> {
        Some(self.seed)
    }

    fn label(&self) -> Option<(Option<&str>, bool)> {
        Some((self.subject.as_deref(), self.simulated))
    }

    fn warn(&self, warning: String) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    fn log(&self, text: String) {
        *self.log.lock().unwrap_or_else(PoisonError::into_inner) = Some(text);
    }

    fn progress(&self, fraction: f64) {
        if let Some(on_progress) = self.on_progress {
            on_progress(fraction);
        }
    }

    fn reserve(&self, _bytes: u64) -> Result<()> {
        Ok(())
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    fn piece(
        &self,
        _facts: &str,
        _bytes: &[(PathBuf, Range<u64>)],
        compute: &mut dyn FnMut() -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>> {
        compute()
    }

    fn block(&self, _name: &str, compute: &mut dyn FnMut() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        compute()
    }

    fn spread(&self, count: usize, part: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
        let done = AtomicUsize::new(0);
        let error = |index| {
            let result = part(index);
            self.progress((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / count as f64);
            result.err()
        };
        let parts = (0..count).into_par_iter().with_max_len(1);
        parts.find_map_first(error).map_or(Ok(()), Err)
    }
}
