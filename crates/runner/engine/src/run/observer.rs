//! How a front end learns of the progress of a run.

use super::plan::Plan;
use crate::TaskRecord;

/// Is told how a run is going, from any thread. Tasks are numbered from 0.
pub trait Observer: Sync {
    /// A round over this many tasks begins. Another round follows if the cache was damaged.
    fn begin(&self, tasks: usize);
    /// A task was not in the cache, and starts.
    fn start(&self, task: usize, stage: &str, subject: Option<&str>);
    /// Another process is computing a task, which is therefore put off.
    fn wait(&self, stage: &str, subject: Option<&str>);
    /// The first task that is not in the cache has been met. If the study has run before,
    /// `plan` says which tasks will run, and why.
    fn foresee(&self, _plan: &dyn Fn() -> Option<Plan>) {}
    /// A task that has started is put off until there is memory for it.
    fn defer(&self, _task: usize) {}
    /// A task runs alone, since it needs more `bytes` than the `limit`. This is called
    /// again if the need grows by a quarter.
    fn exceed(&self, _task: usize, _bytes: u64, _limit: u64) {}
    /// A running task has done this fraction of its work.
    fn advance(&self, task: usize, fraction: f64);
    /// A task has its outcome. This is not called for a task that was cancelled.
    fn finish(&self, task: usize, record: &TaskRecord);
}
