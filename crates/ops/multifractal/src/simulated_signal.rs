//! The output of the ops that simulate one signal.

use epicycle_data::{Array, Axis, Time};
use ndarray::Array1;

/// The series `signal`, which starts at time zero and has `rate_hz` samples per second.
pub(crate) fn signal_series(samples: Vec<f64>, rate_hz: f64) -> Array {
    let time = Axis::time(Time::new(1.0 / rate_hz, samples.len()));
    Array::new("signal", vec![time], Array1::from(samples))
}
