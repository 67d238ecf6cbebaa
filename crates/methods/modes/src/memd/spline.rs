//! Not-a-knot cubic splines through the vectors of a signal (de Boor 1978).
//!
//! With c = S″/6 at the knots, widths h and slopes δ of the chords,
//! h₋·c₋ + 2(h₋ + h₊)·c + h₊·c₊ = δ₊ − δ₋ at each inner knot. The third
//! derivative is continuous at the second and the last but one, which removes
//! the two outer unknowns. Three knots give a parabola. The matrix depends on
//! the times alone, so all variables share one elimination.

use std::ops::Range;

use pulp::Simd;

use super::cubic::Cubic;
use super::mirror::Knot;
use super::signal::{Row, Signal};

/// The samples that are traced from one cubic.
pub(super) const CELL: usize = 32;
/// A knot's influence shrinks by about 2 + √3 at each further knot. Those beyond
/// this many from a stretch change it by less than rounding does.
const REACH: usize = 32;

/// The two envelopes of one direction. Which is the upper never matters.
pub(super) type Pair = [Spline; 2];

/// The knots of an envelope over the whole record.
#[derive(Clone, Default)]
pub(super) struct Mesh {
    pub(super) knots: Vec<Knot>,
    /// The interval that holds each cell's first sample, and the sample after the last cell.
    intervals: Vec<u32>,
}

impl Mesh {
    /// Finds the cells' intervals, once the knots are listed.
    #[inline(always)]
    pub(super) fn index(&mut self, length: usize) {
        let (cells, starts) = (length.div_ceil(CELL), &self.knots[..self.knots.len() - 1]);
        let until = |t: usize| starts.partition_point(|knot| knot.time <= t as i32);
        let inside = until(0)..until(cells * CELL);
        self.intervals.clear();
        self.intervals.resize(cells + 1, 0);
        let mut latest = inside.start as u32 - 1;
        for (interval, knot) in (latest + 1..).zip(&starts[inside]) {
            self.intervals[(knot.time as usize).div_ceil(CELL)] = interval;
        }
        for interval in &mut self.intervals {
            latest = latest.max(*interval);
            *interval = latest;
        }
    }
}

/// A spline over a stretch of the signal. The buffers only grow, so sifting
/// allocates nothing once they fit.
#[derive(Default)]
pub(super) struct Spline {
    /// The first sample of the stretch.
    start: usize,
    /// The part of the mesh that is within reach of it.
    mesh: Mesh,
    widths: Vec<f64>,
    inverse_widths: Vec<f64>,
    /// For each row: the weight of the one before, the inverse pivot, and the weight of the next.
    factors: Vec<[f64; 3]>,
    /// c, as groups × knots.
    curvature: Vec<Row>,
}

impl Spline {
    /// Fits `signal` over `stretch`, which starts with a cell.
    #[inline(always)]
    pub(super) fn fit<S: Simd>(
        &mut self,
        simd: S,
        signal: &Signal,
        whole: &Mesh,
        stretch: &Range<usize>,
    ) {
        let cells = &whole.intervals[stretch.start / CELL..=stretch.end.div_ceil(CELL)];
        let first = (cells[0] as usize).saturating_sub(REACH);
        let last = whole
            .knots
            .len()
            .min(cells[cells.len() - 1] as usize + 2 + REACH);
        let Mesh { knots, intervals } = &mut self.mesh;
        knots.clear();
        knots.extend_from_slice(&whole.knots[first..last]);
        intervals.clear();
        intervals.extend(cells.iter().map(|interval| interval - first as u32));
        self.start = stretch.start;
        let count = knots.len();
        if self.factors.len() < count {
            self.widths.resize(count, 0.0);
            self.inverse_widths.resize(count, 0.0);
            self.factors.resize(count, [0.0; 3]);
            self.curvature.resize(count * signal.groups, Row::ZERO);
        }
        let ends = knots.iter().zip(&knots[1..]);
        let widths = self.widths.iter_mut().zip(&mut self.inverse_widths);
        for ((width, inverse), (left, right)) in widths.zip(ends) {
            *width = f64::from(right.time - left.time);
            *inverse = 1.0 / *width;
        }

        for group in 0..signal.groups {
            match group {
                0 => self.eliminate::<S, true>(simd, signal, group),
                _ => self.eliminate::<S, false>(simd, signal, group),
            }
            self.substitute(simd, group);
        }
    }

    /// The interval that holds the first sample of a cell of the stretch.
    #[inline(always)]
    pub(super) fn interval_at(&self, cell: usize) -> usize {
        self.mesh.intervals[cell] as usize
    }

    /// The first sample after an interval, counted from the start of the stretch.
    /// The last interval has none.
    #[inline(always)]
    pub(super) fn end_of(&self, interval: usize) -> usize {
        match interval + 2 < self.mesh.knots.len() {
            true => self.mesh.knots[interval + 1].time as usize - self.start,
            false => usize::MAX,
        }
    }

