//! A thread pool that lasts for one run or one plan.

use rayon::{ThreadPool, ThreadPoolBuilder};
use tracing::{Dispatch, dispatcher};

use epicycle_op::Result;

const STACK_BYTES: usize = 16 << 20;

/// Calls `work` with a pool of `threads` threads, where 0 means one for each core.
///
/// The threads have ended when this returns. They log to the calling thread's
/// subscriber, so two runs in one process can each have their own log.
pub fn with_pool<T>(threads: usize, work: impl FnOnce(&ThreadPool) -> T) -> Result<T> {
    let dispatch = dispatcher::get_default(Dispatch::clone);
    let builder = ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES);
    Ok(builder.build_scoped(
        |thread| dispatcher::with_default(&dispatch, || thread.run()),
        work,
    )?)
}
