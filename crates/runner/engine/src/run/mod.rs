//! Tasks: selecting them, keying them, planning them and running them.
//!
//! - `job` selects the tasks, and `bind` turns a task whose inputs are known into a `call`.
//! - `key` makes a call's cache key, and `entry` is what the cache holds under it.
//! - `plan` predicts a run, and `history` explains why a task is not in the cache.
//! - `rounds` runs a job. `schedule` decides what starts, and `state` tracks the outcomes.
//! - `execute` looks up or computes one task, whose op sees the engine through `host`.

mod bind;
mod call;
mod computed;
mod delegate;
mod entry;
mod execute;
mod history;
mod host;
mod inputs;
mod job;
mod key;
mod memory;
mod observer;
mod parts;
mod plan;
mod pool;
mod raw_json;
mod rounds;
mod schedule;
mod state;
mod surroundings;
mod timing;
mod upstream;

pub use delegate::{Assignment, Delegated, Duty, Outstanding};
pub use job::Job;
pub use memory::Resources;
pub use observer::Observer;
pub use plan::{Forecast, Plan, Planned};
pub use pool::with_pool;
