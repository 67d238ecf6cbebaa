//! One random start of NMF, advanced a few rounds at a time.
//!
//! Plain HALS creeps, so each step begins from the factors carried on along their
//! last change, and falls back when the error rises (Ang and Gillis 2019, Neural
//! Comput. 31:417).

use epicycle_random::Stream;

use super::correlation::Standardised;
use super::hals::{Factors, Products, Target};
use super::tall::Tall;

/// Rounds between two looks at the basis.
const CHECK_EVERY: usize = 10;

pub(super) struct Start<'a> {
    /// The patterns over features, as last looked at.
    pub(super) basis: Standardised,
    pub(super) converged: bool,
    target: &'a Target,
    factors: Factors,
    /// The extrapolated factors, which `products` and `error` describe.
    ahead: Factors,
    products: [Products; 2],
    error: f64,
    momentum: Momentum,
}

impl<'a> Start<'a> {
    pub(super) fn new(target: &'a Target, rank: usize, mut stream: Stream) -> Self {
        let mut factors = target
            .factors
            .each_ref()
            .map(|side| Tall::from_fn(side.rows, rank, |_, _| stream.uniform()));
        let products = target.fit_scale(&mut factors);
        Self {
            basis: Standardised::new(&factors[1]),
            converged: false,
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

    /// Runs `rounds` rounds, or until no basis vector moves by more than `tolerance`.
    pub(super) fn advance(&mut self, mut rounds: usize, tolerance: f64) {
        while rounds > 0 && !self.converged {
            let taken = rounds.min(CHECK_EVERY);
            (0..taken).for_each(|_| self.round());
            rounds -= taken;
            let former = std::mem::replace(&mut self.basis, Standardised::new(&self.factors[1]));
            let mut with_former = self
                .basis
                .correlations(&former)
                .into_iter()
                .step_by(self.factors[1].columns + 1);
            self.converged = taken == CHECK_EVERY && with_former.all(|c| 1.0 - c <= tolerance);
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

    fn round(&mut self) {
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
