//! Ops that draw.

pub(crate) mod course;
pub(crate) mod flows;
pub(crate) mod frame;
pub(crate) mod link_matrix;
pub(crate) mod links;
pub(crate) mod morlet;
pub(crate) mod network;
pub(crate) mod nine_nodes;
pub(crate) mod noise_levels;
pub(crate) mod seizure_flows;
pub(crate) mod sweep;
