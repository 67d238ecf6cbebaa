//! The Gaussian kernel between many points and many centres, a tile in registers at a time.
//!
//! Rows are scaled to u = x·√(2γ/128), so that t = u·v − |u|²/2 − |v|²/2 gives
//! K = exp(t)¹²⁸. Seven terms of exp(t) and seven squarings leave an error below 1e-13.

use ndarray::ArrayView2;
use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};

/// The points in a block: two of the widest vectors.
pub(super) const POINTS: usize = 16;
const CENTRES: usize = 4;
const SQUARINGS: i32 = 7;
const TERMS: [f64; 6] = [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];

/// For each row, −|u|²/2 and then u.
pub(super) struct Scaled {
    width: usize,
    values: Vec<f64>,
}

/// Scaled rows in transposed blocks of `N`; the last is filled with zeros.
pub(super) struct Packed<const N: usize> {
    width: usize,
    lines: Vec<[f64; N]>,
}

impl Scaled {
    pub(super) fn new(rows: ArrayView2<'_, f64>, gamma: f64) -> Self {
        let scale = (2.0 * gamma / 2f64.powi(SQUARINGS)).sqrt();
        let width = rows.ncols() + 1;
        let mut values = Vec::with_capacity(rows.nrows() * width);
        for row in rows.rows() {
            values.push(-0.5 * row.iter().map(|x| (x * scale).powi(2)).sum::<f64>());
            values.extend(row.iter().map(|x| x * scale));
        }
        Self { width, values }
    }

    pub(super) fn pack<const N: usize>(
        &self,
        rows: impl ExactSizeIterator<Item = usize>,
    ) -> Packed<N> {
        let width = self.width;
        let mut lines = vec![[0.0; N]; rows.len().div_ceil(N) * width];
        for (place, row) in rows.enumerate() {
            let block = &mut lines[place / N * width..][..width];
            for (line, &value) in block.iter_mut().zip(&self.values[row * width..]) {
                line[place % N] = value;
            }
        }
        Packed { width, lines }
    }
}

impl<const N: usize> Packed<N> {
    /// The rows, with those that fill the last block.
    fn len(&self) -> usize {
        self.lines.len() / self.width * N
    }
}

/// Σ weight·K over the centres, for each point and then for the filling.
pub(super) fn sums(
    arch: Arch,
    points: &Packed<POINTS>,
    centres: &Packed<CENTRES>,
    weights: &[f64],
) -> Vec<f64> {
    let (mut out, mut weights) = (vec![0.0; points.len()], weights.to_vec());
    weights.resize(centres.len(), 0.0);
    arch.dispatch(Tiles::<true> {
        points,
        centres,
        weights: &weights,
        out: &mut out,
    });
    out
}

/// Sets `out` to K, centres × points, both with their filling.
pub(super) fn matrix(
    arch: Arch,
    points: &Packed<POINTS>,
    centres: &Packed<CENTRES>,
    out: &mut Vec<f64>,
) {
    out.resize(points.len() * centres.len(), 0.0);
    arch.dispatch(Tiles::<false> {
        points,
        centres,
        weights: &[],
        out,
    });
}

struct Tiles<'a, const SUM: bool> {
    points: &'a Packed<POINTS>,
    centres: &'a Packed<CENTRES>,
    weights: &'a [f64],
    out: &'a mut [f64],
}

impl<const SUM: bool> WithSimd for Tiles<'_, SUM> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (width, per_block) = (self.points.width, POINTS / S::F64_LANES);
        let stride = self.points.len() / S::F64_LANES;
        let out: &mut [S::f64s] = cast_slice_mut(self.out);
        for (block, points) in self.points.lines.chunks_exact(width).enumerate() {
            for first in (0..per_block).step_by(2) {
                let place = block * per_block + first;
                let mut sum = [simd.splat_f64s(0.0); 2];
                for (group, centres) in self.centres.lines.chunks_exact(width).enumerate() {
                    let tile = tile(simd, points, first, centres);
                    for (c, pair) in tile.into_iter().enumerate() {
                        let centre = group * CENTRES + c;
                        if SUM {
                            let weight = simd.splat_f64s(self.weights[centre]);
                            sum[0] = simd.mul_add_e_f64s(weight, pair[0], sum[0]);
                            sum[1] = simd.mul_add_e_f64s(weight, pair[1], sum[1]);
                        } else {
                            out[centre * stride + place..][..2].copy_from_slice(&pair);
                        }
                    }
                }
                if SUM {
                    out[place..][..2].copy_from_slice(&sum);
                }
            }
        }
    }
}

/// K between a group of centres and two vectors of a block's points.
#[inline(always)]
fn tile<S: Simd>(
    simd: S,
    points: &[[f64; POINTS]],
    first: usize,
    centres: &[[f64; CENTRES]],
) -> [[S::f64s; 2]; CENTRES] {
    let mut t = [[simd.splat_f64s(0.0); 2]; CENTRES];
    let norms: &[S::f64s] = cast_slice(&points[0]);
    for c in 0..CENTRES {
        for v in 0..2 {
            t[c][v] = simd.add_f64s(norms[first + v], simd.splat_f64s(centres[0][c]));
        }
    }
    for (line, centre) in points[1..].iter().zip(&centres[1..]) {
        let line: &[S::f64s] = cast_slice(line);
        for c in 0..CENTRES {
            for v in 0..2 {
                t[c][v] = simd.mul_add_e_f64s(line[first + v], simd.splat_f64s(centre[c]), t[c][v]);
            }
        }
    }
    let mut k = [[simd.splat_f64s(1.0 / 720.0); 2]; CENTRES];
    for t in t.as_flattened_mut() {
        // Below −1 the series would turn back up; K is under 1e-55 there.
        *t = simd.max_f64s(*t, simd.splat_f64s(-1.0));
    }
    for term in TERMS {
        for (k, &t) in k.as_flattened_mut().iter_mut().zip(t.as_flattened()) {
            *k = simd.mul_add_e_f64s(*k, t, simd.splat_f64s(term));
        }
    }
    for _ in 0..SQUARINGS {
        for k in k.as_flattened_mut() {
            *k = simd.mul_f64s(*k, *k);
        }
    }
    k
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;
    use ndarray::Array2;

    use super::*;

    #[test]
    fn tiles_equal_the_definition() {
        let archs = epicycle_numeric::instruction_sets().repeat(12);
        for (case, arch) in archs.into_iter().enumerate() {
            let mut random = Stream::new(1, "kernel", case as u64);
            let (n, features) = (1 + random.below(40), 1 + random.below(9));
            let x = Array2::from_shape_simple_fn((n, features), || random.normal());
            let weights: Vec<f64> = (0..n).map(|_| random.normal()).collect();
            let gamma = 2f64.powi(random.below(20) as i32 - 15);
            let plain = |i, j| (-gamma * (&x.row(i) - &x.row(j)).pow2().sum()).exp();
            let scaled = Scaled::new(x.view(), gamma);
            let (points, centres) = (scaled.pack(0..n), scaled.pack(0..n));
            let (summed, mut k) = (sums(arch, &points, &centres, &weights), Vec::new());
            matrix(arch, &points, &centres, &mut k);
            for i in 0..n {
                let sum: f64 = (0..n).map(|j| weights[j] * plain(i, j)).sum();
                assert!((summed[i] - sum).abs() < 1e-11);
                assert!((0..n).all(|j| (k[i * points.len() + j] - plain(i, j)).abs() < 1e-12));
            }
        }
    }
}
