//! HALS with extrapolation.
//!
//! Plain HALS creeps, so each step begins from the factors carried on along their
//! last change, and falls back when the error rises (Ang and Gillis 2019, Neural
//! Comput. 31:417).

use super::hals::{Factors, Products, Target};

pub(super) struct Descent<'a> {
    pub(super) factors: Factors,
    pub(super) error: f64,
    target: &'a Target,
    /// The extrapolated factors, which `products` and `error` describe.
    ahead: Factors,
    products: [Products; 2],
    momentum: Momentum,
}

impl<'a> Descent<'a> {
    pub(super) fn new(target: &'a Target, mut factors: Factors) -> Self {
        let products = target.fit_scale(&mut factors);
        Self {
            target,
            ahead: factors.clone(),
            factors,
            error: target.error(&products),
            products,
            momentum: Momentum {
                weight: 0.5,
                ceiling: 1.0,
            },
        }
    }

    /// The relative error, and the factors.
    pub(super) fn finish(mut self) -> (f64, Factors) {
        // Each factor was fitted to where the other was heading. Plain rounds fit
        // them to each other.
        self.fall_back();
        for side in [0, 1, 0, 1] {
            self.step(side, 0.0);
        }
        (self.target.error(&self.products), self.factors)
    }

    pub(super) fn round(&mut self) {
        for side in 0..2 {
            self.step(side, self.momentum.weight);
        }
        let previous = std::mem::replace(&mut self.error, self.target.error(&self.products));
        self.momentum.adapt(self.error <= previous);
        if self.error > previous {
            self.fall_back();
        }
    }

    fn step(&mut self, side: usize, weight: f64) {
        let both = [&mut self.factors[side], &mut self.ahead[side]];
        self.products[side] = self
            .target
            .leap(side, both, &self.products[1 - side], weight);
    }

    fn fall_back(&mut self) {
        self.ahead.clone_from(&self.factors);
        self.products = [0, 1].map(|side| self.target.products(side, &self.factors[side]));
        self.error = self.target.error(&self.products);
    }
}

/// The weight of extrapolation: it grows while the error falls, under a ceiling
/// that remembers where it last failed.
struct Momentum {
    weight: f64,
    ceiling: f64,
}

impl Momentum {
    fn adapt(&mut self, improved: bool) {
        if improved {
            self.weight = self.ceiling.min(1.05 * self.weight);
            self.ceiling = f64::min(1.0, 1.01 * self.ceiling);
        } else {
            self.ceiling = self.weight;
            self.weight /= 1.5;
        }
    }
}
