//! Ops and figures of directed connectivity.

mod contacts;
mod dtf;
mod epochs;
mod figures;
mod flows;
mod generators;
mod link_test;
mod links;
mod model;
mod morlet_band;
mod nine_nodes;
mod nodes;
mod noise_sweep;
mod orders;
mod roles;
mod seizure_dtf;
mod seizure_epochs;
mod select_electrodes;
mod settings;
mod swadtf;
mod tally_generators;

include!(concat!(env!("OUT_DIR"), "/ops.rs"));
