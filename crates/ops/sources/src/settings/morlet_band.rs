//! The parameters of `morlet-band`, which other ops need too.

use epicycle_connectivity::{frequency_grid, peak_run};
use epicycle_op::{Check, Context, Fault, Params, Result, params};

params! {
    pub(crate) struct MorletBand {
        /// The lowest and highest wavelet. Those from half the sampling rate on are left out.
        range_hz: [f64; 2] = [1.0, 50.0],
        /// The distance between wavelets.
        step_hz: f64 = 1.0,
        /// The width of a wavelet, in cycles.
        pub(crate) cycles: f64 = 7.0,
        /// The share of the peak's power that the band exceeds.
        share: f64 = 0.5,
    }
}

impl Params for MorletBand {
    fn check(&self, check: &mut Check) {
        let [low, high] = self.range_hz;
        check.that(
            "range_hz",
            0.1 <= low && low < high,
            "be two rising frequencies, from 0.1 on",
        );
        check.that(
            "step_hz",
            self.step_hz > 0.0 && (high - low) / self.step_hz <= 2000.0,
            "be above 0, and give at most 2000 wavelets",
        );
        check.within("cycles", self.cycles, 1.0..=50.0);
        check.that(
            "share",
            0.0 < self.share && self.share < 1.0,
            "lie between 0 and 1",
        );
    }
}

impl MorletBand {
    pub(crate) fn frequencies(&self, rate: f64) -> Vec<f64> {
        let mut frequencies = frequency_grid(self.range_hz, self.step_hz);
        frequencies.retain(|&f| f < rate / 2.0);
        frequencies
    }

    /// The band's ends and its peak.
    pub(crate) fn band(
        &self,
        context: &Context<'_>,
        frequencies: &[f64],
        spectrum: &[f64],
    ) -> Result<[f64; 3]> {
        let (peak, run) = peak_run(spectrum, self.share).ok_or_else(|| {
            Fault::new(
                format!(
                    "the signal has no power from {} to {} Hz",
                    self.range_hz[0], self.range_hz[1]
                ),
                "check its sampling rate, or give the band yourself",
            )
        })?;
        if peak == 0 {
            context.warn(format!(
                "wavelet power is greatest at the lowest frequency tried, {} Hz, so the band may be slow background rather than a seizure's rhythm",
                frequencies[0]
            ));
        }
        Ok([*run.start(), *run.end(), peak].map(|index| frequencies[index]))
    }
}
