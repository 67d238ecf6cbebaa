//! Summaries of a sample that skip NaN.

use epicycle_numeric::quantile;

/// The value at each level from 0 to 1, unless there are no values.
///
/// Level q lies at q(n − 1) among the sorted values, interpolated linearly: the
/// default of NumPy and of R.
pub fn quantiles(values: &[f64], levels: &[f64]) -> Option<Vec<f64>> {
    let mut values: Vec<f64> = values.iter().copied().filter(|x| !x.is_nan()).collect();
    values.sort_unstable_by(f64::total_cmp);
    let at = |&level: &f64| quantile(&values, level);
    (!values.is_empty()).then(|| levels.iter().map(at).collect())
}

/// The mean and the SD with divisor n − 1, unless there are no values.
///
/// The SD of one value is NaN, and that of equal values exactly 0.
pub fn mean_sd(values: &[f64]) -> Option<(f64, f64)> {
    let present = || values.iter().filter(|x| !x.is_nan());
    let (first, n) = (present().next()?, present().count() as f64);
    let shift = present().map(|x| x - first).sum::<f64>() / n;
    let squares: f64 = present().map(|x| (x - first - shift).powi(2)).sum();
    Some((first + shift, (squares / (n - 1.0)).sqrt()))
}
