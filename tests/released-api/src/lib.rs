//! Uses every public item of the release at commit 99e650d, and is never run.
//!
//! `scripts/write-released-api` wrote these files. If they stop compiling, restore
//! the item that the error names, rather than editing them.

#![allow(unused, clippy::all, reason = "the code is generated")]

#[rustfmt::skip]
mod compare_items;
#[rustfmt::skip]
mod connectivity_items;
#[rustfmt::skip]
mod data_items;
#[rustfmt::skip]
mod engine_items;
#[rustfmt::skip]
mod export_items;
#[rustfmt::skip]
mod features_items;
#[rustfmt::skip]
mod fetch_items;
#[rustfmt::skip]
mod fingerprint_items;
#[rustfmt::skip]
mod formats_items;
#[rustfmt::skip]
mod fractal_items;
#[rustfmt::skip]
mod learn_items;
#[rustfmt::skip]
mod modes_items;
#[rustfmt::skip]
mod numeric_items;
#[rustfmt::skip]
mod ops_items;
#[rustfmt::skip]
mod plot_items;
#[rustfmt::skip]
mod random_items;
#[rustfmt::skip]
mod report_items;
#[rustfmt::skip]
mod signal_items;
#[rustfmt::skip]
mod simulate_items;
#[rustfmt::skip]
mod slurm_items;
#[rustfmt::skip]
mod stats_items;
#[rustfmt::skip]
mod store_items;

use epicycle_compare as compare;
use epicycle_connectivity as connectivity;
use epicycle_data as data;
use epicycle_engine as engine;
use epicycle_export as export;
use epicycle_features as features;
use epicycle_fetch as fetch;
use epicycle_fingerprint as fingerprint;
use epicycle_formats as formats;
use epicycle_fractal as fractal;
use epicycle_learn as learn;
use epicycle_modes as modes;
use epicycle_numeric as numeric;
use epicycle_ops as ops;
use epicycle_plot as plot;
use epicycle_random as random;
use epicycle_report as report;
use epicycle_signal as signal;
use epicycle_simulate as simulate;
use epicycle_slurm as slurm;
use epicycle_stats as stats;
use epicycle_store as store;
