//! `morlet-band`.

use epicycle_connectivity::{frequency_grid, morlet_power, peak_run};
use epicycle_data::{Array, Axis, Table, Time};
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, params};
use ndarray::{Array2, s};

use crate::ops::sources::epochs::{EPOCHS, Epochs};
use epicycle_op::Values;
use epicycle_op::kinds::{SERIES, TABLE};

/// The most times in the output `power`.
const COLUMNS: usize = 400;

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

impl Op for MorletBand {
    const NAME: &str = "morlet-band";
    const ABOUT: &str = "Finds the frequency band of the seizures' rhythm. Morlet wavelet power is averaged over time, channels and seizures, and the band is the run of frequencies around its peak that exceed a share of it.";
    const INPUTS: &[Port] = &[Port::new("epochs", EPOCHS, "From `seizure-epochs`.")];
    const OUTPUTS: &[Port] = &[
        Port::new("band", TABLE, "One row: `low_hz`, `high_hz`, `peak_hz`."),
        Port::new(
            "power",
            SERIES,
            "`time_s` from the onset × `frequency_hz`, averaged over channels and seizures.",
        ),
    ];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let epochs = Epochs::get(context, "epochs")?;
        let (frequencies, samples) = (self.frequencies(epochs.rate), epochs.samples());
        let mut power = Array2::zeros((frequencies.len(), samples));
        for (_, signal) in &epochs.seizures {
            let own = morlet_power(signal.view(), epochs.rate, &frequencies, self.cycles)?;
            power.scaled_add(1.0 / epochs.seizures.len() as f64, &own);
        }
        let spectrum = power.sum_axis(ndarray::Axis(1)).to_vec();
        let [low, high, peak] = self.band(context, &frequencies, &spectrum)?;
        context.put(
            "band",
            Table::new()
                .with_numbers("low_hz", [low])
                .with_numbers("high_hz", [high])
                .with_numbers("peak_hz", [peak]),
        );
        let width = samples.div_ceil(COLUMNS);
        let time = Time {
            start_s: epochs.start_s,
            ..Time::new(width as f64 / epochs.rate, samples / width)
        };
        let means = Array2::from_shape_fn((time.len, frequencies.len()), |(column, frequency)| {
            power
                .slice(s![frequency, column * width..(column + 1) * width])
                .sum()
                / width as f64
        });
        let axes = vec![Axis::time(time), Axis::numbers("frequency_hz", frequencies)];
        context.put("power", Array::new("power", axes, means));
        Ok(())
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
