//! The leading singular pairs of a matrix, from the Gram matrix of its short side.
//!
//! Squaring costs accuracy: σᵢ has a relative error near 10⁻¹⁶(σ₁/σᵢ)², so pairs
//! below 10⁻⁶σ₁ are taken as zero. A Gram matrix too large to form is applied to
//! a random subspace instead (Halko, Martinsson and Tropp 2011, SIAM Rev. 53:217).

use epicycle_linalg::symmetric_eigen;
use epicycle_numeric::{Error, Result, ensure};
use epicycle_random::Stream;
use faer::linalg::matmul::triangular::BlockStructure;
use faer::linalg::matmul::{matmul, triangular};
use faer::{Accum, Mat, MatRef, Par};
use ndarray::{ArrayView2, s};
use rayon::prelude::*;

use super::tall::Tall;

/// The longest short side whose Gram matrix is formed.
const MAX_EXACT: usize = 1024;
/// Columns that are converted to `f64` at a time.
const CHUNK: usize = 256;
/// Sums over columns are split in this many parts, whatever the threads.
const PARTS: usize = 8;
const SUBSPACE_ROUNDS: usize = 6;
/// The least σᵢ/σ₁ that counts.
const RESOLUTION: f64 = 1e-6;

/// X ≈ Y·Zᵀ with Y = U√S and Z = V√S, and at least one pair.
pub(super) struct Svd {
    pub(super) y: Tall,
    pub(super) z: Tall,
}

/// Refuses a matrix that has no non-negative factors to find.
pub(super) fn check<T: Copy + Into<f64>>(x: ArrayView2<T>) -> Result<()> {
    ensure!(!x.is_empty(), "the matrix to factor is empty");
    let (finite, least, most) = x.fold((true, 0f64, 0f64), |(finite, least, most), &x| {
        let x: f64 = x.into();
        (finite && x.is_finite(), least.min(x), most.max(x))
    });
    ensure!(
        finite,
        "the matrix to factor holds a missing or infinite value"
    );
    ensure!(
        least >= 0.0,
        "NMF needs values of at least 0, but the matrix holds {least}"
    );
    ensure!(most > 0.0, "the matrix to factor is all zero");
    ensure!(
        (1e-50..1e50).contains(&most),
        "the matrix to factor needs rescaling: its largest value is {most:e}"
    );
    Ok(())
}

/// Up to `pairs` pairs of a checked matrix; fewer if its rank is lower.
pub(super) fn truncated<T: Copy + Into<f64> + Sync>(x: ArrayView2<T>, pairs: usize) -> Result<Svd> {
    if x.nrows() > x.ncols() {
        return truncated(x.reversed_axes(), pairs).map(|Svd { y, z }| Svd { y: z, z: y });
    }
    let exact = x.nrows() <= MAX_EXACT.max(pairs.saturating_mul(4));
    let (squares, vectors) = if exact {
        eigen(gram(x).as_ref())?
    } else {
        subspace(x, 2 * pairs + 10)?
    };
    let resolved = squares
        .iter()
        .take(pairs)
        .take_while(|&&square| square > RESOLUTION.powi(2) * squares[0]);
    let roots: Vec<f64> = resolved.map(|square| square.powf(0.25)).collect();
    let u = vectors.subcols(0, roots.len());
    let starts = (0..x.ncols()).into_par_iter().step_by(CHUNK);
    let xt_u: Vec<Mat<f64>> = starts
        .map(|start| product(chunk(x, start).transpose(), u))
        .collect();
    Ok(Svd {
        y: Tall::from_fn(x.nrows(), roots.len(), |i, k| u[(i, k)] * roots[k]),
        z: Tall::from_fn(x.ncols(), roots.len(), |j, k| {
            xt_u[j / CHUNK][(j % CHUNK, k)] / roots[k]
        }),
    })
}

