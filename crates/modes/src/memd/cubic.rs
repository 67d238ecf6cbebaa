//! A cubic in time for each variable of a group, with a variable in each lane.

use pulp::Simd;

use super::signal::{GROUP, Row};

/// The coefficients of 1, t, t² and t³.
#[derive(Clone, Copy)]
pub(super) struct Cubic(pub(super) [Row; 4]);

impl Cubic {
    pub(super) const ZERO: Self = Self([Row::ZERO; 4]);

    /// The values at `t` of the variables in the `i`th vector.
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, simd: S, i: usize, t: S::f64s) -> S::f64s {
        let [c0, c1, c2, c3] = self.vectors::<S>(i);
        let inner = simd.mul_add_e_f64s(simd.mul_add_e_f64s(c3, t, c2), t, c1);
        simd.mul_add_e_f64s(inner, t, c0)
    }

    /// The same curve, with time counted from `origin`.
    #[inline(always)]
    pub(super) fn later<S: Simd>(&self, simd: S, origin: f64) -> Self {
        let (mut moved, t) = (*self, simd.splat_f64s(origin));
        for i in 0..GROUP / S::F64_LANES {
            let mut c = self.vectors::<S>(i);
            // Horner's scheme, again on each quotient.
            for done in 0..3 {
                for power in (done..3).rev() {
                    c[power] = simd.mul_add_e_f64s(c[power + 1], t, c[power]);
                }
                moved.0[done].vectors_mut::<S>()[i] = c[done];
            }
        }
        moved
    }

    /// self + `weight` × `other`.
    #[inline(always)]
    pub(super) fn plus<S: Simd>(&self, simd: S, weight: f64, other: &Self) -> Self {
        let (mut sum, weight) = (*self, simd.splat_f64s(weight));
        for (sum, other) in sum.0.iter_mut().zip(&other.0) {
            for (sum, &other) in sum.vectors_mut::<S>().iter_mut().zip(other.vectors::<S>()) {
                *sum = simd.mul_add_e_f64s(weight, other, *sum);
            }
        }
        sum
    }

    /// Adds the coefficients of its square, from 1 to t⁶, still to be summed over lanes.
    #[inline(always)]
    pub(super) fn add_square_to<S: Simd>(&self, simd: S, square: &mut [S::f64s; 7]) {
        for i in 0..GROUP / S::F64_LANES {
            let c = self.vectors::<S>(i);
            for p in 0..4 {
                square[2 * p] = simd.mul_add_e_f64s(c[p], c[p], square[2 * p]);
                let twice = simd.add_f64s(c[p], c[p]);
                for q in p + 1..4 {
                    square[p + q] = simd.mul_add_e_f64s(twice, c[q], square[p + q]);
                }
            }
        }
    }

    #[inline(always)]
    fn vectors<S: Simd>(&self, i: usize) -> [S::f64s; 4] {
        let [c0, c1, c2, c3] = &self.0;
        [
            c0.vectors::<S>()[i],
            c1.vectors::<S>()[i],
            c2.vectors::<S>()[i],
            c3.vectors::<S>()[i],
        ]
    }
}
