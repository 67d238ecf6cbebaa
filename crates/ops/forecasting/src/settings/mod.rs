//! The parameters of ops whose settings other ops read.

pub(crate) mod bispectral_features;
pub(crate) mod split_seizures;
