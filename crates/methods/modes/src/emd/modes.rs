//! One variable's modes, and their assembly into a decomposition of all variables.

use epicycle_numeric::Result;
use ndarray::{Array3, ArrayView1, ArrayView2, s};

use crate::memd::{self, Decomposition, Flat, Settings};

/// One column of the series, divided by a unit that keeps its values near 1.
pub(super) struct Variable {
    pub(super) index: usize,
    pub(super) values: Vec<f64>,
    pub(super) unit: f64,
    pub(super) levels: Levels,
}

impl Variable {
    pub(super) fn new(series: ArrayView2<f64>, index: usize, settings: &Settings) -> Self {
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
pub(super) struct Modes {
    pub(super) values: Vec<Vec<f64>>,
    pub(super) efforts: Vec<Effort>,
    pub(super) limit_reached: bool,
}

impl Modes {
    /// Adds mode to mode. One that either side lacks is zero.
    pub(super) fn add(&mut self, other: Self) {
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
    pub(super) fn averaged(mut self, trials: usize) -> Self {
        let values = self.values.iter_mut().flatten();
        values.for_each(|x| *x /= trials as f64);
        self
    }
}

pub(super) fn add_scaled(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut()
        .zip(values)
        .for_each(|(sum, x)| *sum += factor * x);
}

/// Pads the variables to one number of modes, and gives each what is left as its residue.
pub(super) fn assemble(variables: Vec<(Variable, Modes)>) -> Result<Decomposition> {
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

/// The magnitudes below which there is nothing to sift, in the unit of the signal.
#[derive(Clone, Copy)]
pub(super) struct Levels {
    pub(super) negligible: f64,
    /// The level of the flat rule.
    pub(super) floor: f64,
}

impl Levels {
    /// For an input that reaches `largest` and is divided by `unit`.
    pub(super) fn new(settings: &Settings, largest: f64, unit: f64) -> Self {
        let negligible = settings.negligible * (largest / unit);
        let floor = match settings.flat {
            Flat::Relative => negligible,
            Flat::Reference => settings.reference_floor / unit,
        };
        Self { negligible, floor }
    }
}

/// What a mode took. The order makes the greater of two the worse.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Effort {
    pub(super) cut_short: bool,
    pub(super) sifts: usize,
}
