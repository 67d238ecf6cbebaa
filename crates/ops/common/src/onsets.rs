//! The state of slow cycles at seizure onsets, and distances between states.

use epicycle_data::{Array, Axis, Table, Time};
use epicycle_op::kinds::FROM_FILE;
use epicycle_op::{Context, Fault, Result, Values, listed};
use ndarray::{Array2, ArrayView3, s};

/// The name of the predictor that counts the epochs between two onsets.
pub const TIME: &str = "time";

/// The name of the predictor for the mode with this number, counted from 1.
pub fn mode_name(number: usize) -> String {
    format!("mode {number}")
}

/// The number, from 1, of the mode that a predictor is named after.
pub fn mode_number(name: &str) -> Option<usize> {
    name.strip_prefix("mode ")?
        .parse()
        .ok()
        .filter(|&number| number > 0)
}

/// The epoch that lies `lag` epochs before each seizure's onset. It is `None`, with a warning,
/// if that epoch is outside the series or was imputed.
pub fn onset_epochs(
    context: &Context<'_>,
    seizures: &Table,
    time: &Time,
    lag: usize,
) -> Result<Vec<Option<usize>>> {
    let measured = time.measured();
    let onsets = seizures.numbers("onset_s")?;
    let epochs: Vec<_> = onsets
        .iter()
        .map(|&onset| time.epoch_of(onset)?.checked_sub(lag))
        .collect();
    let numbers = |wrong: &dyn Fn(Option<usize>) -> bool| {
        listed((1..=epochs.len()).filter(|number| wrong(epochs[number - 1])))
    };
    let outside = numbers(&|epoch| epoch.is_none());
    if !outside.is_empty() {
        let span = format!("{} s to {} s", time.start_s, time.at(time.len));
        context.warn(format!(
            "left out, as the epoch lies outside the series ({span}): seizure {outside}"
        ));
    }
    let imputed = numbers(&|epoch| epoch.is_some_and(|epoch| !measured[epoch]));
    if !imputed.is_empty() {
        context.warn(format!(
            "left out, as the epoch was imputed: seizure {imputed}"
        ));
    }
    Ok(epochs
        .into_iter()
        .map(|epoch| epoch.filter(|&epoch| measured[epoch]))
        .collect())
}

/// The matrix of distances between seizures, with NaN where either seizure has no epoch.
pub fn between(epochs: &[Option<usize>], distance: impl Fn(usize, usize) -> f64) -> Array2<f64> {
    Array2::from_shape_fn((epochs.len(), epochs.len()), |(a, b)| {
        epochs[a]
            .zip(epochs[b])
            .map_or(f64::NAN, |(a, b)| distance(a, b))
    })
}

/// Modes, with the weights that map their components back to band power.
pub struct ModeSpace<'a> {
    /// Time × mode × component.
    modes: ArrayView3<'a, f64>,
    /// WᵀW, which gives ‖Wδ‖ without forming Wδ.
    gram: Array2<f64>,
}

impl<'a> ModeSpace<'a> {
    /// Reads the weights from the input `weights`. Without that input, distances are taken in
    /// the modes' own variables.
    pub fn new(context: &Context<'_>, modes: &'a Array) -> Result<Self> {
        let (variables, from_file) = (
            modes.axes()[2].text(),
            modes.tags.iter().any(|tag| tag == FROM_FILE),
        );
        let modes = modes.three()?;
        let gram = match context.maybe::<Array>("weights")? {
            Some(weights) => {
                let w = weights_of(&weights, &variables)?;
                if from_file {
                    context.warn("the modes come from a file, but W from this pipeline; unless they are of one factorisation, switch its stage off");
                }
                w.t().dot(&w)
            }
            None => {
                context.warn("there are no weights W, so distances are in the modes' own variables, not in band power");
                Array2::eye(variables.len())
            }
        };
        Ok(Self { modes, gram })
    }

    /// The number of modes, the residue included.
    pub fn count(&self) -> usize {
        self.modes.dim().1
    }

    /// ‖W·(mode(a) − mode(b))‖₂ for the mode at `index`.
    #[inline]
    pub fn distance(&self, index: usize, a: usize, b: usize) -> f64 {
        let [a, b] = [a, b].map(|epoch| self.modes.slice(s![epoch, index, ..]));
        let terms = self
            .gram
            .indexed_iter()
            .map(|((i, j), weight)| weight * (a[i] - b[i]) * (a[j] - b[j]));
        terms.sum::<f64>().max(0.0).sqrt()
    }
}

/// W, with its columns in the order of `variables`.
pub fn weights_of(weights: &Array, variables: &[String]) -> Result<Array2<f64>> {
    let components = weights.axes().last().map(Axis::text).unwrap_or_default();
    let order: Option<Vec<usize>> = variables
        .iter()
        .map(|name| components.iter().position(|component| component == name))
        .collect();
    let Some(order) = order.filter(|order| order.len() == components.len()) else {
        let message = format!(
            "the modes are of {}, but the weights are of {}",
            listed(variables),
            listed(&components)
        );
        return Err(Fault::new(
            message,
            "take both from the same factorisation, or switch its stage off with `replace`",
        ));
    };
    Ok(weight_matrix(weights)?.select(ndarray::Axis(1), &order))
}

/// W, features × components.
pub fn weight_matrix(weights: &Array) -> Result<Array2<f64>> {
    let values = weights.values();
    let components = values.shape().last().copied().unwrap_or(1).max(1);
    Ok(values
        .to_shape((values.len() / components, components))?
        .into_owned())
}
