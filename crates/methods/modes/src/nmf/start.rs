//! One random start of NMF, advanced a few rounds at a time.

use epicycle_random::Stream;

use super::correlation::Standardised;
use super::descent::Descent;
use super::hals::{Factors, Target};
use super::tall::Tall;

/// Rounds between two looks at the basis.
const CHECK_EVERY: usize = 10;

pub(super) struct Start<'a> {
    /// The patterns over features, as last looked at.
    pub(super) basis: Standardised,
    pub(super) converged: bool,
    descent: Descent<'a>,
}

impl<'a> Start<'a> {
    pub(super) fn new(target: &'a Target, rank: usize, mut stream: Stream) -> Self {
        let factors = target
            .factors
            .each_ref()
            .map(|side| Tall::from_fn(side.rows, rank, |_, _| stream.uniform()));
        let descent = Descent::new(target, factors);
        Self {
            basis: Standardised::new(&descent.factors[1]),
            converged: false,
            descent,
        }
    }

    /// Runs `rounds` rounds, or until no basis vector moves by more than `tolerance`.
    pub(super) fn advance(&mut self, mut rounds: usize, tolerance: f64) {
        while rounds > 0 && !self.converged {
            let taken = rounds.min(CHECK_EVERY);
            (0..taken).for_each(|_| self.descent.round());
            rounds -= taken;
            let former =
                std::mem::replace(&mut self.basis, Standardised::new(&self.descent.factors[1]));
            let mut with_former = self
                .basis
                .correlations(&former)
                .into_iter()
                .step_by(self.descent.factors[1].columns + 1);
            self.converged = taken == CHECK_EVERY && with_former.all(|c| 1.0 - c <= tolerance);
        }
    }

    /// The relative error, and the factors.
    pub(super) fn finish(self) -> (f64, Factors) {
        self.descent.finish()
    }
}
