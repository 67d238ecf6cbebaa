//! The sum over directions of ‖upper − lower‖, which the stopping rule needs.
//!
//! Where extrema are dense, the difference is traced sample by sample. Where they
//! are sparse, its squared norm between two of them is a polynomial of degree 6,
//! so that the cost of a sample does not grow with the variables.

use pulp::Simd;

use super::curve::Curve;
use super::signal::{GROUP, Signal};
use super::spline::{CELL, Pair};
use crate::simd::Lanes;

/// The cells that are traced together, within the first cache.
const RUN: usize = 4;
/// The mean distance between extrema from which they count as sparse.
const SPARSE: usize = 12;

/// The sums over a stretch.
#[derive(Default)]
pub(super) struct Distances {
    length: usize,
    /// It has room for a vector or cell to overrun.
    sums: Vec<f64>,
    gap: Curve,
}

impl Distances {
    pub(super) fn clear(&mut self, length: usize) {
        self.length = length;
        self.sums.clear();
        self.sums.resize(length + RUN * CELL, 0.0);
    }

    pub(super) fn sums(&self) -> &[f64] {
        &self.sums[..self.length]
    }

    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, signal: &Signal, pair: &Pair) {
        let cells = self.length.div_ceil(CELL);
        let extrema = |side: usize| pair[side].interval_at(cells) - pair[side].interval_at(0);
        if SPARSE * (extrema(0) + extrema(1)) > self.length {
            self.add_dense(simd, signal, pair);
        } else {
            self.add_sparse(simd, signal, pair);
        }
    }

    #[inline(always)]
    fn add_dense<S: Simd>(&mut self, simd: S, signal: &Signal, pair: &Pair) {
        let cells = self.length.div_ceil(CELL);
        for first in (0..cells).step_by(RUN) {
            let run = first..cells.min(first + RUN);
            let mut squares = Lanes::<{ RUN * CELL }>::ZERO;
            for group in 0..signal.groups {
                self.gap.add(simd, signal, (pair, -1.0), group, run.clone());
                for (cell, squares) in squares.0.chunks_exact_mut(CELL).take(run.len()).enumerate()
                {
                    self.gap.trace(
                        simd,
                        cell,
                        #[inline(always)]
                        |t, gap| squares[t] += gap.squared_norm(simd),
                    );
                }
            }
            let sums = S::as_mut_simd_f64s(&mut self.sums[first * CELL..]).0;
            for (sum, &square) in sums.iter_mut().zip(squares.vectors::<S>()) {
                *sum = simd.add_f64s(*sum, simd.sqrt_f64s(square));
            }
        }
    }

    #[inline(always)]
    fn add_sparse<S: Simd>(&mut self, simd: S, signal: &Signal, [upper, lower]: &Pair) {
        let zero = simd.splat_f64s(0.0);
        let (mut from, mut a, mut b) = (0, upper.interval_at(0), lower.interval_at(0));
        while from < self.length {
            let ends = [upper.end_of(a), lower.end_of(b)];
            let to = ends[0].min(ends[1]).min(self.length);
            let mut square = [zero; 7];
            for group in 0..signal.groups {
                let high = upper.cubic(simd, signal, group, a, from);
                let low = lower.cubic(simd, signal, group, b, from);
                high.plus_times(simd, -1.0, &low)
                    .add_square_to(simd, &mut square);
            }
            for coefficient in &mut square {
                *coefficient = simd.splat_f64s(simd.reduce_sum_f64s(*coefficient));
            }
            let span = simd.splat_f64s((to - from) as f64);
            let step = simd.splat_f64s(S::F64_LANES as f64);
            let mut t = Lanes::<GROUP>([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).vectors::<S>()[0];
            let covered = (to - from).next_multiple_of(S::F64_LANES);
            for sum in S::as_mut_simd_f64s(&mut self.sums[from..][..covered]).0 {
                let mut value = square[6];
                for power in (0..6).rev() {
                    value = simd.mul_add_e_f64s(value, t, square[power]);
                }
                let value = simd.select_f64s(simd.less_than_f64s(t, span), value, zero);
                *sum = simd.add_f64s(*sum, simd.sqrt_f64s(simd.max_f64s(value, zero)));
                t = simd.add_f64s(t, step);
            }
            a += usize::from(ends[0] == to);
            b += usize::from(ends[1] == to);
            from = to;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::plain::Envelopes;
    use super::*;
    use crate::simd::for_each_instruction_set;

    #[test]
    fn both_ways_on_every_instruction_set_give_the_plain_distances() {
        for variables in 1..=17 {
            let length = 248 + variables;
            let many = if variables == 9 {
                length
            } else {
                5 * variables
            };
            let case = Envelopes::random(length, variables, [3 + variables % 4, many]);
            let signal = Signal::new(case.series.view(), 1.0);
            let stretch = variables % 3 * CELL..[length, 7 * CELL][variables % 2];
            for_each_instruction_set!(|simd| {
                let (mut pair, mut both) = <(Pair, [Distances; 2])>::default();
                for (spline, mesh) in pair.iter_mut().zip(&case.meshes) {
                    spline.fit(simd, &signal, mesh, &stretch);
                }
                both.iter_mut().for_each(|each| each.clear(stretch.len()));
                both[0].add_dense(simd, &signal, &pair);
                both[1].add_sparse(simd, &signal, &pair);
                let each = both
                    .iter()
                    .flat_map(|each| stretch.clone().zip(each.sums()));
                for (t, found) in each {
                    let [upper, lower] = case.values.each_ref().map(|values| values.row(t));
                    let expected = (&upper - &lower).pow2().sum().sqrt();
                    assert!(
                        (found - expected).abs() < 1e-9,
                        "{variables} variables, sample {t}: {found} for {expected}"
                    );
                }
            });
        }
    }
}
