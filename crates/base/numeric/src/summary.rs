//! Summaries of values that are known to be present. `epicycle-stats` has those that skip NaN.

/// The mean, summed from first to last. It is NaN if there are no values.
#[inline]
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The value at a `level` from 0 to 1 among `sorted` values, of which there must be at least one.
///
/// Level q lies at q(n − 1), interpolated linearly: the default of NumPy and of R.
#[inline]
pub fn quantile(sorted: &[f64], level: f64) -> f64 {
    let rank = level.clamp(0.0, 1.0) * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    // Interpolating between equal infinities would give NaN.
    if below == above {
        below
    } else {
        below + (above - below) * rank.fract()
    }
}
