//! The value that `seizure-epochs` gives.

use epicycle_data::{Array, Axis, Time};
use epicycle_op::{Context, Fault, Result, Values};
use epicycle_ops_common::faults::inside;
use ndarray::{Array2, Array3};

/// An `Array` of time × seizure × channel, with time counted from the onset.
pub(crate) const EPOCHS: &str = "epochs";

/// Stretches of signal of one length, none of whose samples is missing.
pub(crate) struct Epochs {
    pub(crate) rate: f64,
    /// The time of the first sample, from the onset.
    pub(crate) start_s: f64,
    pub(crate) channels: Vec<String>,
    /// Each seizure's number, and its channels × samples.
    pub(crate) seizures: Vec<(f64, Array2<f64>)>,
}

impl Epochs {
    pub(crate) fn get(context: &Context<'_>, port: &str) -> Result<Self> {
        let array: Array = context.get(port)?;
        let (time, values) = (array.time()?, array.three()?);
        let signals = values
            .axis_iter(ndarray::Axis(1))
            .map(|epoch| epoch.t().as_standard_layout().into_owned());
        Ok(Self {
            // The reciprocal of a reciprocal can miss a whole number by its last digit.
            rate: (1e9 / time.step_s).round() / 1e9,
            start_s: time.start_s,
            channels: array.axes()[2].text(),
            seizures: array.axes()[1].values().into_iter().zip(signals).collect(),
        })
    }

    pub(crate) fn samples(&self) -> usize {
        self.seizures
            .first()
            .map_or(0, |(_, signal)| signal.ncols())
    }

    pub(crate) fn to_array(&self) -> Array {
        let time = Time {
            start_s: self.start_s,
            ..Time::new(1.0 / self.rate, self.samples())
        };
        let shape = (self.samples(), self.seizures.len(), self.channels.len());
        Array::new(
            "signal",
            vec![
                Axis::time(time),
                Axis::numbers("seizure", self.seizures.iter().map(|(number, _)| *number)),
                Axis::labels("channel", &self.channels),
            ],
            Array3::from_shape_fn(shape, |(sample, seizure, channel)| {
                self.seizures[seizure].1[[channel, sample]]
            }),
        )
    }
}

/// Says which seizure a failure is in.
pub(crate) fn in_seizure(number: f64, fault: impl Into<Fault>) -> Fault {
    inside(format!("seizure {number}"), fault)
}
