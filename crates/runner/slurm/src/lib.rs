//! Runs a study's tasks through Slurm, which does all the scheduling.
//!
//! The submitter turns what the cache lacks into job arrays with dependencies,
//! waits until none is left in the queue, and looks at the cache again. Workers
//! and submitter communicate only through the cache.

mod arrays;
mod commands;
mod job_folder;
mod profile;
mod submit;
mod worker;

pub use job_folder::Request;
pub use profile::Profile;
pub use submit::{Event, Submission};
pub use worker::{work, work_until};
