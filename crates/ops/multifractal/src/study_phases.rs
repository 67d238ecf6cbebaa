//! The phases of a study of extreme values, and the feature that it compares.

use epicycle_data::Array;
use epicycle_op::kinds::SERIES;
use epicycle_op::{Port, Problem, Result};
use ndarray::{Array2, s};

pub(crate) const PHASES: [&str; 2] = ["baseline", "post"];

pub(crate) const BASELINE: Port =
    Port::new(PHASES[0], SERIES, "From `multifractal`, before the insult.").gathered();

pub(crate) const POST: Port = Port::new(PHASES[1], SERIES, "The same, after it.").gathered();

/// Epoch × channel, of a series whose last axis is its features.
pub(crate) fn feature_of(series: &Array, feature: &str) -> Result<Array2<f64>> {
    series.time()?;
    let names = match series.axes() {
        [_, .., last] => last.text(),
        _ => vec![series.name.clone()],
    };
    let values = series.flat();
    match names.iter().position(|name| name == feature) {
        Some(index) => {
            let own = values.slice(s![.., index..; names.len()]);
            Ok(own.as_standard_layout().into_owned())
        }
        None if series.name == feature => Ok(values.to_owned()),
        None => Err(Problem::unknown("the series has no feature", feature, names).into()),
    }
}
