//! Imputation, NMF, empirical mode decompositions and Hilbert spectra.
//!
//! Series are time × variables, and modes are modes × time × variables with
//! the residue last. Frequencies are in cycles a day. Every result is the same
//! bytes for any number of threads.

pub mod contribution;
pub mod emd;
pub mod hilbert;
pub mod impute;
pub mod memd;
pub mod nmf;
pub mod overlap;
pub mod spectrum;

mod noise;
mod simd;

pub use epicycle_numeric::{Error, Result};

/// Told the estimated fraction of the work that is done, from any thread.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);
