//! Ops that relate seizures and brain regions to cycles.

mod auc;
mod auc_over_time;
mod bridge_seizures;
mod circular_regression;
mod circular_test;
mod column_tests;
mod cycle_power;
mod cycle_series;
mod denoise;
mod dtw;
mod lasso;
mod locate_contacts;
mod mantel;
mod mardia;
mod mds;
mod onset_phases;
mod onset_test;
mod order_test;
mod permutation;
mod phase_model;
mod phase_preference;
mod regions;
mod relative_power;
mod seizure_pairs;
mod series_distances;
mod settings;
mod top_delta;

include!(concat!(env!("OUT_DIR"), "/ops.rs"));
