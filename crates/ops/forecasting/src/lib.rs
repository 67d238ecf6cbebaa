//! Ops and figures of seizure forecasting.

mod alarms;
mod bispectral_features;
mod causal_phases;
mod class_anova;
mod class_rank_sum;
mod classifier;
mod classify;
mod column_means;
mod figures;
mod join_series;
mod label_windows;
mod linear_features;
mod mlp;
mod pair_periods;
mod period_table;
mod score_windows;
mod select_features;
mod settings;
mod split_seizures;
mod svm;
mod window_pass;
mod window_table;

include!(concat!(env!("OUT_DIR"), "/ops.rs"));
