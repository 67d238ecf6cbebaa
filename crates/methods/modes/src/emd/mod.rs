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
mod sift;
mod trials;

use ndarray::{Array3, ArrayView1, ArrayView2, s};
use rayon::prelude::*;

use crate::memd::{self, Decomposition, Settings};
use crate::{Progress, Result};
pub use ceemdan::ceemdan;
pub use eemd::eemd;
use sift::{Effort, Levels, Sifter};
pub use trials::Ensemble;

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

/// One column of the series, divided by a unit that keeps its values near 1.
struct Variable {
    index: usize,
    values: Vec<f64>,
    unit: f64,
    levels: Levels,
}

impl Variable {
    fn new(series: ArrayView2<f64>, index: usize, settings: &Settings) -> Self {
        let column = series.column(index);
        let largest = column.fold(0.0, |largest: f64, x| largest.max(x.abs()));
        let unit = memd::unit(largest);
        Self {
            index,
            values: column.iter().map(|x| x / unit).collect(),
            unit,
            levels: Levels::new(settings, largest, unit),
        }
    }
}

/// The modes of one variable, without the residue.
#[derive(Default)]
struct Modes {
    values: Vec<Vec<f64>>,
    efforts: Vec<Effort>,
    limit_reached: bool,
}

impl Modes {
    /// Adds mode to mode. One that either side lacks is zero.
    fn add(&mut self, other: Self) {
        for (k, (values, effort)) in other.values.into_iter().zip(other.efforts).enumerate() {
            if k < self.values.len() {
                add_scaled(&mut self.values[k], 1.0, &values);
                self.efforts[k] = self.efforts[k].max(effort);
            } else {
                self.values.push(values);
                self.efforts.push(effort);
            }
        }
        self.limit_reached |= other.limit_reached;
    }

    /// Turns a sum over `trials` into their mean.
    fn averaged(mut self, trials: usize) -> Self {
        let values = self.values.iter_mut().flatten();
        values.for_each(|x| *x /= trials as f64);
        self
    }
}

fn add_scaled(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut()
        .zip(values)
        .for_each(|(sum, x)| *sum += factor * x);
}

/// Pads the variables to one number of modes, and gives each what is left as its residue.
fn assemble(variables: Vec<(Variable, Modes)>) -> Result<Decomposition> {
    let counts = variables.iter().map(|(_, modes)| modes.values.len());
    let (count, length) = (counts.fold(0, usize::max), variables[0].0.values.len());
    let mut all = Array3::zeros((count + 1, length, variables.len()));
    let (mut efforts, mut mode_limit_reached) = (vec![Effort::default(); count], false);
    for (variable, modes) in variables {
        let mut put = |k: usize, values: &[f64]| {
            let values = &ArrayView1::from(values) * variable.unit;
            all.slice_mut(s![k, .., variable.index]).assign(&values);
        };
        let mut residue = variable.values;
        for (k, (mode, effort)) in modes.values.iter().zip(modes.efforts).enumerate() {
            put(k, mode);
            add_scaled(&mut residue, -1.0, mode);
            efforts[k] = efforts[k].max(effort);
        }
        put(count, &residue);
        mode_limit_reached |= modes.limit_reached;
    }
    memd::finite(Decomposition {
        modes: all,
        sifts: efforts.iter().map(|effort| effort.sifts).collect(),
        unconverged_modes: (0..count).filter(|&k| efforts[k].cut_short).collect(),
        mode_limit_reached,
    })
}
