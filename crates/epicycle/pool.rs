//! Thread pools that last for one request, so that requests do not share rayon's global pool.

use std::num::NonZeroUsize;

use epicycle_op::Fault;

use crate::error::Result;

/// The number of threads that was asked for, or else one for each core.
pub(crate) fn thread_count(wanted: Option<NonZeroUsize>) -> usize {
    wanted
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, NonZeroUsize::get)
}

/// Does `work` on a new pool, whose stacks are as large as those of the engine's workers.
pub(crate) fn on_pool<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(16 << 20)
        .build()
        .map_err(Fault::from)?;
    let span = tracing::Span::current();
    Ok(pool.install(|| span.in_scope(work)))
}
