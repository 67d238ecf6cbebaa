//! The size of the noise that assists a decomposition.

use epicycle_numeric::{Result, ensure};

/// Refuses a share of the signal's SD that is no noise, or leaves no signal.
pub(crate) fn check_size(noise: f64) -> Result<()> {
    ensure!(
        noise > 0.0 && noise <= 100.0,
        "the noise must be above 0 and at most 100 times the signal's SD, not {noise}"
    );
    Ok(())
}

/// The population SD. It is taken about the first value, so a constant's is exactly 0.
pub(crate) fn deviation(values: &[f64]) -> f64 {
    let (count, shifted) = (values.len() as f64, || values.iter().map(|x| x - values[0]));
    let mean = shifted().sum::<f64>() / count;
    (shifted().map(|x| (x - mean).powi(2)).sum::<f64>() / count).sqrt()
}
