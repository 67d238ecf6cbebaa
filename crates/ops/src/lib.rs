//! The ops that pipelines are made of: thin adapters from numerics, readers and
//! plots to the engine, a file for each.

mod atlas;
mod banded;
mod bands;
mod channel_table;
mod cohorts;
mod columns;
mod decomposition;
mod discover;
mod figures;
mod inspect;
mod onsets;
mod ops;
mod pairs;
mod phases;
mod readers;
mod registry;
mod rows;
mod simulation;
mod spans;
mod subset;

pub use cohorts::{simulation_options, write_simulation, write_simulation_as_edf};
pub use discover::{Discovery, FoundBids, FoundField, FoundSubject, discover};
pub use inspect::inspect;
pub use registry::Registry;
