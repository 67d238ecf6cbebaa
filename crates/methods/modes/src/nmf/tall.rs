//! Matrices of many rows and few columns, and the products that HALS needs.
//!
//! A search runs some 10⁵ rounds on factors that fit in the cache, where the
//! packing of a general matrix product would cost as much as the arithmetic.
//! Rows are stored in tiles, so that a tile of one column is a few vectors.

use crate::simd::dispatch;
use ndarray::Array2;
use pulp::Simd;

use crate::simd::Lanes;

/// Rows in a tile.
pub(super) const TILE: usize = 32;

/// One column of one tile.
pub(super) type Strip = Lanes<TILE>;

/// Tiles that are multiplied together while they are in the cache.
pub(super) const PANEL: usize = 16;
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

    /// For each column, the sum of `term`, which must be 0 at 0.
    pub(super) fn column_sums(&self, term: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut sums = vec![Strip::ZERO; self.columns];
        for tile in self.strips.chunks(self.columns) {
            for (sum, strip) in sums.iter_mut().zip(tile) {
                sum.0
                    .iter_mut()
                    .zip(&strip.0)
                    .for_each(|(sum, &x)| *sum += term(x));
            }
        }
        sums.iter().map(|sum| sum.0.iter().sum()).collect()
    }

    /// Changes each entry, given a number for its column.
    pub(super) fn map_columns(&mut self, numbers: &[f64], change: impl Fn(f64, f64) -> f64) {
        for (index, tile) in self.strips.chunks_mut(self.columns).enumerate() {
            let rows = TILE.min(self.rows - index * TILE);
            for (strip, &number) in tile.iter_mut().zip(numbers) {
                strip.0[..rows]
                    .iter_mut()
                    .for_each(|x| *x = change(*x, number));
            }
        }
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

/// Some whole tiles of a matrix, and its number of columns.
pub(super) type Panel<'a> = (&'a [Strip], usize);

#[inline(always)]
fn cross<S: Simd>(simd: S, a: &Tall, b: &Tall) -> Vec<f64> {
    let mut product = vec![0.0; a.columns * b.columns];
    let panels = a.strips.chunks(PANEL * a.columns);
    for (left, right) in panels.zip(b.strips.chunks(PANEL * b.columns)) {
        add_cross(simd, (left, a.columns), (right, b.columns), &mut product);
    }
    product
}

/// Adds aᵀ·b to `product`. It reads `b` once, so that should be the wider.
#[inline(always)]
pub(super) fn add_cross<S: Simd>(
    simd: S,
    (a, rows): Panel,
    (b, columns): Panel,
    product: &mut [f64],
) {
    let symmetric = std::ptr::eq(a, b);
    for j in (0..columns).step_by(SQUARE) {
        for i in (0..if symmetric { j + 1 } else { rows }).step_by(SQUARE) {
            // Past the last column that column is repeated, and its sums dropped.
            let a_columns = [0, 1, 2, 3].map(|k| (i + k).min(rows - 1));
            let b_columns = [0, 1, 2, 3].map(|k| (j + k).min(columns - 1));
            let mut sums = [[simd.splat_f64s(0.0); SQUARE]; SQUARE];
            for (a_tile, b_tile) in a.chunks_exact(rows).zip(b.chunks_exact(columns)) {
                for v in 0..TILE / S::F64_LANES {
                    for k in 0..SQUARE {
                        let left = a_tile[a_columns[k]].vectors::<S>()[v];
                        for l in 0..SQUARE {
                            let right = b_tile[b_columns[l]].vectors::<S>()[v];
                            sums[k][l] = simd.mul_add_e_f64s(left, right, sums[k][l]);
                        }
                    }
                }
            }
            let finished = sums;
            for (row, sums) in (i..rows).zip(&finished) {
                for (column, &sum) in (j..columns).zip(sums) {
                    product[row * columns + column] += simd.reduce_sum_f64s(sum);
                    if symmetric && i != j {
                        product[column * columns + row] = product[row * columns + column];
                    }
                }
            }
        }
    }
}

/// Writes tall·smallᵀ, with `small` given row by row.
#[inline(always)]
pub(super) fn multiply<S: Simd>(simd: S, tall: Panel, small: &[f64], product: &mut [Strip]) {
    if S::REGISTER_COUNT >= 32 {
        multiply_by::<S, 4>(simd, tall, small, product);
    } else {
        multiply_by::<S, 2>(simd, tall, small, product);
    }
}

/// Keeps `V` vectors of each of a few columns in registers.
#[inline(always)]
fn multiply_by<S: Simd, const V: usize>(
    simd: S,
    (tall, inner): Panel,
    small: &[f64],
    product: &mut [Strip],
) {
    let columns = small.len() / inner;
    for (tile, strips) in tall
        .chunks_exact(inner)
        .zip(product.chunks_exact_mut(columns))
    {
        for (block, strips) in strips.chunks_mut(SQUARE).enumerate() {
            let weights = [0, 1, 2, 3]
                .map(|k| &small[(block * SQUARE + k).min(columns - 1) * inner..][..inner]);
            for first in (0..TILE / S::F64_LANES).step_by(V) {
                let mut sums = [[simd.splat_f64s(0.0); V]; SQUARE];
                for (j, strip) in tile.iter().enumerate() {
                    let vectors = &strip.vectors::<S>()[first..][..V];
                    for k in 0..SQUARE {
                        let weight = simd.splat_f64s(weights[k][j]);
                        for v in 0..V {
                            sums[k][v] = simd.mul_add_e_f64s(weight, vectors[v], sums[k][v]);
                        }
                    }
                }
                let finished = sums;
                for (strip, sums) in strips.iter_mut().zip(&finished) {
                    strip.vectors_mut::<S>()[first..][..V].copy_from_slice(sums);
                }
            }
        }
    }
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
