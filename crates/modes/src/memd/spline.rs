//! Not-a-knot cubic splines through the vectors of a signal (de Boor 1978).
//!
//! With c = S″/6 at the knots, widths h and slopes δ of the chords,
//! h₋·c₋ + 2(h₋ + h₊)·c + h₊·c₊ = δ₊ − δ₋ at each inner knot. The third
//! derivative is continuous at the second and the last but one, which removes
//! the two outer unknowns. Three knots give a parabola. The matrix depends on
//! the times alone, so all variables share one elimination.

use pulp::Simd;

use super::mirror::Knot;
use super::signal::{GROUP, Row, Signal};
use crate::simd::Lanes;

/// Samples that are evaluated together, so that they stay in the first cache.
pub(super) const BLOCK: usize = 128;

/// One variable over a block, with room for the last vector to overrun.
pub(super) type Trace = Lanes<{ BLOCK + 8 }>;

/// The buffers only grow, so sifting allocates nothing once they fit.
#[derive(Default)]
pub(super) struct Spline {
    pub(super) knots: Vec<Knot>,
    /// c, as groups × knots.
    curvature: Vec<Row>,
    factors: Vec<Factors>,
    /// The interval in which each block starts.
    block_starts: Vec<u32>,
}

/// One eliminated row of the system, and the interval that starts at its knot.
#[derive(Clone, Copy, Default)]
struct Factors {
    inverse_width: f64,
    inverse_pivot: f64,
    below: f64,
    above: f64,
}

impl Spline {
    /// Fits `signal` at the knots.
    #[inline(always)]
    pub(super) fn fit<S: Simd>(&mut self, simd: S, signal: &Signal) {
        let count = self.knots.len();
        if self.factors.len() < count {
            self.factors.resize(count, Factors::default());
            self.curvature.resize(count * signal.groups, Row::ZERO);
        }
        for group in 0..signal.groups {
            self.eliminate(simd, signal, group);
            self.substitute(simd, group);
        }
        self.block_starts.clear();
        let mut interval = 0;
        for start in (0..signal.length).step_by(BLOCK) {
            let later = &self.knots[interval + 1..count - 1];
            interval += later
                .iter()
                .take_while(|knot| knot.time <= start as i32)
                .count();
            self.block_starts.push(interval as u32);
        }
    }

