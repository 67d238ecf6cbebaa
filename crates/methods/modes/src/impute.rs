//! Fills the gaps of a series, so that cycles can be extracted from it.
//!
//! Gaps are filled from left to right. For a gap of length L, m₁ and m₂ are the
//! means of the L samples before and after it, and sample j = 1…L gets
//! m₁ + (m₂ − m₁)·j/(L + 2), plus Gaussian noise with 0.6 × the population SD of
//! both flanks pooled. The left flank includes samples filled before; the right
//! one skips missing samples. With fewer than L samples before the gap, or none
//! after it, the level is the pooled mean. A single missing sample gets the mean
//! of its neighbours and no noise.
//!
//! Source: Panagiotopoulou (2024), PhD thesis, Newcastle University, and its code.

use epicycle_numeric::{Result, ensure, mean, non_negative};
use epicycle_random::Stream;
use ndarray::{ArrayViewMut1, s};

/// How gaps are filled.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// SD of the added noise, as a multiple of the flanks' SD.
    pub noise_factor: f64,
    /// The ramp over a gap of length L takes L + this many steps.
    pub extra_ramp_steps: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            noise_factor: 0.6,
            extra_ramp_steps: 2,
        }
    }
}

/// Replaces every NaN of `series`, and returns how many there were.
pub fn impute(
    mut series: ArrayViewMut1<f64>,
    settings: &Settings,
    stream: &mut Stream,
) -> Result<usize> {
    non_negative(&[("the noise factor", settings.noise_factor)])?;
    ensure!(
        !series.iter().any(|x| x.is_infinite()),
        "the series to impute holds an infinite value"
    );
    let total = series.len();
    let missing = series.iter().filter(|x| x.is_nan()).count();
    ensure!(
        missing < total,
        "the series to impute has no measured sample"
    );

    let mut end = 0;
    while let Some(start) = (end..total).find(|&t| series[t].is_nan()) {
        end = (start..total)
            .find(|&t| !series[t].is_nan())
            .unwrap_or(total);
        let length = end - start;
        let before = series
            .slice(s![start.saturating_sub(length)..start])
            .to_vec();
        let mut after = series.slice(s![end..total.min(end + length)]).to_vec();
        after.retain(|x| !x.is_nan());
        let pooled = [&before[..], &after[..]].concat();
        let level = mean(&pooled);
        if length == 1 {
            series[start] = level;
            continue;
        }
        let squares: Vec<f64> = pooled.iter().map(|x| (x - level).powi(2)).collect();
        let noise = settings.noise_factor * mean(&squares).sqrt();
        let (from, to) = if before.len() < length || after.is_empty() {
            (level, level)
        } else {
            (mean(&before), mean(&after))
        };
        let steps = length as f64 + settings.extra_ramp_steps as f64;
        for j in 1..=length {
            series[start + j - 1] = from + (to - from) * j as f64 / steps + noise * stream.normal();
        }
    }
    ensure!(
        series.iter().all(|x| x.is_finite()),
        "the series' values are too large to impute"
    );
    Ok(missing)
}
