//! The services that an op needs from whatever runs it.

use std::any::Any;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use crate::fault::Result;

/// A value that is never stored, such as an open recording.
pub type Handle = Arc<dyn Any + Send + Sync>;

/// An input or output.
#[derive(Clone)]
pub enum Input {
    /// An encoded value.
    Bytes(Vec<u8>),
    /// A value that is never stored.
    Handle(Handle),
}

/// Runs an op: the engine for a task, or [`crate::InMemory`] for values in memory.
///
/// Ops do not call this. They call [`crate::Context`], whose methods of the same
/// names say what each service must do.
pub trait Host: Sync {
    /// The port of each input, and its subject if the port gathers. Gathered inputs
    /// are in the order of their subjects.
    fn inputs(&self) -> Vec<(&str, Option<&str>)>;

    /// The value of the input at this index of [`Self::inputs`].
    fn load(&self, index: usize) -> Result<Input>;

    /// The subjects that are missing from a gathered input, each with a one-word reason.
    fn absent(&self) -> &[(&str, &str)];

    /// The seed, if the op declares that it draws random numbers.
    fn seed(&self) -> Option<u64>;

    /// The subject and whether the data is simulated, if the op declares that it prints them.
    fn label(&self) -> Option<(Option<&str>, bool)>;

    /// Keeps a warning, unless it is there already.
    fn warn(&self, warning: String);

    /// Keeps what a program printed.
    fn log(&self, text: String);

    /// Notes the fraction of the work that is done.
    fn progress(&self, fraction: f64);

    /// Reserves this many bytes of memory for the op, in all.
    fn reserve(&self, bytes: u64) -> Result<()>;

    /// Whether the op should stop.
    fn is_cancelled(&self) -> bool;

    /// Finds or computes one piece of a pass over files. It calls `compute` at most once.
    fn piece(
        &self,
        facts: &str,
        bytes: &[(PathBuf, Range<u64>)],
        compute: &mut dyn FnMut() -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>>;

    /// Finds or computes one block of a long computation. It calls `compute` at most once.
    fn block(&self, name: &str, compute: &mut dyn FnMut() -> Result<Vec<u8>>) -> Result<Vec<u8>>;

    /// Calls `part` with each index below `count`, in parallel. It succeeds only if
    /// every part did, and otherwise gives the error with the lowest index.
    fn spread(&self, count: usize, part: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()>;
}
