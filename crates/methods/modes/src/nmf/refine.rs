//! The first rounds of refinement, against the leading singular pairs of X.
//!
//! The best factors of a rank lie almost wholly within a few more pairs than that. A
//! round against those costs a small part of one against X, which has the last word.

use super::descent::Descent;
use super::hals::{Factors, Target};
use super::svd::Svd;

/// The pairs beyond the rank.
pub(super) const SPARE_PAIRS: usize = 5;
/// The error of one extrapolated round may rise, so the gain is that of so many.
const CHECK_EVERY: usize = 10;

/// Brings `factors` near those of `whole`, and says how many rounds are left.
pub(super) fn approach(
    whole: &Target,
    svd: &Svd,
    factors: Factors,
    refinement: &Refinement,
) -> (Factors, usize) {
    let mut target = Target::leading(svd, factors[0].columns + SPARE_PAIRS);
    // The other pairs then count towards the error, as they will in the end.
    target.squared_norm = whole.squared_norm;
    let (mut descent, mut left) = (Descent::new(&target, factors), refinement.max_rounds);
    let least_gain = CHECK_EVERY as f64 * refinement.min_gain * descent.error;
    let kept_for_x = refinement.max_rounds.div_ceil(10);
    while left > kept_for_x {
        let (before, rounds) = (descent.error, CHECK_EVERY.min(left - kept_for_x));
        (0..rounds).for_each(|_| descent.round());
        left -= rounds;
        if (before - descent.error).abs() <= least_gain {
            break;
        }
    }
    (descent.finish().1, left)
}

/// When refinement ends. It fits X's leading singular pairs, and then X itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Refinement {
    /// Each phase goes on while a round gains more than this share of its first error.
    pub min_gain: f64,
    /// The most rounds of both together, besides two that close the first.
    pub max_rounds: usize,
}

impl Default for Refinement {
    fn default() -> Self {
        Self {
            min_gain: 1e-5,
            max_rounds: 500,
        }
    }
}
