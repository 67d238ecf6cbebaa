//! Frequency bands, and their integrals as weighted sums of spectral bins.
//!
//! Simpson's rule runs over the bins with low ≤ f ≤ high. With an even number of
//! bins it covers all but the last interval, which adds
//! Δf·(5yₙ + 8yₙ₋₁ − yₙ₋₂)/12 (Cartwright 2017); two bins give a trapezium. This
//! is `scipy.integrate.simpson` from SciPy 1.11 on.

use std::ops::Range;

use epicycle_numeric::{Result, ensure};

/// A named band, whose power is the sum over its frequency ranges.
#[derive(Clone, Debug, PartialEq)]
pub struct Band {
    /// The name used in messages.
    pub name: String,
    /// Lower and upper edges, both included. Ranges may touch but not overlap.
    pub ranges_hz: Vec<(f64, f64)>,
}

impl Band {
    /// A band of one range.
    pub fn new(name: &str, low_hz: f64, high_hz: f64) -> Self {
        Self {
            name: name.into(),
            ranges_hz: vec![(low_hz, high_hz)],
        }
    }

    /// Delta 1–4, theta 4–8, alpha 8–13, beta 13–30 and gamma 30–80 Hz.
    pub fn classical() -> Vec<Self> {
        vec![
            Self::new("delta", 1.0, 4.0),
            Self::new("theta", 4.0, 8.0),
            Self::new("alpha", 8.0, 13.0),
            Self::new("beta", 13.0, 30.0),
            Self::new("gamma", 30.0, 80.0),
        ]
    }

    /// Each range's bins in the spectrum of `window` samples, both edges included.
    ///
    /// A range above the Nyquist frequency, or of fewer than 2 bins, is an error.
    pub fn bins(&self, window: usize, rate_hz: f64) -> Result<Vec<Range<usize>>> {
        crate::filter::check_rate(rate_hz)?;
        let name = &self.name;
        ensure!(
            !self.ranges_hz.is_empty(),
            "band {name} has no frequency range"
        );
        let spacing = rate_hz / window as f64;
        let mut bins = Vec::new();
        for (index, &(low, high)) in self.ranges_hz.iter().enumerate() {
            ensure!(
                0.0 <= low && low < high,
                "band {name} must rise from 0 Hz or more, not run from {low} to {high} Hz"
            );
            ensure!(
                high <= rate_hz / 2.0 + EDGE_SLACK * spacing,
                hint = format!(
                    "set this stage's `bands` to a list that ends at {} Hz or below, such as [{{name: beta, hz: [13, 30]}}]",
                    rate_hz / 2.0
                ),
                "band {name} reaches {high} Hz, above the Nyquist frequency of {} Hz",
                rate_hz / 2.0
            );
            ensure!(
                self.ranges_hz[..index]
                    .iter()
                    .all(|other| other.1 <= low || high <= other.0),
                "the ranges of band {name} overlap, so some power would count twice"
            );
            let first = (low / spacing - EDGE_SLACK).ceil() as usize;
            let last = (high / spacing + EDGE_SLACK).floor() as usize;
            ensure!(
                first < last,
                "band {name} has fewer than 2 frequency bins from {low} to {high} Hz, \
                 as they are {spacing:.4} Hz apart; use a longer window or a wider band"
            );
            bins.push(first..last.saturating_add(1));
        }
        Ok(bins)
    }

    /// The band's bins, each with its weight in Hz.
    pub(crate) fn weights(&self, window: usize, rate_hz: f64) -> Result<Vec<(usize, f64)>> {
        let ranges = self.bins(window, rate_hz)?.into_iter();
        let weights = ranges.flat_map(|bins| bins.clone().zip(simpson(bins.len())));
        Ok(weights
            .map(|(bin, weight)| (bin, weight * rate_hz / window as f64))
            .collect())
    }
}

/// A bin this close to an edge, in bin spacings, is on it. Without this, a rate
/// that was rounded on its way through a file could drop the bin at an edge.
const EDGE_SLACK: f64 = 1e-4;

/// The weights of `n` ≥ 2 points at unit spacing. All are positive.
fn simpson(n: usize) -> Vec<f64> {
    if n == 2 {
        return vec![0.5; 2];
    }
    let mut weights = vec![0.0; n];
    let mut add = |start: usize, twelfths: [f64; 3]| {
        for (weight, part) in weights[start..].iter_mut().zip(twelfths) {
            *weight += part / 12.0;
        }
    };
    for start in (0..n - 2).step_by(2) {
        add(start, [4.0, 16.0, 4.0]);
    }
    if n.is_multiple_of(2) {
        add(n - 3, [-1.0, 8.0, 5.0]);
    }
    weights
}
