//! The parameters of ops whose settings other ops read.

pub(crate) mod morlet_band;
pub(crate) mod nine_nodes;
pub(crate) mod swadtf;
