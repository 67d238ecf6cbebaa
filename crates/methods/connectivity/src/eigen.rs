//! The two largest eigenvalues of a symmetric matrix, and their vectors.
//!
//! Restarted block Lanczos (Golub and Underwood 1977): solve the problem within
//! the span of V, AV, A²V, …, and start again from the best vectors found. It goes
//! by value, not magnitude, which matters as the matrix may be indefinite, and a
//! block finds both vectors of a repeated eigenvalue.

use epicycle_linalg::symmetric_eigen;
use epicycle_numeric::{Error, Result};
use epicycle_random::Stream;
use faer::Mat;
use ndarray::{Array1, Array2};

/// Eigenpairs, largest first. A 1 × 1 matrix has only one.
pub(crate) struct Top {
    pub(crate) pairs: Vec<(f64, Array1<f64>)>,
    pub(crate) converged: bool,
}

const BLOCK: usize = 4;
const BASIS: usize = 32;

pub(crate) fn top_two(matrix: &Array2<f64>, max_restarts: usize) -> Result<Top> {
    let n = matrix.nrows();
    let tolerance = 1e-10 * matrix.iter().map(|x| x * x).sum::<f64>().sqrt();
    // The answer does not depend on the start, so the study's seed is not needed.
    let start = |index| {
        let mut random = Stream::new(0, "eigenvectors", index as u64);
        Array1::from_shape_simple_fn(n, || random.normal())
    };
    let mut block: Vec<Array1<f64>> = (0..BLOCK).map(start).collect();
    let mut top = Top {
        pairs: Vec::new(),
        converged: false,
    };
    for _ in 0..=max_restarts {
        let (mut basis, mut images) = (Vec::new(), Vec::new());
        let mut candidates = std::collections::VecDeque::from(block);
        while basis.len() < BASIS.min(n)
            && let Some(candidate) = candidates.pop_front()
        {
            if let Some(vector) = orthonormal(candidate, &basis) {
                let image = matrix.dot(&vector);
                candidates.push_back(image.clone());
                images.push(image);
                basis.push(vector);
            }
        }
        let k = basis.len();
        let (values, vectors) = eigenpairs(&Array2::from_shape_fn((k, k), |(i, j)| {
            basis[i.min(j)].dot(&images[i.max(j)])
        }))?;
        let combine = |parts: &[Array1<f64>], column: usize| {
            let mut sum = Array1::zeros(n);
            parts
                .iter()
                .zip(vectors.column(column))
                .for_each(|(part, &w)| sum.scaled_add(w, part));
            sum
        };
        block = (0..k.min(BLOCK)).map(|i| combine(&basis, i)).collect();
        top.pairs = values
            .into_iter()
            .zip(block.iter().cloned())
            .take(2)
            .collect();
        top.converged = top.pairs.iter().enumerate().all(|(i, (value, vector))| {
            let residual = combine(&images, i) - vector * *value;
            residual.dot(&residual).sqrt() <= tolerance
        });
        if top.converged {
            break;
        }
    }
    Ok(top)
}

/// The unit part of `vector` outside the basis, unless that is only rounding.
fn orthonormal(mut vector: Array1<f64>, basis: &[Array1<f64>]) -> Option<Array1<f64>> {
    let before = vector.dot(&vector).sqrt();
    // The second sweep removes what cancellation left in the first.
    for member in basis.iter().chain(basis) {
        let along = member.dot(&vector);
        vector.scaled_add(-along, member);
    }
    let after = vector.dot(&vector).sqrt();
    (after > 1e-13 * before).then(|| vector / after)
}

/// All eigenvalues of a small symmetric matrix, largest first, and its eigenvectors as columns.
pub(crate) fn eigenpairs(matrix: &Array2<f64>) -> Result<(Vec<f64>, Array2<f64>)> {
    let n = matrix.nrows();
    let (values, vectors) = symmetric_eigen(Mat::from_fn(n, n, |i, j| matrix[(i, j)]).as_ref())
        .ok_or_else(|| Error("the eigenvalues did not converge".into()))?;
    Ok((
        values,
        Array2::from_shape_fn((n, n), |(i, j)| vectors[(i, j)]),
    ))
}