/// The lower triangle of X·Xᵀ.
fn gram<T: Copy + Into<f64> + Sync>(x: ArrayView2<T>) -> Mat<f64> {
    let (lower, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    sum_over_chunks(x, x.nrows(), |sum, chunk| {
        triangular::matmul(
            sum.as_mut(),
            lower,
            Accum::Add,
            chunk,
            whole,
            chunk.transpose(),
            whole,
            1.0,
            Par::Seq,
        );
    })
}

/// The leading eigenpairs of X·Xᵀ, by subspace iteration.
fn subspace<T: Copy + Into<f64> + Sync>(
    x: ArrayView2<T>,
    size: usize,
) -> Result<(Vec<f64>, Mat<f64>)> {
    let apply = |basis: &Mat<f64>| {
        sum_over_chunks(x, size, |sum, chunk| {
            matmul(
                sum.as_mut(),
                Accum::Add,
                chunk,
                product(chunk.transpose(), basis.as_ref()).as_ref(),
                1.0,
                Par::Seq,
            );
        })
    };
    // The start is part of the algorithm, not a draw, so the study's seed stays out.
    let mut stream = Stream::new(0, "subspace", 0);
    let mut basis = Mat::from_fn(x.nrows(), size, |_, _| stream.normal());
    for _ in 0..SUBSPACE_ROUNDS {
        basis = orthonormal(apply(&basis));
    }
    let (squares, rotation) = eigen(product(basis.transpose(), apply(&basis).as_ref()).as_ref())?;
    Ok((squares, product(basis.as_ref(), rotation.as_ref())))
}

/// Gram-Schmidt, twice over. A column that the earlier ones span becomes zero.
fn orthonormal(mut basis: Mat<f64>) -> Mat<f64> {
    let norm = |column: &[f64]| super::tall::dot(column, column).sqrt();
    for k in 0..basis.ncols() {
        let mut column = basis.col_as_slice(k).to_vec();
        let original = norm(&column);
        for j in (0..k).chain(0..k) {
            let earlier = basis.col_as_slice(j);
            let along = super::tall::dot(earlier, &column);
            column
                .iter_mut()
                .zip(earlier)
                .for_each(|(x, earlier)| *x -= along * earlier);
        }
        let left = norm(&column);
        let scale = if left > 1e-14 * original {
            1.0 / left
        } else {
            0.0
        };
        basis
            .col_as_slice_mut(k)
            .iter_mut()
            .zip(column)
            .for_each(|(unit, x)| *unit = x * scale);
    }
    basis
}

/// Eigenvalues and vectors from a lower triangle, largest first.
fn eigen(symmetric: MatRef<f64>) -> Result<(Vec<f64>, Mat<f64>)> {
    symmetric_eigen(symmetric)
        .ok_or_else(|| Error("the singular value decomposition did not converge".into()))
}

fn sum_over_chunks<T: Copy + Into<f64> + Sync>(
    x: ArrayView2<T>,
    columns: usize,
    add: impl Fn(&mut Mat<f64>, MatRef<f64>) + Sync,
) -> Mat<f64> {
    let part = |part: usize| {
        let mut sum = Mat::zeros(x.nrows(), columns);
        for start in (part * CHUNK..x.ncols()).step_by(PARTS * CHUNK) {
            add(&mut sum, chunk(x, start).as_ref());
        }
        sum
    };
    let parts: Vec<Mat<f64>> = (0..PARTS.min(x.ncols().div_ceil(CHUNK)))
        .into_par_iter()
        .map(part)
        .collect();
    Mat::from_fn(x.nrows(), columns, |i, j| {
        parts.iter().map(|part| part[(i, j)]).sum()
    })
}

/// Copied to one layout, so that rounding does not depend on the caller's.
fn chunk<T: Copy + Into<f64>>(x: ArrayView2<T>, start: usize) -> Mat<f64> {
    let x = x.slice(s![.., start..x.ncols().min(start + CHUNK)]);
    let mut chunk = Mat::zeros(x.nrows(), x.ncols());
    // Bands of rows keep the reading of a row-major matrix within the cache.
    for first in (0..x.nrows()).step_by(32) {
        let band = x.slice(s![first..x.nrows().min(first + 32), ..]);
        for (j, column) in band.columns().into_iter().enumerate() {
            for (to, &from) in chunk.col_as_slice_mut(j)[first..].iter_mut().zip(column) {
                *to = from.into();
            }
        }
    }
    chunk
}

fn product(a: MatRef<f64>, b: MatRef<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(a.nrows(), b.ncols());
    matmul(product.as_mut(), Accum::Replace, a, b, 1.0, Par::Seq);
    product
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;

    #[test]
    fn both_routes_recover_a_matrix_of_low_rank() {
        let mut stream = Stream::new(1, "svd", 0);
        for (rows, columns) in [(30, 700), (700, 30), (MAX_EXACT + 1, MAX_EXACT + 9)] {
            let [a, b] =
                [rows, columns].map(|n| Array2::from_shape_simple_fn((n, 5), || stream.uniform()));
            let x = a.dot(&b.t());
            let Svd { y, z } = truncated(x.view(), 8).unwrap();
            assert_eq!(y.columns, 5);
            assert!(
                (y.to_array().dot(&z.to_array().t()) - x)
                    .iter()
                    .all(|x| x.abs() < 1e-10)
            );
        }
    }

    #[test]
    fn subspace_iteration_finds_the_exact_values_above_the_noise() {
        let mut stream = Stream::new(2, "svd", 0);
        let [a, b] = [200, 600].map(|n| Array2::from_shape_simple_fn((n, 5), || stream.uniform()));
        let x = a.dot(&b.t()).mapv(|x| x + 0.5 * stream.uniform());
        let (exact, iterated) = (
            eigen(gram(x.view()).as_ref()).unwrap().0,
            subspace(x.view(), 30).unwrap().0,
        );
        assert!((0..5).all(|k| (iterated[k] / exact[k] - 1.0).abs() < 1e-9));
    }
}
