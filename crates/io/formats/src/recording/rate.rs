//! Checking and rounding sampling rates.

/// Outside this range a rate is a mistake, and sample counts could overflow.
pub(crate) fn plausible_rate(rate: f64) -> bool {
    (1e-6..=1e7).contains(&rate)
}

/// 7 samples in 0.07 s are 100 Hz, which plain division misses.
pub(crate) fn tidy_rate(rate: f64) -> f64 {
    if (rate - rate.round()).abs() < 1e-9 * rate {
        rate.round()
    } else {
        rate
    }
}

/// Equal as far as a person would type it.
pub(crate) fn near_rate(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-4 * a
}
