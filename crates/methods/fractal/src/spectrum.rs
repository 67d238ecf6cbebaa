//! The singularity spectrum f(α), and its width and height.

use epicycle_numeric::{Result, ensure};

/// The orders q of the moments: 0 and the multiples of `step`, up to ±`greatest`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orders {
    /// The greatest |q|.
    pub greatest: f64,
    /// The distance between orders.
    pub step: f64,
}

/// A spectrum at one order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// The order.
    pub q: f64,
    /// The singularity exponent α(q).
    pub alpha: f64,
    /// The dimension f(q) of the places that have it.
    pub f: f64,
    /// D(q) for Chhabra-Jensen, and otherwise the generalised Hurst exponent h(q).
    pub exponent: f64,
    /// The R² across scales: the lesser of α's and f's, or that of h(q).
    pub r2: f64,
    /// Whether it counts towards the width and height.
    pub kept: bool,
}

/// One epoch's spectrum, by rising q. At least one point is kept.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum(pub Vec<Point>);

impl Default for Orders {
    fn default() -> Self {
        Self {
            greatest: 15.0,
            step: 1.0,
        }
    }
}

impl Orders {
    pub(crate) fn check(&self, least_each_side: usize) -> Result<()> {
        ensure!(
            self.step > 0.0 && (least_each_side..=1000).contains(&self.each_side()),
            "there must be from {least_each_side} to 1000 steps of q on each side of 0, but steps of {} up to {} make {}",
            self.step,
            self.greatest,
            self.each_side()
        );
        Ok(())
    }

    /// The number of positive orders, which is also the index of q = 0.
    pub fn each_side(&self) -> usize {
        (self.greatest / self.step + 1e-9) as usize
    }

    pub(crate) fn count(&self) -> usize {
        2 * self.each_side() + 1
    }

    /// Every q, rising.
    pub(crate) fn values(&self) -> Vec<f64> {
        let steps = (0..self.count()).map(|index| index as f64 - self.each_side() as f64);
        steps.map(|steps| steps * self.step).collect()
    }
}

impl Spectrum {
    /// Δα = max α − min α.
    pub fn width(&self) -> f64 {
        let (low, high) = self
            .kept()
            .fold((f64::MAX, f64::MIN), |(low, high), point| {
                (low.min(point.alpha), high.max(point.alpha))
            });
        high - low
    }

    /// Δf = 1 − min f, which can exceed 1.
    pub fn height(&self) -> f64 {
        1.0 - self.kept().map(|point| point.f).fold(f64::MAX, f64::min)
    }

    /// The points that count.
    pub fn kept(&self) -> impl Iterator<Item = &Point> {
        self.0.iter().filter(|point| point.kept)
    }
}
