//! The symmetric eigen solver that the numerics crates share.
//!
//! It is not part of `epicycle-numeric`, so that crates without linear algebra
//! need not wait for faer to compile.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::{Mat, MatRef, Par};

/// The eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns.
///
/// Only the lower triangle is read. The sign of each vector is arbitrary, but the same
/// on every run. There is no result if the solver does not converge.
pub fn symmetric_eigen(symmetric: MatRef<'_, f64>) -> Option<(Vec<f64>, Mat<f64>)> {
    let n = symmetric.nrows();
    let (mut values, mut vectors) = (Diag::<f64>::zeros(n), Mat::<f64>::zeros(n, n));
    // The solver compares entries with absolute limits, so the matrix is scaled to at most 1.
    let scale = (0..n)
        .flat_map(|j| (j..n).map(move |i| symmetric[(i, j)].abs()))
        .fold(f64::MIN_POSITIVE, f64::max);
    let scaled = Mat::from_fn(n, n, |i, j| symmetric[(i.max(j), i.min(j))] / scale);
    let mut scratch = MemBuffer::new(self_adjoint_evd_scratch::<f64>(
        n,
        ComputeEigenvectors::Yes,
        Par::Seq,
        Default::default(),
    ));
    self_adjoint_evd(
        scaled.as_ref(),
        values.as_mut(),
        Some(vectors.as_mut()),
        Par::Seq,
        MemStack::new(&mut scratch),
        Default::default(),
    )
    .ok()?;
    Some((
        (0..n).rev().map(|i| values[i] * scale).collect(),
        Mat::from_fn(n, n, |i, j| vectors[(i, n - 1 - j)]),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_indefinite_matrix_is_solved_at_any_scale_from_its_lower_triangle() {
        for scale in [1e-200, 1.0, 1e200] {
            let matrix = faer::mat![[0.0, f64::NAN], [scale, 0.0]];
            let (values, vectors) = symmetric_eigen(matrix.as_ref()).unwrap();
            assert!((values[0] / scale - 1.0).abs() < 1e-15, "{values:?}");
            assert!((values[1] / scale + 1.0).abs() < 1e-15, "{values:?}");
            assert!((vectors[(0, 0)] * vectors[(1, 0)] - 0.5).abs() < 1e-15);
        }
    }

    #[test]
    fn a_zero_matrix_has_zero_eigenvalues_and_unit_vectors() {
        for n in [1, 4] {
            let (values, vectors) = symmetric_eigen(Mat::zeros(n, n).as_ref()).unwrap();
            assert_eq!(values, vec![0.0; n]);
            assert!(vectors.col_iter().all(|vector| vector.norm_l2() == 1.0));
        }
    }
}
