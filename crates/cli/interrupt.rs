//! Ctrl-C. It ends the process at once, which is safe for the cache, unless there are jobs on a
//! cluster. Then it cancels the run, so that the jobs are cancelled too.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use epicycle::{Cancel, ClusterEvent, Event};
use signal_hook::consts::SIGINT;
use signal_hook::flag;

/// The handler of Ctrl-C during a run on a cluster.
pub(crate) struct Interrupt {
    ends_process: Arc<AtomicBool>,
}

impl Interrupt {
    pub(crate) fn install(cancel: &Cancel) -> std::io::Result<Self> {
        let ends_process = Arc::new(AtomicBool::new(true));
        flag::register_conditional_default(SIGINT, ends_process.clone())?;
        // A second press does not wait for the jobs to be cancelled.
        flag::register_conditional_default(SIGINT, cancel.flag().clone())?;
        flag::register(SIGINT, cancel.flag().clone())?;
        Ok(Self { ends_process })
    }

    /// Notes whether there may be jobs on the cluster.
    pub(crate) fn follow(&self, event: &Event) {
        match event {
            Event::Cluster(ClusterEvent::Began) => {
                self.ends_process.store(false, Ordering::Relaxed)
            }
            Event::Cluster(ClusterEvent::Ended) => self.ends_process.store(true, Ordering::Relaxed),
            _ => {}
        }
    }
}
