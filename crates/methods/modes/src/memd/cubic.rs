//! A cubic in time for each variable of a group, with a variable in each lane.

use pulp::Simd;

use super::signal::{GROUP, Row};

/// The coefficients of 1, t, t² and t³.
#[derive(Clone, Copy)]
pub(super) struct Cubic(pub(super) [Row; 4]);

impl Cubic {
    pub(super) const ZERO: Self = Self([Row::ZERO; 4]);

    /// The same curve, with time counted from `origin`.
    #[inline(always)]
    pub(super) fn later<S: Simd>(mut self, simd: S, origin: f64) -> Self {
        // Horner's scheme, again on each quotient.
        for power in [2, 1, 0, 2, 1, 2] {
            self.0[power] = self.0[power].plus_times(simd, origin, &self.0[power + 1]);
        }
        self
    }

    /// self + `weight` × `other`.
    #[inline(always)]
    pub(super) fn plus_times<S: Simd>(mut self, simd: S, weight: f64, other: &Self) -> Self {
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            *own = own.plus_times(simd, weight, other);
        }
        self
    }

    /// Adds the coefficients of its square, from 1 to t⁶, still to be summed over lanes.
    #[inline(always)]
    pub(super) fn add_square_to<S: Simd>(&self, simd: S, square: &mut [S::f64s; 7]) {
        for i in 0..GROUP / S::F64_LANES {
            for p in 0..4 {
                let own = self.0[p].vectors::<S>()[i];
                square[2 * p] = simd.mul_add_e_f64s(own, own, square[2 * p]);
                let twice = simd.add_f64s(own, own);
                for q in p + 1..4 {
                    let other = self.0[q].vectors::<S>()[i];
                    square[p + q] = simd.mul_add_e_f64s(twice, other, square[p + q]);
                }
            }
        }
    }
}
