//! Turns work finished on many threads into one rising fraction.

use std::sync::{Mutex, PoisonError};

pub(crate) struct Progress<'a> {
    report: &'a (dyn Fn(f64) + Sync),
    total: usize,
    /// A lock rather than an atomic, so that reports never go back.
    done: Mutex<usize>,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(total: usize, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self {
            report,
            total,
            done: Mutex::new(0),
        }
    }

    pub(crate) fn add(&self, work: usize) {
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        *done += work;
        (self.report)(*done as f64 / self.total as f64);
    }
}
