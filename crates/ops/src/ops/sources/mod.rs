//! The ops of directed connectivity.

pub(crate) mod contacts;
pub(crate) mod dtf;
pub(crate) mod epochs;
pub(crate) mod flows;
pub(crate) mod generators;
pub(crate) mod link_test;
pub(crate) mod links;
pub(crate) mod model;
pub(crate) mod morlet_band;
pub(crate) mod nine_nodes;
pub(crate) mod noise_sweep;
pub(crate) mod seizure_dtf;
pub(crate) mod seizure_epochs;
pub(crate) mod select_electrodes;
pub(crate) mod swadtf;
pub(crate) mod tally_generators;
