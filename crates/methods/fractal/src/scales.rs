//! The scales of an estimator, and the line that is fitted across them.

use epicycle_numeric::{Result, ensure};
use pulp::Simd;

use crate::lanes::{Lanes, sum};

/// The range of scales: numbers of boxes for Chhabra-Jensen, and otherwise their lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scales {
    /// The least, a power of two from 4 up.
    pub least: usize,
    /// The greatest, a power of two that is at least four times the least.
    pub greatest: usize,
}

impl Default for Scales {
    fn default() -> Self {
        Self {
            least: 4,
            greatest: 256,
        }
    }
}

impl Scales {
    /// Whether the range is as its fields describe.
    pub fn is_sound(&self) -> bool {
        self.least.is_power_of_two()
            && self.greatest.is_power_of_two()
            && (4..=self.greatest / 4).contains(&self.least)
    }

    /// The powers of two in the range.
    pub fn doubling(&self) -> Vec<usize> {
        self.spaced(self.octaves())
    }

    pub(crate) fn check(&self) -> Result<()> {
        ensure!(
            self.is_sound(),
            "the scales must be powers of two from 4 up, at least two doublings apart, not {} and {}",
            self.least,
            self.greatest
        );
        Ok(())
    }

    /// Requires that an epoch holds two of the longest boxes.
    pub(crate) fn check_lengths(&self, len: usize) -> Result<()> {
        self.check()?;
        ensure!(
            len / 2 >= self.greatest,
            hint = format!(
                "use at least {} samples, or smaller scales",
                self.greatest.saturating_mul(2)
            ),
            "an epoch of {len} samples is too short for boxes of {}",
            self.greatest
        );
        Ok(())
    }

    pub(crate) fn octaves(&self) -> usize {
        (self.greatest / self.least).ilog2() as usize
    }

    /// The different whole numbers nearest to `steps` equal ratios across the range.
    pub(crate) fn spaced(&self, steps: usize) -> Vec<usize> {
        let octaves = |step: usize| (step * self.octaves()) as f64 / steps as f64;
        let mut scales: Vec<usize> = (0..=steps)
            .map(|step| (self.least as f64 * octaves(step).exp2()).round() as usize)
            .collect();
        scales.dedup();
        scales
    }
}

/// Least squares against the logarithms of fixed scales.
#[derive(Clone, Debug)]
pub(crate) struct LogFit {
    centred: Vec<f64>,
    squares: f64,
}

impl LogFit {
    pub(crate) fn new(scales: impl IntoIterator<Item = f64>) -> Self {
        let logs: Vec<f64> = scales.into_iter().map(f64::ln).collect();
        let mean = logs.iter().sum::<f64>() / logs.len() as f64;
        let centred: Vec<f64> = logs.iter().map(|x| x - mean).collect();
        let squares = centred.iter().map(|x| x * x).sum();
        Self { centred, squares }
    }

    /// The slope and R² of a value for each scale.
    #[inline(always)]
    pub(crate) fn line<S: Simd>(&self, values: &[Lanes<S>]) -> (Lanes<S>, Lanes<S>) {
        let mean = sum(values) * (1.0 / values.len() as f64);
        let (mut products, mut squares) = (mean.like(0.0), mean.like(0.0));
        for (&y, &x) in values.iter().zip(&self.centred) {
            products += (y - mean) * x;
            squares += (y - mean) * (y - mean);
        }
        let slope = products * (1.0 / self.squares);
        (slope, slope * products / squares)
    }
}
