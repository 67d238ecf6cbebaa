//! Sums in a fixed order that the compiler can vectorise.

use std::iter::Sum;
use std::ops::AddAssign;

const LANES: usize = 16;

/// Σ term(aᵢ, bᵢ), as far as the shorter goes.
#[inline(always)]
pub(crate) fn sum_pairs<T: Copy, S: Copy + Default + AddAssign + Sum>(
    a: &[T],
    b: &[T],
    term: impl Fn(T, T) -> S,
) -> S {
    let length = a.len().min(b.len());
    let (a, a_rest) = a[..length].as_chunks::<LANES>();
    let (b, b_rest) = b[..length].as_chunks::<LANES>();
    let mut sums = [S::default(); LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b));
    sums.into_iter().chain(rest).sum()
}

/// Σ term(xᵢ).
#[inline(always)]
pub(crate) fn sum<T: Copy, S: Copy + Default + AddAssign + Sum>(
    values: &[T],
    term: impl Fn(T) -> S,
) -> S {
    sum_pairs(values, values, |x, _| term(x))
}

/// The mean, and the variance with n. That is exactly 0 for a flat window.
#[inline(always)]
pub(crate) fn mean_and_variance<T: Copy + Into<f64>>(values: &[T]) -> (f64, f64) {
    let (n, first) = (values.len() as f64, values[0].into());
    let mean = first + sum(values, |x| x.into() - first) / n;
    (mean, sum(values, |x| (x.into() - mean).powi(2)) / n)
}
