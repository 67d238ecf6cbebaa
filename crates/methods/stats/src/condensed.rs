//! Symmetric matrices as vectors: the strict upper triangle, row by row.
//!
//! Of n items, pair (a, b) with a < b is at a(2n − a − 1)/2 + b − a − 1, as in
//! SciPy's `squareform`.

use epicycle_numeric::{Result, ensure};
use ndarray::{Array2, ArrayView2};

/// The pairs (a, b) of `items`, with a < b, in condensed order.
pub fn pairs(items: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..items).flat_map(move |a| (a + 1..items).map(move |b| (a, b)))
}

/// The number of items that have this many pairs.
pub fn items(pairs: usize) -> Result<usize> {
    let doubled = 2 * pairs as u128;
    let items = doubled.isqrt() + 1;
    ensure!(
        items * (items - 1) == doubled,
        "{pairs} values cannot be one for each pair of some items: n items have n(n − 1)/2 pairs"
    );
    Ok(items as usize)
}

/// The upper triangle of a square matrix. The rest is not read.
pub fn from_square(square: ArrayView2<'_, f64>) -> Result<Vec<f64>> {
    let (rows, columns) = square.dim();
    ensure!(
        rows == columns,
        "the matrix must be square, not {rows} × {columns}"
    );
    Ok(pairs(rows).map(|pair| square[pair]).collect())
}

/// The symmetric matrix of these pairs, with zeros on its diagonal.
pub fn to_square(condensed: &[f64]) -> Result<Array2<f64>> {
    let n = items(condensed.len())?;
    let mut square = Array2::zeros((n, n));
    for ((a, b), &value) in pairs(n).zip(condensed) {
        square[(a, b)] = value;
        square[(b, a)] = value;
    }
    Ok(square)
}

/// For each pair (a, b), the place of the pair (`order[a]`, `order[b]`).
pub(crate) fn reordered(order: &[usize]) -> Vec<usize> {
    let n = order.len();
    let place = |a: usize, b: usize| a * (2 * n - a - 1) / 2 + b - a - 1;
    let mut places = Vec::with_capacity(n * n / 2);
    for (i, &a) in order.iter().enumerate() {
        places.extend(order[i + 1..].iter().map(|&b| place(a.min(b), a.max(b))));
    }
    places
}
