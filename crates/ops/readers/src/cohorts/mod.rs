//! The ways to find a study's subjects.

pub(crate) mod bids;
pub(crate) mod fields;
mod simulated;
mod swec;
pub(crate) mod table;

use std::path::Path;

use epicycle_op::{Cohort, ParamSpec, Result};
use serde::Deserialize;
use serde_json::Value;

pub use simulated::{simulation_options, write_simulation, write_simulation_as_edf};

/// The ways to find subjects, and the options of each.
pub fn cohort_kinds() -> Vec<(&'static str, ParamSpec)> {
    vec![
        ("bids", ParamSpec::of::<bids::BidsCohort>()),
        ("simulated", simulation_options()),
        ("swec", ParamSpec::of::<swec::SwecCohort>()),
        ("table", ParamSpec::of::<table::TableCohort>()),
    ]
}

/// Finds subjects in one of the ways of [`cohort_kinds`]. Paths start at `folder`.
pub fn find_cohort(kind: &str, options: &Value, folder: &Path) -> Result<Cohort> {
    match kind {
        "bids" => bids::BidsCohort::deserialize(options)?.find(folder),
        "swec" => swec::SwecCohort::deserialize(options)?.find(folder),
        "table" => table::TableCohort::deserialize(options)?.find(folder),
        _ => simulated::find(options),
    }
}
