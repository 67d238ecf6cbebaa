//! Not-a-knot cubic splines through the vectors of a signal (de Boor 1978).
//!
//! With c = S″/6 at the knots, widths h and slopes δ of the chords,
//! h₋·c₋ + 2(h₋ + h₊)·c + h₊·c₊ = δ₊ − δ₋ at each inner knot. The third
//! derivative is continuous at the second and the last but one, which removes
//! the two outer unknowns. Three knots give a parabola. The matrix depends on
//! the times alone, so all variables share one elimination.

use pulp::Simd;

use super::cubic::Cubic;
use super::mirror::Knot;
use super::signal::{GROUP, Row, Signal};

/// The buffers only grow, so sifting allocates nothing once they fit.
#[derive(Default)]
pub(super) struct Spline {
    pub(super) knots: Vec<Knot>,
    /// The signal at the knots, as groups × knots. The processor fetches these ahead,
    /// which it cannot do at uneven steps through the signal.
    values: Vec<Row>,
    /// c, as groups × knots.
    curvature: Vec<Row>,
    factors: Vec<Factors>,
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
            self.values.resize(count * signal.groups, Row::ZERO);
        }
        for group in 0..signal.groups {
            for (value, knot) in self.values[group * count..].iter_mut().zip(&self.knots) {
                *value = *signal.row(knot.sample as usize, group);
            }
            self.eliminate(simd, group);
            self.substitute(simd, group);
        }
    }

    /// The interval that holds sample `t`, which is not before the interval `from`.
    #[inline(always)]
    pub(super) fn interval_at(&self, t: usize, mut from: usize) -> usize {
        while self.end_of(from) <= t {
            from += 1;
        }
        from
    }

    /// The first sample after an interval. The last interval has none.
    #[inline(always)]
    pub(super) fn end_of(&self, interval: usize) -> usize {
        match interval + 2 < self.knots.len() {
            true => self.knots[interval + 1].time.max(0) as usize,
            false => usize::MAX,
        }
    }

    /// The variables of `group` on an interval, with time from its left knot.
    #[inline(always)]
    pub(super) fn cubic<S: Simd>(&self, simd: S, group: usize, interval: usize) -> Cubic {
        let (knots, count) = (&self.knots[interval..][..2], self.knots.len());
        let curvature = &self.curvature[group * count + interval..][..2];
        let values = &self.values[group * count + interval..][..2];
        let [linear, square, cube] = powers(
            simd,
            [&values[0], &values[1]],
            [&curvature[0], &curvature[1]],
            width(knots, 0),
            self.factors[interval].inverse_width,
        );
        Cubic([values[0], linear, square, cube])
    }

    /// The forward pass. The first group also factors the matrix. A pivot is the
    /// ratio of two leading minors, whose recurrence waits for no division.
    #[inline(always)]
    fn eliminate<S: Simd>(&mut self, simd: S, group: usize) {
        let (knots, count) = (&self.knots[..], self.knots.len());
        let curvature = &mut self.curvature[group * count..][..count];
        let factors = &mut self.factors[..count];
        let values = &self.values[group * count..][..count];
        let mut before = width(knots, 0);
        factors[0] = Factors {
            inverse_width: 1.0 / before,
            ..Factors::default()
        };
        let mut row = factors[0];
        let mut slope = chord(simd, &values[0], &values[1], row.inverse_width);
        let (mut solved, mut minors) = (Row::ZERO, [0.0, 1.0]);
        for k in 1..count - 1 {
            if group == 0 {
                let after = width(knots, k);
                let [below, diagonal, above] = equation(before, after, k == 1, k == count - 2);
                minors = [
                    minors[1],
                    diagonal * minors[1] - below * row.above * minors[0],
                ];
                let inverse_pivot = minors[0] / minors[1];
                // They are positive, and grow by at most 2⁶² a row. A power of two rounds nothing.
                if k % 8 == 0 {
                    let exponent = minors[1].to_bits() >> 52;
                    let scale = f64::from_bits((2046 - exponent) << 52);
                    minors = minors.map(|minor| minor * scale);
                }
                factors[k] = Factors {
                    inverse_width: 1.0 / after,
                    inverse_pivot,
                    below,
                    above,
                };
                before = after;
            }
            row = factors[k];
            let next = chord(simd, &values[k], &values[k + 1], row.inverse_width);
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
