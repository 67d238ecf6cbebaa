//! Gauss-Jordan elimination in place, of a matrix in each lane.
//!
//! Each half of the rows is reduced among itself, and then cleared from the other half. So
//! nearly all the work is in matrix products.

use std::ops::Range;

use epicycle_numeric::within;
use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

use crate::packed::{Matrix, Pack, Packed, ViewMut, squares, subtract_product};

/// A lane changes columns when its squared pivot is below this share of the best one.
const WEAK_PIVOT: f64 = 0.01;

/// Inverts matrices of one size.
pub(crate) struct Inverter {
    factors: Packed,
    /// The lane and the two columns of each swap so far.
    swaps: Vec<[usize; 3]>,
}

impl Inverter {
    pub(crate) fn new(lanes: usize, size: usize) -> Self {
        Self {
            factors: Packed::zeros(lanes, size / 2 + 1, size / 2 + 1),
            swaps: Vec::new(),
        }
    }

    pub(crate) fn invert<S: Simd>(&mut self, simd: S, matrix: &mut Packed) {
        let mut matrix = matrix.view_mut::<S>();
        let (size, stride) = (matrix.rows, matrix.stride);
        self.reduce(simd, &mut matrix, 0..size);
        while let Some([lane, a, b]) = self.swaps.pop() {
            for column in 0..size {
                swap::<S>(
                    matrix.entries,
                    lane,
                    [a, b].map(|row| row * stride + column),
                );
            }
        }
    }

    #[inline(never)]
    fn reduce<S: Simd>(&mut self, simd: S, matrix: &mut ViewMut<'_, S>, rows: Range<usize>) {
        within(
            simd,
            #[inline(always)]
            move || {
                if rows.len() == 1 {
                    self.choose_pivots(simd, matrix, rows.start);
                    return divide_by_pivot(simd, matrix.row_mut(rows.start), rows.start);
                }
                // Tiles take rows in pairs.
                let half = (rows.len() / 2).next_multiple_of(2).min(rows.len() - 1);
                let halves = [rows.start..rows.start + half, rows.start + half..rows.end];
                for first in [0, 1] {
                    self.reduce(simd, matrix, halves[first].clone());
                    self.clear(simd, matrix, &halves[first], &halves[1 - first]);
                }
            },
        );
    }

    /// Each lane whose pivot is weak swaps columns by itself, which is seldom needed.
    #[inline(always)]
    fn choose_pivots<S: Simd>(&mut self, simd: S, matrix: &mut ViewMut<'_, S>, step: usize) {
        let candidates = &matrix.row(step)[step..];
        let pivots = squares(simd, candidates[0]);
        let mut best = pivots;
        for &entry in &candidates[1..] {
            best = simd.max_f64s(best, squares(simd, entry));
        }
        let lack = simd.sub_f64s(simd.mul_f64s(best, simd.splat_f64s(WEAK_PIVOT)), pivots);
        if simd.reduce_max_f64s(lack) > 0.0 {
            self.swap_columns::<S>(matrix, step, cast_slice(&[lack]));
        }
    }

    #[cold]
    fn swap_columns<S: Simd>(&mut self, matrix: &mut ViewMut<'_, S>, step: usize, lack: &[f64]) {
        for lane in (0..lack.len()).filter(|&lane| lack[lane] > 0.0) {
            let size = |column: usize| {
                let parts: &[f64] = cast_slice(&matrix.row(step)[column]);
                (
                    parts[lane].powi(2) + parts[S::F64_LANES + lane].powi(2),
                    column,
                )
            };
            let best = (step..matrix.columns)
                .map(size)
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let column = best.map_or(step, |best| best.1);
            for row in 0..matrix.rows {
                swap::<S>(matrix.row_mut(row), lane, [step, column]);
            }
            self.swaps.push([lane, step, column]);
        }
    }

    /// Clears the columns of the reduced `pivots` from the `rows` next to them.
    #[inline(always)]
    fn clear<S: Simd>(
        &mut self,
        simd: S,
        matrix: &mut ViewMut<'_, S>,
        pivots: &Range<usize>,
        rows: &Range<usize>,
    ) {
        let mut factors = self.factors.view_mut::<S>();
        (factors.rows, factors.columns) = (rows.len(), pivots.len());
        for (index, row) in rows.clone().enumerate() {
            let entries = &matrix.row(row)[pivots.clone()];
            factors.row_mut(index).copy_from_slice(entries);
        }
        let (shape, stride) = (matrix.shape(), matrix.stride);
        let spans = [rows, pivots].map(|rows| rows.start * stride..rows.end * stride);
        let [others, reduced] =
            (matrix.entries.get_disjoint_mut(spans)).expect("the halves differ");
        let tall = |rows| Matrix { rows, ..shape };
        subtract_product(
            simd,
            tall(rows.len()).of(others),
            [
                factors.shape().of(factors.entries),
                tall(pivots.len()).of(reduced),
            ],
            pivots.clone(),
        );
    }
}

#[inline(always)]
fn divide_by_pivot<S: Simd>(simd: S, row: &mut [Pack<S>], step: usize) {
    let (one, pivot) = (simd.splat_f64s(1.0), row[step]);
    row[step] = [one, simd.splat_f64s(0.0)];
    let scale = simd.div_f64s(one, squares(simd, pivot));
    let (cos, sin) = (
        simd.mul_f64s(pivot[0], scale),
        simd.mul_f64s(pivot[1], scale),
    );
    for entry in row {
        let [re, im] = *entry;
        *entry = [
            simd.mul_add_e_f64s(im, sin, simd.mul_f64s(re, cos)),
            simd.negate_mul_add_e_f64s(re, sin, simd.mul_f64s(im, cos)),
        ];
    }
}

fn swap<S: Simd>(entries: &mut [Pack<S>], lane: usize, [a, b]: [usize; 2]) {
    let numbers: &mut [f64] = cast_slice_mut(entries);
    for part in 0..2 {
        let place = |entry: usize| (2 * entry + part) * S::F64_LANES + lane;
        numbers.swap(place(a), place(b));
    }
}
