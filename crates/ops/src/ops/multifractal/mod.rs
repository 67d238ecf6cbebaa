//! The ops of the multifractal chapters.

pub(crate) mod as_recording;
pub(crate) mod channel;
pub(crate) mod choices;
pub(crate) mod compare_estimators;
pub(crate) mod correlate;
pub(crate) mod effect_sizes;
pub(crate) mod envelope;
pub(crate) mod extremes;
pub(crate) mod fbm;
pub(crate) mod features;
pub(crate) mod group_medians;
pub(crate) mod group_test;
pub(crate) mod label_epochs;
pub(crate) mod linear_test;
pub(crate) mod loess;
pub(crate) mod measure;
pub(crate) mod p_model;
pub(crate) mod rates;
pub(crate) mod sigmoid_sweep;
pub(crate) mod sleep;
pub(crate) mod sleep_test;
pub(crate) mod spectrum;
pub(crate) mod stored_effects;
pub(crate) mod stored_epochs;
pub(crate) mod tsne;
pub(crate) mod width_courses;
