//! Turns a pipeline file into cached, scheduled tasks. It knows no EEG.
//!
//! A [`Catalog`] supplies the ops and readers. [`Pipeline::load`] checks a file
//! against it, [`Job`] selects tasks from the pipeline and plans or runs them,
//! and a [`Run`] records what happened.

mod config;
mod difference;
mod params;
mod pipeline;
mod problem;
mod record;
mod run;
mod runs;
mod setup;
mod source;
mod sync;
mod yaml;

pub use config::Config;
pub use epicycle_data::{natural_order, nearest};
pub use epicycle_op::{
    Cancel, Catalog, Check, Cohort, Context, Fault, Handle, Input, Op, OpSpec, ParamDoc, ParamSpec,
    Params, Place, Port, Problem, Reading, Result, Seconds, Sees, SourceFile, Surroundings,
    log_tail, params,
};
pub use epicycle_store::{Access, FileHashes, Hash, Key, Limits, Listed, Store};
pub use params::checked_params;
pub use pipeline::{Home, Pipeline, Variant, build_name, schema, typed_files, typed_params};
pub use problem::Problems;
pub use record::{
    Chapter, Expected, InputRecord, LeftOut, Published, Run, Section, Show, StageRecord, Status,
    TaskRecord, task_name,
};
pub use run::{
    Assignment, Delegated, Duty, Forecast, Job, Observer, Outstanding, Plan, Planned, Resources,
    with_pool,
};
pub use runs::{Past, Runs, Swept};
pub use setup::{Changes, Setup};
pub use source::{Download, percent_encoded, without_secrets};
