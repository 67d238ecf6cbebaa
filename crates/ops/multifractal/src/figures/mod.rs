//! Ops that draw.

pub(crate) mod courses;
pub(crate) mod density;
pub(crate) mod effect_axes;
pub(crate) mod effects;
pub(crate) mod effects_by_rate;
pub(crate) mod embedding;
pub(crate) mod estimators;
pub(crate) mod extreme_axes;
pub(crate) mod extreme_days;
pub(crate) mod extremes;
pub(crate) mod fbm;
pub(crate) mod features;
pub(crate) mod information;
pub(crate) mod pair_matrix;
pub(crate) mod relations;
pub(crate) mod rescaled_spectra;
pub(crate) mod sigmoid;
pub(crate) mod sigmoid_sweep;
pub(crate) mod sleep;
pub(crate) mod spectrum;
pub(crate) mod spectrum_panel;
pub(crate) mod width_courses;
pub(crate) mod words;
