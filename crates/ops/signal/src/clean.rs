//! `clean`: a re-referenced and filtered view of a recording.

use std::collections::BTreeMap;
use std::ops::Range;

use epicycle_op::{
    Check, Context, Fault, Op, Params, Port, Result, Seconds, Values, handle, params,
};
use epicycle_ops_common::filtering::below_nyquist;
use epicycle_ops_common::grid::{
    Kernel, SOURCE, VIEW, narrowed, on_grid, stuck_samples, without_stuck,
};
use epicycle_signal::{BandPass, CleanSettings, Cleaner, OutlierRule};
use ndarray::Array2;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::mains::{check_notches, mains_notches};
use crate::neighbours::{name_pairs, neighbours};

params! {
    pub(crate) struct Clean {
        /// Each epoch of this length is cleaned by itself. Keep it equal to that of band power.
        epoch: Seconds = Seconds(30.0),
        /// What is subtracted from each channel. `bipolar` pairs contacts such as `A1` and `A2`.
        reference: Reference = Reference::Average,
        /// A channel whose range has a larger z-score stays out of the average. `null` keeps all in.
        outlier_z: Option<f64> = Some(3.0),
        /// The fewest channels for that rule to apply.
        outlier_min_channels: usize = 11,
        /// The frequency of the mains.
        mains_hz: f64 = 50.0,
        /// How many multiples of the mains frequency are notched out.
        notches: usize = 2,
        /// A notch's frequency over its width.
        notch_q: f64 = 30.0,
        /// The band-pass, or `null` for none.
        band_hz: Option<[f64; 2]> = Some([0.5, 120.0]),
        /// The design order of the band-pass, which has twice as many poles.
        order: usize = 2,
        /// Whether to clean a recording that is declared preprocessed.
        force: bool = false,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Reference {
    Average,
    Median,
    Bipolar,
    None,
}

impl Params for Clean {
    fn check(&self, check: &mut Check) {
        check.that(
            "epoch",
            (1.0..=3600.0).contains(&self.epoch.0),
            "lie between 1s and 1h",
        );
        self.outlier_z
            .iter()
            .for_each(|&z| check.positive("outlier_z", z));
        check_notches(self.mains_hz, self.notches, self.notch_q, check);
        check.that(
            "band_hz",
            self.band_hz
                .is_none_or(|[low, high]| 0.0 < low && low < high),
            "be two rising frequencies above 0",
        );
        check.within("order", self.order, 1..=10);
    }
}

impl Op for Clean {
    const NAME: &str = "clean";
    const ABOUT: &str = "Re-references and filters a recording, epoch by epoch. Channels of outlying range stay out of the common reference but are still referenced. Second-order notches and a Butterworth band-pass run forward and backward, with odd padding. A channel that stays at one value for a second or more is missing there. One that lacks more of an epoch than the median channel stays out of its reference. A recording that is declared preprocessed passes through unchanged.";
    const INPUTS: &[Port] = &[SOURCE];
    const OUTPUTS: &[Port] = &[VIEW];
    const VIEW: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let source = context.recording("recording")?;
        let mut layout = source.layout().clone();
        if layout.preprocessed && !self.force {
            context.output("recording", handle(source));
            return Ok(());
        }
        let reference = match self.reference {
            Reference::Average | Reference::Median if layout.channels.len() < 2 => {
                return Err(Fault::new(
                    "one channel has no common reference",
                    "set `clean.reference` to `none`",
                ));
            }
            Reference::Average => epicycle_signal::Reference::Average,
            Reference::Median => epicycle_signal::Reference::Median,
            Reference::None => epicycle_signal::Reference::None,
            Reference::Bipolar => {
                let pairs = neighbours(context, &layout.channels, &BTreeMap::new())?;
                layout.channels = name_pairs(context, &layout.channels, &pairs);
                epicycle_signal::Reference::Bipolar(pairs)
            }
        };
        let band_hz = self
            .band_hz
            .map(|band| below_nyquist(context, band, layout.rate));
        let settings = CleanSettings {
            outliers: self.outlier_z.map(|z| OutlierRule {
                z,
                min_channels: self.outlier_min_channels,
            }),
            reference,
            notches: mains_notches(context, &layout, self.mains_hz, self.notches, self.notch_q),
            band_pass: band_hz.map(|[low_hz, high_hz]| BandPass {
                low_hz,
                high_hz,
                order: self.order,
            }),
        };
        let kernel = Epochs {
            cleaner: Cleaner::new(&settings, layout.rate)?,
            settings,
            epoch_s: self.epoch.0,
            rate: layout.rate,
        };
        let source = without_stuck(source, stuck_samples(&layout), false);
        layout.preprocessed = true;
        layout.pass_band = narrowed(layout.pass_band, band_hz);
        context.output("recording", handle(on_grid(source, layout, kernel)));
        Ok(())
    }
}

/// Cleans each epoch by itself.
#[derive(Clone)]
struct Epochs {
    cleaner: Cleaner,
    settings: CleanSettings,
    epoch_s: f64,
    rate: f64,
}

impl Kernel for Epochs {
    fn block_around(&self, sample: u64) -> Range<u64> {
        let edge = |epoch: u64| (epoch as f64 * self.epoch_s * self.rate).round() as u64;
        let guess = (sample as f64 / self.rate / self.epoch_s) as u64;
        let epoch = (guess.saturating_sub(1)..)
            .find(|&epoch| edge(epoch + 1) > sample)
            .unwrap_or(guess);
        edge(epoch)..edge(epoch + 1)
    }

    fn facts(&self) -> String {
        format!("{:?} every {} s", self.settings, self.epoch_s)
    }

    fn compute(
        &mut self,
        _: Range<u64>,
        start: u64,
        samples: &mut Array2<f32>,
    ) -> epicycle_signal::Result<u64> {
        self.cleaner.clean(samples)?;
        Ok(start)
    }
}
