//! Ops that compute.

pub(crate) mod band_power;
pub(crate) mod clean;
pub(crate) mod coherence;
pub(crate) mod collect;
pub(crate) mod contributions;
pub(crate) mod denoise;
pub(crate) mod describe_recording;
pub(crate) mod dtw;
pub(crate) mod fdr;
pub(crate) mod hilbert;
pub(crate) mod lasso;
pub(crate) mod mantel;
pub(crate) mod mds;
pub(crate) mod memd;
pub(crate) mod mode_distances;
pub(crate) mod nmf;
pub(crate) mod noise_overlap;
pub(crate) mod normalise;
pub(crate) mod onset_test;
pub(crate) mod order_test;
pub(crate) mod seizure_pairs;
pub(crate) mod seizures;
pub(crate) mod series_distances;
pub(crate) mod summarise;
