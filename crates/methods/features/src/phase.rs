//! The phase of a slow cycle, from the past alone.
//!
//! A Hilbert transform, and a filter that runs both ways, use later samples. Here the series
//! loses its running mean, and drives two complex one-pole resonators in a row, tuned to the
//! band's geometric centre. At that frequency the result has no lag: its angle is 0 at the
//! cycle's peaks. Away from it the angle has a constant offset, which a classifier absorbs.

use std::f64::consts::{SQRT_2, TAU};

use epicycle_numeric::{Result, ensure};
pub use realfft::num_complex::Complex;

/// Follows one band of cycles.
#[derive(Clone, Copy, Debug)]
pub struct CausalCycle {
    /// The centre's turn in one epoch.
    turn: Complex<f64>,
    /// How much of a resonator's state is new in each epoch.
    gain: f64,
    /// The same for the running mean.
    mean_gain: f64,
    /// Both in epochs.
    period: f64,
    warm_up: f64,
}

impl CausalCycle {
    /// For a band whose edges are in cycles per epoch. No phase is given until `warm_up`
    /// central periods have been measured, at the start and after a gap that long.
    pub fn new([low, high]: [f64; 2], warm_up: f64) -> Result<Self> {
        ensure!(
            0.0 < low && low < high && high <= 0.25,
            "a cycle's edges must rise, and its shortest period must span at least 4 epochs"
        );
        let centre = (low * high).sqrt();
        // The pair passes half the power at half the band's width from its centre.
        let pole = (high - low) / 2.0 / (SQRT_2 - 1.0).sqrt();
        Ok(Self {
            turn: Complex::cis(TAU * centre),
            gain: -(-TAU * pole).exp_m1(),
            mean_gain: -(-centre).exp_m1(),
            period: 1.0 / centre,
            warm_up: warm_up / centre,
        })
    }

    /// The cycle's amplitude and phase in each epoch, from that epoch and earlier ones.
    ///
    /// For one period into a gap the filter is fed its own prediction. That would drift if it
    /// went on, so later the phase just turns at the central frequency.
    pub fn follow(&self, series: impl IntoIterator<Item = f64>) -> Vec<Option<Complex<f64>>> {
        let kept = 1.0 - self.mean_gain;
        let high_pass = kept * (1.0 - self.turn.conj()) / (1.0 - kept * self.turn.conj());
        let (mut mean, mut states) = (0.0_f64, [Complex::<f64>::ZERO; 2]);
        let (mut measured, mut missing) = (0.0, 0.0);
        let step = |value: f64| {
            let cycle = 2.0 * states[1] / high_pass;
            // The running mean holds a little of the cycle.
            let expected = mean - (cycle * (1.0 - high_pass)).re + (cycle * self.turn).re;
            states = states.map(|state| state * self.turn);
            let input = if value.is_finite() {
                (measured, missing) = (measured + 1.0, 0.0);
                Some(value)
            } else {
                missing += 1.0;
                if missing > self.warm_up {
                    (measured, states) = (0.0, [Complex::ZERO; 2]);
                }
                (measured > self.warm_up && missing <= self.period).then_some(expected)
            };
            if let Some(input) = input {
                mean += self.mean_gain.max(1.0 / measured) * (input - mean);
                states[0] += self.gain * (input - mean - states[0]);
                states[1] += self.gain * (states[0] - states[1]);
            }
            (measured > self.warm_up).then(|| 2.0 * states[1] / high_pass)
        };
        series.into_iter().map(step).collect()
    }
}
