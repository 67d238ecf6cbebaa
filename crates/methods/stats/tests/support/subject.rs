//! A simulated subject, from the phases on, for tests, benchmarks and calibration.

use std::f64::consts::TAU;

use epicycle_random::Stream;
use ndarray::Array2;

const BANDS: usize = 5;

/// Standard normal responses, and independent phases of seizures × (modes × bands).
pub(crate) fn noise(random: &mut Stream, seizures: usize, modes: usize) -> (Vec<f64>, Array2<f64>) {
    let phases = Array2::from_shape_simple_fn((seizures, modes * BANDS), || TAU * random.uniform());
    ((0..seizures).map(|_| random.normal()).collect(), phases)
}

/// One candidate for each band, five of the first 1 to 5 modes, and one of all cycles.
pub(crate) fn candidates(modes: usize) -> Vec<Vec<usize>> {
    let bands = (0..BANDS).map(|band| (0..modes).map(|mode| mode * BANDS + band).collect());
    let peaks = [1, 2, 3, 4, 5, modes].map(|kept| (0..kept.min(modes) * BANDS).collect());
    bands.chain(peaks).collect()
}
