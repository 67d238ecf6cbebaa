//! Empirical mode decomposition of each variable by itself, plain or with noise.
//!
//! Cubic splines through the maxima and through the minima are the envelopes,
//! with mean m(t) and half-distance a(t). Sifting subtracts m until |m|/a is
//! small. What is left is a mode, and the next is sifted from the rest. The ends
//! and the stopping rule are those of [`crate::memd`], whose `directions` play
//! no part.
//!
//! Variables get different numbers of modes, so those with fewer are padded with
//! all-zero modes before the residue. **Mode i of one variable need not have the
//! period of mode i of another.** A mode's `sifts` are the most that any variable
//! or trial took, and it is unconverged if any of them was cut short.
//!
//! Source: Huang et al. (1998), Proc. R. Soc. A 454:903.

mod ceemdan;
mod eemd;
mod envelope;
mod extrema;
mod modes;
mod sift;
mod trials;

use epicycle_numeric::Result;
use ndarray::ArrayView2;
use rayon::prelude::*;

pub use ceemdan::ceemdan;
pub use eemd::eemd;
pub use trials::Ensemble;

use crate::memd::{Decomposition, Settings};
use crate::{Progress, memd};
use modes::{Variable, assemble};
use sift::Sifter;

/// Decomposes each variable of `series`, time × variables.
pub fn emd(
    series: ArrayView2<f64>,
    settings: &Settings,
    progress: Progress,
) -> Result<Decomposition> {
    memd::check(series, settings)?;
    let done = std::sync::Mutex::new(0.0);
    let decompose = |index: usize| {
        let variable = Variable::new(series, index, settings);
        let modes = Sifter::new(settings, variable.levels).decompose(variable.values.clone());
        if let Ok(mut done) = done.lock() {
            *done += 1.0;
            progress(*done / series.ncols() as f64);
        }
        (variable, modes)
    };
    let variables = (0..series.ncols()).into_par_iter().map(decompose);
    assemble(variables.collect())
}
