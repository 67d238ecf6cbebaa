//! Ops that draw.

pub(crate) mod band_shares;
pub(crate) mod bars;
pub(crate) mod circadian;
pub(crate) mod factorisation;
pub(crate) mod fits;
pub(crate) mod gini;
pub(crate) mod lasso;
pub(crate) mod mode_distance;
pub(crate) mod modes;
pub(crate) mod noise_overlap;
pub(crate) mod null;
pub(crate) mod page;
pub(crate) mod panels;
pub(crate) mod regression;
pub(crate) mod seizures;
pub(crate) mod spectra;
