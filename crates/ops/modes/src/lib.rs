//! Ops that split series into components and modes.

mod ceemdan;
mod choose_cycles;
mod contributions;
mod decomposition;
mod eemd;
mod emd;
mod hilbert;
mod memd;
mod mode_distances;
mod na_memd;
mod nmf;
mod noise_overlap;
mod normalise;
mod settings;

include!(concat!(env!("OUT_DIR"), "/ops.rs"));
