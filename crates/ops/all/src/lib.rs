//! Every built-in op and reader, as one catalog for the engine.
//!
//! The ops themselves are in a crate for each subject, such as `epicycle-ops-signal`.

mod registry;

pub use epicycle_ops_readers::{
    Discovery, FoundBids, FoundField, FoundSubject, discover, inspect, simulation_options,
    write_simulation, write_simulation_as_edf,
};
pub use registry::Registry;
