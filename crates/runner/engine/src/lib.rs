//! Turns a pipeline file into cached, scheduled tasks. It knows no EEG.
//!
//! A [`Catalog`] supplies the ops and readers. [`Pipeline::load`] checks a file
//! against it, [`Job`] selects tasks from the pipeline and plans or runs them,
//! and a [`Run`] records what happened.

mod catalog;
mod change;
mod config;
mod context;
mod op;
mod params;
mod pipeline;
mod problem;
mod record;
mod remote;
mod run;
mod runs;
mod seconds;
mod source;
mod yaml;

pub use catalog::{Catalog, Cohort, Reading, Sees, SourceFile, Surroundings};
pub use change::{Changes, Setup};
pub use config::Config;
pub use context::{Context, Fault, Input, Result};
pub use epicycle_store::{Access, FileHashes, Hash, Key, Limits, Listed, Store};
pub use op::{Handle, Op, OpSpec, Port};
pub use params::{Check, ParamDoc, ParamSpec, Params};
pub use pipeline::{Home, Pipeline, Variant, build_name, schema, typed_files, typed_params};
pub use problem::{Problems, nearest};
pub use record::{
    Chapter, Expected, InputRecord, LeftOut, Published, Run, Section, Show, StageRecord, Status,
    TaskRecord, log_tail, task_name,
};
pub use remote::{Download, percent_encoded, without_secrets};
pub use run::{Delegated, Duty, Forecast, Job, Observer, Outstanding, Plan, Planned, Resources};
pub use runs::{Past, Runs, Swept};
pub use seconds::Seconds;
pub use source::natural_order;