    /// Writes the first `N` variables of `group` over `block`.
    ///
    /// Past the end of the signal, the traces hold values of no meaning.
    #[inline(always)]
    pub(super) fn evaluate<S: Simd, const N: usize>(
        &self,
        simd: S,
        signal: &Signal,
        group: usize,
        block: usize,
        traces: &mut [Trace; GROUP],
    ) {
        let count = self.knots.len();
        let curvature = &self.curvature[group * count..][..count];
        let factors = &self.factors[..count];
        let ramp = Lanes([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).vectors::<S>()[0];
        let origin = (block * BLOCK) as i32;
        let span = BLOCK.min(signal.length - block * BLOCK);
        let (mut k, mut from) = (self.block_starts[block] as usize, 0);
        while from < span {
            let (left, right) = (self.knots[k], self.knots[k + 1]);
            let to = if k + 2 == count {
                span
            } else {
                span.min((right.time - origin) as usize)
            };
            let values = [
                signal.row(left.sample as usize, group),
                signal.row(right.sample as usize, group),
            ];
            let width = f64::from(right.time - left.time);
            let [linear, square, cube] = powers(
                simd,
                values,
                [&curvature[k], &curvature[k + 1]],
                width,
                factors[k].inverse_width,
            );
            // Whole vectors are stored, and the next interval overwrites the excess.
            // After the first they are aligned, as a split store costs double.
            let mut at = from;
            loop {
                let t = simd.add_f64s(
                    ramp,
                    simd.splat_f64s(f64::from(origin - left.time + at as i32)),
                );
                for (v, trace) in traces[..N].iter_mut().enumerate() {
                    let mut y = simd.mul_add_e_f64s(
                        simd.splat_f64s(cube.0[v]),
                        t,
                        simd.splat_f64s(square.0[v]),
                    );
                    y = simd.mul_add_e_f64s(y, t, simd.splat_f64s(linear.0[v]));
                    y = simd.mul_add_e_f64s(y, t, simd.splat_f64s(values[0].0[v]));
                    S::as_mut_simd_f64s(&mut trace.0[at % BLOCK..][..S::F64_LANES]).0[0] = y;
                }
                at += S::F64_LANES;
                if at >= to {
                    break;
                }
                at -= at % S::F64_LANES;
            }
            (k, from) = (k + 1, to);
        }
    }

    /// The forward pass. The first group also factors the matrix, so that its
    /// work runs in the shadow of the chain of divisions.
    #[inline(always)]
    fn eliminate<S: Simd>(&mut self, simd: S, signal: &Signal, group: usize) {
        let (knots, count) = (&self.knots[..], self.knots.len());
        let curvature = &mut self.curvature[group * count..][..count];
        let factors = &mut self.factors[..count];
        let value = |k: usize| signal.row(knots[k].sample as usize, group);
        let mut before = width(knots, 0);
        factors[0] = Factors {
            inverse_width: 1.0 / before,
            ..Factors::default()
        };
        let mut row = factors[0];
        let mut slope = chord(simd, value(0), value(1), row.inverse_width);
        let mut solved = Row::ZERO;
        for k in 1..count - 1 {
            if group == 0 {
                let after = width(knots, k);
                let [below, diagonal, above] = equation(before, after, k == 1, k == count - 2);
                let inverse_pivot = 1.0 / (diagonal - below * row.above * row.inverse_pivot);
                factors[k] = Factors {
                    inverse_width: 1.0 / after,
                    inverse_pivot,
                    below,
                    above,
                };
                before = after;
            }
            row = factors[k];
            let next = chord(simd, value(k), value(k + 1), row.inverse_width);
            let (scale, carry) = (
                simd.splat_f64s(row.inverse_pivot),
                simd.splat_f64s(-row.below * row.inverse_pivot),
            );
            for i in 0..GROUP / S::F64_LANES {
                let bend = simd.sub_f64s(next.vectors::<S>()[i], slope.vectors::<S>()[i]);
                let solved = &mut solved.vectors_mut::<S>()[i];
                *solved = simd.mul_add_e_f64s(carry, *solved, simd.mul_f64s(bend, scale));
            }
            curvature[k] = solved;
            slope = next;
        }
    }

    /// The backward pass, and the two outer knots.
    #[inline(always)]
    fn substitute<S: Simd>(&mut self, simd: S, group: usize) {
        let count = self.knots.len();
        let curvature = &mut self.curvature[group * count..][..count];
        let mut solved = curvature[count - 2];
        if count == 3 {
            curvature.fill(solved);
            return;
        }
        for (row, factors) in curvature[1..count - 2]
            .iter_mut()
            .zip(&self.factors[1..count - 2])
            .rev()
        {
            let carry = simd.splat_f64s(-factors.above * factors.inverse_pivot);
            for (solved, &own) in solved.vectors_mut::<S>().iter_mut().zip(row.vectors::<S>()) {
                *solved = simd.mul_add_e_f64s(carry, *solved, own);
            }
            *row = solved;
        }
        for [outer, near, far] in [[0, 1, 2], [count - 1, count - 2, count - 3]] {
            let ratio = width(&self.knots, outer.min(near)) / width(&self.knots, near.min(far));
            let (near, far) = (curvature[near].0, curvature[far].0);
            curvature[outer].0 = std::array::from_fn(|v| near[v] + ratio * (near[v] - far[v]));
        }
    }
}

#[inline(always)]
fn width(knots: &[Knot], interval: usize) -> f64 {
    f64::from(knots[interval + 1].time - knots[interval].time)
}

/// The row of an inner knot between intervals of these widths. Each is
/// diagonally dominant, so elimination needs no pivoting.
#[inline(always)]
pub(crate) fn equation(before: f64, after: f64, first: bool, last: bool) -> [f64; 3] {
    let both = before + after;
    match (first, last) {
        (false, false) => [before, 2.0 * both, after],
        (true, false) => [
            0.0,
            both * (both + after) / after,
            both * (after - before) / after,
        ],
        (false, true) => [
            both * (before - after) / before,
            both * (both + before) / before,
            0.0,
        ],
        (true, true) => [0.0, 3.0 * both, 0.0],
    }
}

#[inline(always)]
fn chord<S: Simd>(simd: S, from: &Row, to: &Row, inverse_width: f64) -> Row {
    let mut slope = Row::ZERO;
    for i in 0..GROUP / S::F64_LANES {
        let rise = simd.sub_f64s(to.vectors::<S>()[i], from.vectors::<S>()[i]);
        slope.vectors_mut::<S>()[i] = simd.mul_f64s(rise, simd.splat_f64s(inverse_width));
    }
    slope
}

/// The coefficients of t, t² and t³ on an interval, with t from its left knot.
#[inline(always)]
fn powers<S: Simd>(
    simd: S,
    values: [&Row; 2],
    curvature: [&Row; 2],
    width: f64,
    inverse_width: f64,
) -> [Row; 3] {
    let mut linear = chord(simd, values[0], values[1], inverse_width);
    let mut square = Row::ZERO;
    for i in 0..GROUP / S::F64_LANES {
        let (left, right) = (
            curvature[0].vectors::<S>()[i],
            curvature[1].vectors::<S>()[i],
        );
        let bend = simd.add_f64s(simd.add_f64s(left, left), right);
        let linear = &mut linear.vectors_mut::<S>()[i];
        *linear = simd.mul_add_e_f64s(simd.splat_f64s(-width), bend, *linear);
        square.vectors_mut::<S>()[i] = simd.mul_f64s(simd.splat_f64s(3.0), left);
    }
    [
        linear,
        square,
        chord(simd, curvature[0], curvature[1], inverse_width),
    ]
}
