//! Ops that draw the results of the cycles chapters, and general figures.

mod auc;
mod auc_course;
mod band_series;
mod band_shares;
mod bars;
mod best_models;
mod candidates;
mod circadian;
mod correlations;
mod cycle_choice;
mod cycle_choices;
mod cycle_dots;
mod cycle_peaks;
mod factorisation;
mod fits;
mod fitted;
mod gini;
mod groups;
mod lasso;
mod mode_distance;
mod model_scores;
mod model_terms;
mod modes;
mod noise_overlap;
mod null;
mod panels;
mod phase_response;
mod predictions;
mod regional;
mod regression;
mod rhythm;
mod roses;
mod seizures;
mod spectra;

include!(concat!(env!("OUT_DIR"), "/ops.rs"));
