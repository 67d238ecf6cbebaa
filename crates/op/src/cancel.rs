//! Stopping a run from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A flag that asks a run to stop. Its clones share the flag.
///
/// A running op is stopped by unwinding its thread. So a program that is built with
/// `panic = "abort"` ends at once if it cancels while an op is running.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

/// The payload with which a cancelled op unwinds to its host.
///
/// An op could catch an error and go on to give an incomplete result, which would
/// then be cached. Unwinding passes through the op and its kernels untouched.
#[derive(Clone, Copy, Debug)]
pub struct Cancelled;

impl Cancel {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that was given this flag to stop. Finished work is kept.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// The flag itself, for a signal handler to raise.
    pub fn flag(&self) -> &Arc<AtomicBool> {
        &self.0
    }
}
