//! Ops and figures of multifractal analysis and seizure families.

mod as_recording;
mod channel;
mod choices;
mod compare_estimators;
mod correlate;
mod effect_sizes;
mod effects;
mod envelope;
mod extremes;
mod families;
mod fbm;
mod features;
mod figures;
mod group_medians;
mod group_test;
mod grouping;
mod label_epochs;
mod linear_test;
mod loess;
mod measure;
mod named_measures;
mod one_channel;
mod p_model;
mod rates;
mod settings;
mod sigmoid_sweep;
mod sleep;
mod sleep_test;
mod spectrum;
mod stored_effects;
mod stored_epochs;
mod study_phases;
mod tsne;
mod width_courses;

include!(concat!(env!("OUT_DIR"), "/ops.rs"));