    /// The variables of `group` on an interval, with time from sample `origin` of the stretch.
    #[inline(always)]
    pub(super) fn cubic<S: Simd>(
        &self,
        simd: S,
        signal: &Signal,
        group: usize,
        interval: usize,
        origin: usize,
    ) -> Cubic {
        let knots = &self.mesh.knots[interval..][..2];
        let curvature = &self.curvature[group * self.mesh.knots.len() + interval..][..2];
        let (left, right) = (&curvature[0], &curvature[1]);
        let value = signal.row(knots[0].sample as usize, group);
        let next = signal.row(knots[1].sample as usize, group);
        let (width, inverse_width) = (self.widths[interval], self.inverse_widths[interval]);
        let bend = right.plus_times(simd, 2.0, left);
        let cubic = Cubic([
            *value,
            chord(simd, value, next, inverse_width).plus_times(simd, -width, &bend),
            left.times(simd, 3.0),
            chord(simd, left, right, inverse_width),
        ]);
        let since = (self.start + origin) as i32 - knots[0].time;
        cubic.later(simd, f64::from(since))
    }

    /// Adds `weight` × the jump of t³'s coefficient at each knot in `cells` to its
    /// sample in `jumps`, which begin with those cells.
    #[inline(always)]
    pub(super) fn add_jumps<S: Simd>(
        &self,
        simd: S,
        group: usize,
        cells: Range<usize>,
        weight: f64,
        jumps: &mut [Row],
    ) {
        let (first, last) = (self.interval_at(cells.start), self.interval_at(cells.end));
        let origin = self.start + cells.start * CELL;
        let curvature = &self.curvature[group * self.mesh.knots.len()..][first..last + 2];
        let mut before = chord(
            simd,
            &curvature[0],
            &curvature[1],
            self.inverse_widths[first],
        );
        let intervals = curvature[1..]
            .windows(2)
            .zip(&self.inverse_widths[first + 1..]);
        for ((ends, &inverse_width), knot) in intervals.zip(&self.mesh.knots[first + 1..]) {
            let after = chord(simd, &ends[0], &ends[1], inverse_width);
            let jump = &mut jumps[knot.time as usize - origin];
            *jump = jump.plus_times(simd, weight, &after.minus(simd, &before));
            before = after;
        }
    }

    /// The forward pass, which may also `FACTOR` the matrix. A pivot is the ratio of
    /// two leading minors, whose recurrence waits for no division.
    #[inline(always)]
    fn eliminate<S: Simd, const FACTOR: bool>(&mut self, simd: S, signal: &Signal, group: usize) {
        let (knots, count) = (&self.mesh.knots[..], self.mesh.knots.len());
        let curvature = &mut self.curvature[group * count..][..count];
        let factors = &mut self.factors[..count];
        let (widths, inverse_widths) = (&self.widths[..count], &self.inverse_widths[..count]);
        let value = |k: usize| signal.row(knots[k].sample as usize, group);
        let mut left = *value(1);
        let mut slope = chord(simd, value(0), &left, inverse_widths[0]);
        let (mut reduced, mut minors, mut last_above) = (Row::ZERO, [0.0, 1.0], 0.0);
        let mut inverse_pivot = 0.0;
        for k in 1..count - 1 {
            if FACTOR {
                let mut row = equation(widths[k - 1], widths[k], false, false);
                if k % 16 == 1 || k == count - 2 {
                    row = equation(widths[k - 1], widths[k], k == 1, k == count - 2);
                    // They are positive, and grow by at most 2⁶² a row. A power of two rounds nothing.
                    let exponent = f64::to_bits(minors[1]) >> 52;
                    let scale = f64::from_bits((2046 - exponent) << 52);
                    minors = minors.map(|minor| minor * scale);
                }
                let [below, diagonal, above] = row;
                minors = [
                    minors[1],
                    diagonal * minors[1] - below * last_above * minors[0],
                ];
                let carry = -below * inverse_pivot;
                inverse_pivot = minors[0] / minors[1];
                factors[k] = [carry, inverse_pivot, -above * inverse_pivot];
                last_above = above;
            }
            let right = *value(k + 1);
            let next = chord(simd, &left, &right, inverse_widths[k]);
            reduced = next
                .minus(simd, &slope)
                .plus_times(simd, factors[k][0], &reduced);
            curvature[k] = reduced;
            (left, slope) = (right, next);
        }
    }

    /// The backward pass, and the two outer knots.
    #[inline(always)]
    fn substitute<S: Simd>(&mut self, simd: S, group: usize) {
        let count = self.mesh.knots.len();
        let curvature = &mut self.curvature[group * count..][..count];
        let (rows, mut solved) = (curvature[1..count - 1].iter_mut(), Row::ZERO);
        for (row, &[_, inverse_pivot, carry]) in rows.zip(&self.factors[1..count - 1]).rev() {
            solved = row
                .times(simd, inverse_pivot)
                .plus_times(simd, carry, &solved);
            *row = solved;
        }
        if count == 3 {
            curvature.fill(solved);
            return;
        }
        for [outer, near, far] in [[0, 1, 2], [count - 1, count - 2, count - 3]] {
            let ratio = self.widths[outer.min(near)] / self.widths[near.min(far)];
            let (near, far) = (curvature[near], curvature[far]);
            curvature[outer] = near.plus_times(simd, ratio, &near.minus(simd, &far));
        }
    }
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
    to.minus(simd, from).times(simd, inverse_width)
}
