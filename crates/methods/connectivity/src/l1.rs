//! L1 distances, Σ|aₖ − bₖ|, between two sets of rows.
//!
//! A tile of rows against rows stays in registers, so each load serves several
//! pairs. Sums are single precision for at most [`RUN`] terms a lane and double
//! from there, so the error stays near 1e-7 however many features there are. A
//! pair's distance does not depend on its place in a tile, nor on which row is first.

use epicycle_numeric::{Error, Result, ensure};
use ndarray::ArrayView2;
use pulp::{Arch, Simd, WithSimd};

/// Distances of `a` × `b`, row by row. All rows have one length.
pub(crate) fn distances(a: &[&[f32]], b: &[&[f32]]) -> Vec<f64> {
    Arch::new().dispatch(Distances(a, b))
}

/// The rows of windows × features, once they are known to give finite distances.
pub(crate) fn feature_rows(features: ArrayView2<'_, f32>) -> Result<Vec<&[f32]>> {
    ensure!(
        !features.is_empty(),
        "there must be at least one window and one feature"
    );
    let rows = contiguous_rows(features)?;
    for (index, row) in rows.iter().enumerate() {
        ensure!(
            row.iter().fold(true, |all, x| all & (x.abs() < 1e30)),
            "window {} of {} has missing, infinite or enormous features",
            index + 1,
            rows.len()
        );
    }
    Ok(rows)
}

pub(crate) fn contiguous_rows(matrix: ArrayView2<'_, f32>) -> Result<Vec<&[f32]>> {
    let rows: Option<_> = matrix.into_outer_iter().map(|row| row.to_slice()).collect();
    rows.ok_or_else(|| Error("each row must be contiguous in memory".into()))
}

/// The most vectors of a row that are summed in single precision.
const RUN: usize = 64;

/// The rows of `b` whose runs stay in the second-level cache while `a` passes.
const PANEL: usize = 64;

struct Distances<'a>(&'a [&'a [f32]], &'a [&'a [f32]]);

impl WithSimd for Distances<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f64> {
        if S::REGISTER_COUNT >= 32 {
            tiled::<S, 4, 4>(simd, self.0, self.1)
        } else {
            tiled::<S, 4, 2>(simd, self.0, self.1)
        }
    }
}

#[inline(always)]
fn tiled<S: Simd, const M: usize, const N: usize>(simd: S, a: &[&[f32]], b: &[&[f32]]) -> Vec<f64> {
    let mut totals = vec![0.0; a.len() * b.len()];
    let features = a.first().map_or(0, |row| row.len());
    // Fewer lanes average away less of the rounding, so they get shorter runs.
    let length = RUN.min(8 * S::F32_LANES) * S::F32_LANES;
    for start in (0..features).step_by(length) {
        let run = start..features.min(start + length);
        for panel in (0..b.len()).step_by(PANEL) {
            for top in (0..a.len()).step_by(M) {
                // A tile that overhangs repeats the last row, and those sums are dropped.
                let xs: [_; M] =
                    std::array::from_fn(|i| &a[(top + i).min(a.len() - 1)][run.clone()]);
                for left in (panel..b.len().min(panel + PANEL)).step_by(N) {
                    let ys: [_; N] =
                        std::array::from_fn(|j| &b[(left + j).min(b.len() - 1)][run.clone()]);
                    let sums = tile(simd, xs, ys);
                    for (totals, sums) in totals[top * b.len()..].chunks_mut(b.len()).zip(&sums) {
                        for (total, &sum) in totals[left..].iter_mut().zip(sums) {
                            *total += f64::from(simd.reduce_sum_f32s(sum));
                        }
                    }
                }
            }
        }
    }
    totals
}

#[inline(always)]
fn tile<S: Simd, const M: usize, const N: usize>(
    simd: S,
    xs: [&[f32]; M],
    ys: [&[f32]; N],
) -> [[S::f32s; N]; M] {
    let zero = simd.splat_f32s(0.0);
    let whole = xs[0].len() / S::F32_LANES;
    let mut x_vectors: [&[S::f32s]; M] = [&[]; M];
    let mut y_vectors: [&[S::f32s]; N] = [&[]; N];
    for i in 0..M {
        x_vectors[i] = &S::as_simd_f32s(xs[i]).0[..whole];
    }
    for j in 0..N {
        y_vectors[j] = &S::as_simd_f32s(ys[j]).0[..whole];
    }
    let (mut sums, mut x, mut y) = ([[zero; N]; M], [zero; M], [zero; N]);
    for k in 0..whole {
        for i in 0..M {
            x[i] = x_vectors[i][k];
        }
        for j in 0..N {
            y[j] = y_vectors[j][k];
        }
        accumulate(simd, &mut sums, x, y);
    }
    let done = whole * S::F32_LANES;
    if done < xs[0].len() {
        for i in 0..M {
            x[i] = simd.partial_load_f32s(&xs[i][done..]);
        }
        for j in 0..N {
            y[j] = simd.partial_load_f32s(&ys[j][done..]);
        }
        accumulate(simd, &mut sums, x, y);
    }
    sums
}

#[inline(always)]
fn accumulate<S: Simd, const M: usize, const N: usize>(
    simd: S,
    sums: &mut [[S::f32s; N]; M],
    x: [S::f32s; M],
    y: [S::f32s; N],
) {
    // pulp's `abs_f32s` is not always inlined, and is then some thirty times slower.
    let magnitude = simd.splat_u32s(u32::MAX >> 1);
    for i in 0..M {
        for j in 0..N {
            let difference = pulp::cast(simd.sub_f32s(x[i], y[j]));
            sums[i][j] =
                simd.add_f32s(sums[i][j], pulp::cast(simd.and_u32s(difference, magnitude)));
        }
    }
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;

    use super::*;

    #[test]
    fn tiles_equal_the_plain_sum_on_every_instruction_set() {
        for arch in epicycle_numeric::instruction_sets() {
            for (m, n, features) in [(1, 1, 1), (5, 70, 37), (9, 3, 1024), (3, 6, 50_003)] {
                let mut random = Stream::new(1, "l1", features as u64);
                let values: Vec<f32> = (0..(m + n) * features)
                    .map(|_| random.uniform() as f32)
                    .collect();
                let rows: Vec<&[f32]> = values.chunks(features).collect();
                let (a, b) = rows.split_at(m);
                let (got, swapped) = (
                    arch.dispatch(Distances(a, b)),
                    arch.dispatch(Distances(b, a)),
                );
                for (i, j) in (0..m * n).map(|k| (k / n, k % n)) {
                    let terms = a[i]
                        .iter()
                        .zip(b[j])
                        .map(|(&x, &y)| (f64::from(x) - f64::from(y)).abs());
                    assert!((got[i * n + j] / terms.sum::<f64>() - 1.0).abs() < 3e-7);
                    assert_eq!(got[i * n + j], swapped[j * m + i]);
                }
            }
        }
    }
}
