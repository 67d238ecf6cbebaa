//! Sums of splines, at a cost that grows with their knots and hardly with the samples.
//!
//! A spline is fixed by its cubic at one time and by the jumps of t³'s coefficient
//! at its knots, and so is a sum of splines. Its samples follow by adding up
//! differences. Rounding errors grow as t³, so each cell starts from a cubic of its own.

use std::ops::Range;

use pulp::Simd;

use super::cubic::Cubic;
use super::signal::{Row, Signal};
use super::spline::{CELL, Pair};

/// One group of variables, over some cells. It is zero again once all are traced.
#[derive(Clone, Default)]
pub(super) struct Curve {
    cubics: Vec<Cubic>,
    /// For each sample, and the one after the last.
    jumps: Vec<Row>,
}

impl Curve {
    /// Adds upper + `sign` × lower, on `cells` of their stretch. The first is its cell 0.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        simd: S,
        signal: &Signal,
        ([upper, lower], sign): (&Pair, f64),
        group: usize,
        cells: Range<usize>,
    ) {
        self.reserve(cells.len());
        let (mut intervals, mut origin, mut cubic) = ([usize::MAX; 2], 0, Cubic::ZERO);
        for (sum, cell) in self.cubics.iter_mut().zip(cells.clone()) {
            let now @ [a, b] = [upper.interval_at(cell), lower.interval_at(cell)];
            if now == intervals {
                let since = ((cell - origin) * CELL) as i32;
                *sum = sum.plus_times(simd, 1.0, &cubic.later(simd, since.into()));
                continue;
            }
            let high = upper.cubic(simd, signal, group, a, cell * CELL);
            let low = lower.cubic(simd, signal, group, b, cell * CELL);
            (intervals, origin, cubic) = (now, cell, high.plus_times(simd, sign, &low));
            *sum = sum.plus_times(simd, 1.0, &cubic);
        }
        upper.add_jumps(simd, group, cells.clone(), 1.0, &mut self.jumps);
        lower.add_jumps(simd, group, cells, sign, &mut self.jumps);
    }

    /// Gives `visit` each sample of a cell, with its place there, and clears the cell.
    #[inline(always)]
    pub(super) fn trace<S: Simd>(
        &mut self,
        simd: S,
        cell: usize,
        mut visit: impl FnMut(usize, Row),
    ) {
        let Cubic([mut value, linear, square, cube]) =
            std::mem::replace(&mut self.cubics[cell], Cubic::ZERO);
        let jumps = &mut self.jumps[cell * CELL..][..=CELL];
        // The differences of each order: to the next sample, about it, and after it.
        let mut first = linear.plus(simd, &square).plus(simd, &cube);
        let mut third = cube.times(simd, 6.0);
        let mut second = third.plus_times(simd, 2.0, &square);
        for t in 0..CELL {
            visit(t, value);
            let jump = std::mem::replace(&mut jumps[t + 1], Row::ZERO);
            value = value.plus(simd, &first);
            first = first.plus(simd, &second.plus(simd, &jump));
            third = third.plus_times(simd, 6.0, &jump);
            second = second.plus(simd, &third);
        }
    }

    fn reserve(&mut self, cells: usize) {
        if self.cubics.len() < cells {
            self.cubics.resize(cells, Cubic::ZERO);
            self.jumps.resize(cells * CELL + 1, Row::ZERO);
        }
    }
}
