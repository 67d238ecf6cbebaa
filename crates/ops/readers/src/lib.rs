//! Reads the files and finds the cohorts that a pipeline names.

mod cohorts;
mod defaults;
mod dialect;
mod discover;
mod events;
mod inspect;
mod matrices;
mod modes;
mod options;
mod plain_files;
mod reading;
mod recording;
mod series;
mod simulation;
mod tables;
mod volume;

pub use cohorts::{
    cohort_kinds, find_cohort, simulation_options, write_simulation, write_simulation_as_edf,
};
pub use defaults::{read_seizures, read_series, read_table};
pub use dialect::Word;
pub use discover::{Discovery, FoundBids, FoundField, FoundSubject, discover};
pub use inspect::inspect;
pub use reading::{reader_key, reading};

/// A hash of the source of this crate and its dependencies.
pub const CODE: &str = env!("EPICYCLE_SOURCE_HASH");
