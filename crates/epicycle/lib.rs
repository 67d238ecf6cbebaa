//! Turns days of intracranial EEG into the figures and tables of published epilepsy
//! analyses. The `epicycle` command only parses arguments for this library, and prints.
//!
//! | To | Use |
//! |---|---|
//! | Plan, run, sweep, lock, verify or export a pipeline | [`Study`] |
//! | Follow or cancel that work | [`Control`], [`Event`] and [`Cancel`] |
//! | Read a result as a value | [`Finished::result`] and [`Results`] |
//! | List and compare past runs, or look after the cache | [`History`] and [`Cache`] |
//! | Run one op on values in memory | [`Apply`] and [`open_recording`] |
//! | Add an op of your own | [`op`] and [`Registry::with_op`] |
//! | Write a first pipeline, or files to practise on | [`init()`] and [`simulate()`] |
//!
//! The library suits a process that lives long. It prints nothing, installs no signal
//! handler, and changes neither the working directory nor the environment. It logs
//! through `tracing`. Turn off the default feature `cli` to leave out the command's
//! dependencies.

mod apply;
mod bundle;
mod cache;
mod chapters;
mod cluster;
mod control;
mod error;
mod event;
mod export;
mod fetch;
mod history;
mod init;
mod inspect;
mod loaded;
mod lock;
mod plan;
mod registry;
mod results;
mod run;
mod simulate;
mod study;
pub mod text;
mod verify;

pub use apply::{Applied, Apply, apply_to_files};
pub use cache::Cache;
pub use chapters::chapters;
pub use cluster::work;
pub use control::Control;
pub use error::{Error, ErrorKind, Result};
pub use event::{ClusterEvent, Event, FetchEvent, Severity};
pub use export::{ExportOptions, Exported};
pub use history::{Comparison, History, PastRun};
pub use init::init;
pub use inspect::{inspect, open_recording};
pub use plan::VariantPlan;
pub use registry::Registry;
pub use results::Results;
pub use run::{Finished, RunOptions};
pub use simulate::{SimulatedFormat, simulate};
pub use study::{Executor, Selection, Study};
pub use verify::Verification;

pub use epicycle_compare::{Diff, Finding, Headline, Verdict};
pub use epicycle_data as data;
pub use epicycle_engine::{
    Changes, Forecast, LeftOut, Plan, Planned, Run, StageRecord, Status, TaskRecord,
};
pub use epicycle_export::Format;
pub use epicycle_op::{Cancel, Place, Problem};
pub use epicycle_report::Tally;
pub use epicycle_store::{Access, Checked, Collected, Limits, Stats};
pub use {ndarray, serde_json};

/// All that it takes to write an op. [`Registry::with_op`] has an example.
///
/// Import the whole module, because [`params!`](op::params) needs `serde` and `schemars`
/// in scope.
pub mod op {
    pub use epicycle_op::*;
    pub use {schemars, serde};
}
