//! Matrices of many rows and few columns, and the products that HALS needs.
//!
//! A search runs some 10⁵ rounds on factors that fit in the cache, where the
//! packing of a general matrix product would cost as much as the arithmetic.
//! Rows are stored in tiles, so that a tile of one column is a few vectors.

use ndarray::Array2;
use pulp::Simd;

use crate::simd::{Lanes, dispatch};

/// Rows in a tile.
pub(super) const TILE: usize = 32;

/// One column of one tile.
pub(super) type Strip = Lanes<TILE>;

/// Tiles that are multiplied together while they are in the cache.
const PANEL: usize = 16;
/// The side of the square of sums that is kept in registers.
const SQUARE: usize = 4;

/// A matrix of at least one column. The rows that pad the last tile are zero.
#[derive(Clone)]
pub(super) struct Tall {
    /// Tiles × columns.
    pub(super) strips: Vec<Strip>,
    pub(super) rows: usize,
    pub(super) columns: usize,
}

impl Tall {
    pub(super) fn zeros(rows: usize, columns: usize) -> Self {
        Self {
            strips: vec![Strip::ZERO; rows.div_ceil(TILE) * columns],
            rows,
            columns,
        }
    }

    pub(super) fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for (index, strip) in matrix.strips.iter_mut().enumerate() {
            for (row, value) in (index / columns * TILE..rows).zip(&mut strip.0) {
                *value = entry(row, index % columns);
            }
        }
        matrix
    }

    pub(super) fn get(&self, row: usize, column: usize) -> f64 {
        self.strips[row / TILE * self.columns + column].0[row % TILE]
    }

    pub(super) fn set(&mut self, row: usize, column: usize, value: f64) {
        self.strips[row / TILE * self.columns + column].0[row % TILE] = value;
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        (0..self.rows).map(move |row| self.get(row, column))
    }

    /// Every entry, padding included.
    pub(super) fn values(&self) -> impl Iterator<Item = f64> {
        self.strips.iter().flat_map(|strip| strip.0)
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.strips
            .iter_mut()
            .flat_map(|strip| &mut strip.0)
            .for_each(|x| *x *= factor);
    }

    pub(super) fn to_array(&self) -> Array2<f64> {
        Array2::from_shape_fn((self.rows, self.columns), |(row, column)| {
            self.get(row, column)
        })
    }

    /// selfᵀ·other, row by row.
    pub(super) fn cross(&self, other: &Self) -> Vec<f64> {
        dispatch!(|simd| cross(simd, self, other))
    }
}

/// Σ_j weights_j × strips_j.
#[inline(always)]
pub(super) fn combine<S: Simd>(simd: S, strips: &[Strip], weights: &[f64]) -> Strip {
    let mut sum = Strip::ZERO;
    for (strip, &weight) in strips.iter().zip(weights) {
        let weight = simd.splat_f64s(weight);
        for i in 0..TILE / S::F64_LANES {
            let sum = &mut sum.vectors_mut::<S>()[i];
            *sum = simd.mul_add_e_f64s(weight, strip.vectors::<S>()[i], *sum);
        }
    }
    sum
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[inline(always)]
fn cross<S: Simd>(simd: S, a: &Tall, b: &Tall) -> Vec<f64> {
    let symmetric = std::ptr::eq(a, b);
    let mut product = vec![0.0; a.columns * b.columns];
    for (a_panel, b_panel) in a
        .strips
        .chunks(PANEL * a.columns)
        .zip(b.strips.chunks(PANEL * b.columns))
    {
        for i in (0..a.columns).step_by(SQUARE) {
            for j in (if symmetric { i } else { 0 }..b.columns).step_by(SQUARE) {
                // Past the last column that column is repeated, and its sums dropped.
                let a_columns = [0, 1, 2, 3].map(|k| (i + k).min(a.columns - 1));
                let b_columns = [0, 1, 2, 3].map(|k| (j + k).min(b.columns - 1));
                let mut sums = [[simd.splat_f64s(0.0); SQUARE]; SQUARE];
                for (a_tile, b_tile) in a_panel
                    .chunks_exact(a.columns)
                    .zip(b_panel.chunks_exact(b.columns))
                {
                    for v in 0..TILE / S::F64_LANES {
                        for k in 0..SQUARE {
                            let left = a_tile[a_columns[k]].vectors::<S>()[v];
                            for l in 0..SQUARE {
                                sums[k][l] = simd.mul_add_e_f64s(
                                    left,
                                    b_tile[b_columns[l]].vectors::<S>()[v],
                                    sums[k][l],
                                );
                            }
                        }
                    }
                }
                let finished = sums;
                for (row, sums) in (i..a.columns).zip(&finished) {
                    for (column, &sum) in (j..b.columns).zip(sums) {
                        product[row * b.columns + column] += simd.reduce_sum_f64s(sum);
                    }
                }
            }
        }
    }
    if symmetric {
        for i in 0..a.columns {
            for j in 0..i {
                product[i * a.columns + j] = product[j * a.columns + i];
            }
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;

    use super::*;
    use crate::simd::for_each_instruction_set;

    #[test]
    fn every_instruction_set_gives_the_plain_product() {
        let mut stream = Stream::new(1, "cross", 0);
        for (rows, left, right) in [(1, 1, 1), (33, 4, 7), (600, 9, 2)] {
            let [a, b] =
                [left, right].map(|columns| Tall::from_fn(rows, columns, |_, _| stream.normal()));
            for other in [&a, &b] {
                let plain = a.to_array().t().dot(&other.to_array());
                for_each_instruction_set!(|simd| {
                    assert!(
                        cross(simd, &a, other)
                            .iter()
                            .zip(&plain)
                            .all(|(x, y)| (x - y).abs() < 1e-10)
                    );
                });
            }
        }
    }
}
