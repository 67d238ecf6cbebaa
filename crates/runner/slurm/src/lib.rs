//! Runs a job's tasks through Slurm, which does all the scheduling.
//!
//! The submitter turns what the cache lacks into job arrays with dependencies,
//! waits until none is left in the queue, and looks at the cache again. Workers
//! and submitter meet only in the cache.

mod arrays;
mod commands;
mod mailbox;
mod profile;
mod submit;
mod worker;

pub use mailbox::Request;
pub use profile::Profile;
pub use submit::{Event, Submission};
pub use worker::work;
