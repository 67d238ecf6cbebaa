//! One clip at several sampling rates, as chapter 5 of França (2020) makes them.

use std::sync::Arc;

use epicycle_data::Recording;
use epicycle_fractal::{Moments, Multifractal, Settings};
use epicycle_op::{Check, Result};
use epicycle_ops_common::grid::{stuck_samples, without_stuck};
use epicycle_signal::{Filter, Resampler};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::choices::check_epoch;

const HIGH_PASS_ORDER: usize = 2;

/// A resampled clip, and the rates that are taken from it.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Base {
    /// The rate is multiplied by the first and divided by the second.
    #[serde(default = "unchanged")]
    pub(crate) ratio: [usize; 2],
    /// The steps between the samples that are kept, one for each rate.
    pub(crate) keep_every: Vec<usize>,
}

fn unchanged() -> [usize; 2] {
    [1, 1]
}

impl Base {
    pub(crate) fn new(ratio: [usize; 2], keep_every: &[usize]) -> Self {
        Self {
            ratio,
            keep_every: keep_every.into(),
        }
    }

    /// Each rate, with the clip at that rate.
    pub(crate) fn clips(
        &self,
        clip: &[f64],
        rate: f64,
        high_pass_hz: Option<f64>,
    ) -> Result<Vec<(f64, Vec<f64>)>> {
        let [up, down] = self.ratio;
        let rate = rate * up as f64 / down as f64;
        // The resampler pads with zeros, which an offset would turn into a step.
        let mean = Moments::of(clip).mean;
        let mut base: Vec<f64> = clip.iter().map(|x| x - mean).collect();
        if up != down {
            base = Resampler::new(up, down)?.resample(&base);
        }
        if let Some(hz) = high_pass_hz {
            let filter = Filter::high_pass(HIGH_PASS_ORDER, hz, rate)?;
            let filter = filter.with_padding(3 * HIGH_PASS_ORDER);
            for run in base.chunk_by_mut(|a, b| a.is_finite() == b.is_finite()) {
                if run[0].is_finite() && run.len() > filter.padding() {
                    let filtered = filter.forward_backward(run)?;
                    run.copy_from_slice(&filtered);
                } else {
                    run.fill(f64::NAN);
                }
            }
        }
        let kept = |&step: &usize| {
            let samples = base.iter().step_by(step).copied().collect();
            (rate / step as f64, samples)
        };
        Ok(self.keep_every.iter().map(kept).collect())
    }
}

/// The memory that it takes to put a clip of so many samples through each of `rates` in turn.
pub(crate) fn working_bytes(rates: &[Base], samples: u64) -> usize {
    let copies = |base: &Base| {
        let kept: f64 = base.keep_every.iter().map(|&step| 1.0 / step as f64).sum();
        let ratio = base.ratio[0] as f64 / base.ratio[1] as f64;
        1.0 + ratio.max(1.0) * (2.0 + kept.max(1.0))
    };
    (8.0 * samples as f64 * rates.iter().map(copies).fold(0.0, f64::max)) as usize
}

/// `recording` without its stuck stretches, nor any flat one that could fill an epoch.
pub(crate) fn live(recording: Arc<dyn Recording>, epoch_samples: usize) -> Arc<dyn Recording> {
    let least = stuck_samples(recording.layout()).min(epoch_samples);
    without_stuck(recording, least, false)
}

/// The standardised Chhabra-Jensen width of each whole epoch; NaN where it has none.
pub(crate) fn widths(samples: &[f64], epoch_samples: usize, r2_min: f64) -> Result<Vec<f64>> {
    let settings = Settings {
        r2_min,
        ..Settings::default()
    };
    Ok(Multifractal::new(epoch_samples, &settings)?.widths(samples))
}

pub(crate) fn check_grid(
    check: &mut Check,
    rates: &[Base],
    epoch_samples: &[usize],
    high_pass_hz: Option<f64>,
    r2_min: f64,
) {
    let sound = |base: &Base| {
        base.ratio.iter().all(|term| (1..=100).contains(term))
            && base.keep_every.first().is_some_and(|&least| least > 0)
            && base.keep_every.is_sorted_by(|a, b| a < b)
    };
    check.that(
        "rates",
        !rates.is_empty() && rates.iter().all(sound),
        "list ratios of terms from 1 to 100, each with rising steps, such as [{ratio: [4, 5], keep_every: [1, 2]}]",
    );
    check.that(
        "epoch_samples",
        !epoch_samples.is_empty() && epoch_samples.is_sorted_by(|a, b| a < b),
        "list rising sizes, such as [1024, 2048]",
    );
    for &samples in epoch_samples {
        check_epoch(check, "epoch_samples", samples, || {
            Multifractal::new(samples, &Settings::default())
        });
    }
    check.that(
        "high_pass_hz",
        high_pass_hz.is_none_or(|hz| hz > 0.0),
        "be above 0, or `null`",
    );
    check.within("r2_min", r2_min, 0.0..=1.0);
}
