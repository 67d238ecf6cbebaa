//! `sigmoid-sweep`.

use epicycle_fractal::{Moments, Multifractal, Settings, Sigmoid, shuffled, white_noise};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::present;
use epicycle_ops_common::rows::table;
use epicycle_random::Stream;
use rayon::prelude::*;

use crate::choices::check_epoch;
use crate::measure::{drop_flat_epochs, unstuck};
use crate::one_channel::{ONE_CHANNEL, one_channel, samples_of};

const SWEEP_COLUMNS: [&str; 12] = [
    "slope",
    "signal_q10",
    "signal_median",
    "signal_q90",
    "shuffled_q10",
    "shuffled_median",
    "shuffled_q90",
    "noise_q10",
    "noise_median",
    "noise_q90",
    "signal_r",
    "noise_r",
];

params! {
    pub(crate) struct SigmoidSweep {
        /// The slopes v of the sigmoid.
        slopes: Vec<f64> = (1..=20).map(|tenths| f64::from(tenths) / 10.0).collect(),
        /// The samples in an epoch.
        epoch_samples: usize = 1024,
        /// Only this many epochs from the start are used, since a shuffle needs them all in memory.
        max_epochs: usize = 1800,
        /// An order q is kept if both its fits have this R². The published figure keeps all.
        r2_min: f64 = 0.0,
    }
}

impl Params for SigmoidSweep {
    fn check(&self, check: &mut Check) {
        let slopes = &self.slopes;
        check.that(
            "slopes",
            slopes.first().is_some_and(|&least| least > 0.0) && slopes.is_sorted_by(|a, b| a < b),
            "list rising numbers above 0",
        );
        check.within(
            "max_epochs",
            self.max_epochs,
            1..=(1 << 27) / self.epoch_samples.max(1),
        );
        check.within("r2_min", self.r2_min, 0.0..=1.0);
        check_epoch(check, "epoch_samples", self.epoch_samples, || {
            Multifractal::new(self.epoch_samples, &Settings::default())
        });
    }
}

impl Op for SigmoidSweep {
    const NAME: &str = "sigmoid-sweep";
    const ABOUT: &str = "Compares a signal's multifractal width with that of two surrogates, for each slope of the sigmoid. The surrogates are the same samples in random order, and Gaussian white noise. Each is z-scored as a whole, and the width is Chhabra and Jensen's. Flat epochs, and flat stretches of a second or more, count as missing.";
    const INPUTS: &[Port] = &[ONE_CHANNEL];
    const OUTPUTS: &[Port] = &[Port::new(
        "sweep",
        TABLE,
        "`slope`; the width's quantiles, as `signal_q10`, `signal_median`, `signal_q90`, and likewise for `shuffled` and `noise`; and `signal_r` and `noise_r`, the correlation of the sigmoid's output with its input.",
    )];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.gives("sweep").numbers(SWEEP_COLUMNS);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let recording = one_channel(context)?;
        let (all, len) = (recording.layout().samples(), self.epoch_samples as u64);
        let epochs = (all / len).min(self.max_epochs as u64);
        if epochs < all / len {
            context.warn(format!(
                "the sweep uses the first {epochs} of {} epochs; `max_epochs` sets how many",
                all / len
            ));
        }
        // Memory holds the signal, its finite part, two surrogates, and each thread's work.
        let threads = rayon::current_num_threads().min(self.slopes.len());
        context.needs(8 * (epochs * len) as usize * (4 + 3 * threads))?;
        let mut signal = samples_of(&*unstuck(&recording), 0..epochs * len)?;
        drop_flat_epochs(&mut signal, self.epoch_samples);
        if Moments::of(&signal).squares == 0.0 {
            return Err(Fault::Skipped("no whole epoch holds a signal".into()));
        }
        let random = |purpose| Stream::new(context.seed(), purpose, 0);
        let shuffled = shuffled(&signal, &mut random("shuffled"));
        let noise = white_noise(signal.len(), &mut random("noise"));
        let finite = present(&signal);
        let scale = |samples: &[f64]| Some(Moments::of(samples).mean_sd());
        let (own, unit) = (scale(&signal), scale(&noise));
        let row = |&slope: &f64| -> Result<([String; 0], [f64; 12])> {
            context.stop_if_cancelled();
            let [own, unit] = [own, unit].map(|fixed| Sigmoid { slope, fixed });
            let mut row = [f64::NAN; 12];
            row[0] = slope;
            let kinds = [(&signal, own), (&shuffled, own), (&noise, unit)];
            for (cells, (samples, sigmoid)) in row[1..].chunks_mut(3).zip(kinds) {
                let widths = self.widths(samples, sigmoid)?;
                if let Some(found) = epicycle_stats::quantiles(&widths, &[0.1, 0.5, 0.9]) {
                    cells.copy_from_slice(&found);
                }
            }
            for (cell, (samples, sigmoid)) in
                row[10..].iter_mut().zip([(&finite, own), (&noise, unit)])
            {
                let test = epicycle_stats::pearson(samples, &sigmoid.apply(samples))?;
                *cell = test.map_or(f64::NAN, |test| test.statistic);
            }
            Ok(([], row))
        };
        let rows: Vec<_> = self.slopes.par_iter().map(row).collect::<Result<_>>()?;
        context.put("sweep", table([], SWEEP_COLUMNS, &rows));
        Ok(())
    }
}

impl SigmoidSweep {
    fn widths(&self, samples: &[f64], sigmoid: Sigmoid) -> Result<Vec<f64>> {
        let settings = Settings {
            sigmoid: Some(sigmoid),
            r2_min: self.r2_min,
            ..Settings::default()
        };
        Ok(Multifractal::new(self.epoch_samples, &settings)?.widths(samples))
    }
}
