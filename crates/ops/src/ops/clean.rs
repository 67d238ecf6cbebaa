//! `clean`: a re-referenced and filtered view of a recording.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Error, Layout, Origin, Reader, Recording};
use epicycle_engine::{Check, Context, Fault, Op, Params, Port, Result, Seconds, params};
use epicycle_signal::{BandPass, CleanSettings, Cleaner, Notch, OutlierRule};
use ndarray::{Array2, ArrayViewMut2, s};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kinds::RECORDING;
use crate::values::{Values, handle, listed};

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
        check.positive("mains_hz", self.mains_hz);
        check.within("notches", self.notches, 0..=50);
        check.positive("notch_q", self.notch_q);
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
    const ABOUT: &str = "Re-references and filters a recording, epoch by epoch. Channels of outlying range stay out of the common reference but are still referenced. Second-order notches and a Butterworth band-pass run forward and backward, with odd padding. A recording that is declared preprocessed passes through unchanged.";
    const INPUTS: &[Port] = &[Port::new("recording", RECORDING, "The recording.")];
    const OUTPUTS: &[Port] = &[Port::new(
        "recording",
        RECORDING,
        "A view, computed inside each stage that reads it.",
    )];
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
                let pairs = neighbours(&layout.channels)?;
                layout.channels = pairs
                    .iter()
                    .map(|&(a, b)| format!("{}-{}", layout.channels[a], layout.channels[b]))
                    .collect();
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
            notches: mains_notches(self.mains_hz, self.notches, self.notch_q, layout.rate),
            band_pass: band_hz.map(|[low_hz, high_hz]| BandPass {
                low_hz,
                high_hz,
                order: self.order,
            }),
        };
        Cleaner::new(&settings, layout.rate)?;
        layout.preprocessed = true;
        layout.pass_band = band_hz
            .into_iter()
            .chain(layout.pass_band)
            .reduce(|a, b| [a[0].max(b[0]), a[1].min(b[1])]);
        context.output(
            "recording",
            handle(Arc::new(Cleaned {
                source,
                layout,
                settings,
                epoch_s: self.epoch.0,
            })),
        );
        Ok(())
    }
}

/// Notches at the first `count` multiples of the mains that the rate can hold.
pub(crate) fn mains_notches(mains_hz: f64, count: usize, q: f64, rate: f64) -> Vec<Notch> {
    let frequencies = (1..=count).map(|multiple| multiple as f64 * mains_hz);
    frequencies
        .filter(|&hz| hz < rate / 2.0)
        .map(|frequency_hz| Notch { frequency_hz, q })
        .collect()
}

/// Lowers an upper edge that the rate cannot hold, and says so.
pub(crate) fn below_nyquist(context: &Context<'_>, [low, high]: [f64; 2], rate: f64) -> [f64; 2] {
    if high < rate / 2.0 {
        return [low, high];
    }
    let lowered = (45.0 * rate).round() / 100.0;
    context.warn(format!("the band-pass ends at {lowered} Hz, not {high} Hz, since the recording has {rate} samples a second"));
    [low, lowered]
}

/// Contacts of one electrode whose numbers follow each other.
fn neighbours(channels: &[String]) -> Result<Vec<(usize, usize)>> {
    let contact = |index: usize| {
        let stem = channels[index].trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, channels[index][stem.len()..].parse::<u64>().ok()?))
    };
    let next = |a: usize| {
        let (stem, number) = contact(a)?;
        Some((
            a,
            (0..channels.len()).find(|&b| contact(b) == Some((stem, number.saturating_add(1))))?,
        ))
    };
    let pairs: Vec<_> = (0..channels.len()).filter_map(next).collect();
    if pairs.is_empty() {
        let message = format!(
            "no two channels are neighbouring contacts, such as A1 and A2, among {}",
            listed(channels)
        );
        return Err(Fault::new(message, "choose another `reference`"));
    }
    Ok(pairs)
}

struct Cleaned {
    source: Arc<dyn Recording>,
    layout: Layout,
    settings: CleanSettings,
    epoch_s: f64,
}

struct CleanedReader<'a> {
    view: &'a Cleaned,
    source: Box<dyn Reader + 'a>,
    cleaner: Cleaner,
    /// The samples that `epoch` holds, cleaned.
    held: Range<u64>,
    epoch: Array2<f32>,
}

impl Cleaned {
    /// The epoch of the fixed grid that holds `sample`.
    fn epoch_around(&self, sample: u64) -> Range<u64> {
        let edge = |epoch: u64| self.layout.sample_at(epoch as f64 * self.epoch_s);
        let guess = (sample as f64 / self.layout.rate / self.epoch_s) as u64;
        let epoch = (guess.saturating_sub(1)..)
            .find(|&epoch| edge(epoch + 1) > sample)
            .unwrap_or(guess);
        edge(epoch)..edge(epoch + 1)
    }
}

impl Recording for Cleaned {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        let cleaner = Cleaner::new(&self.settings, self.layout.rate)
            .expect("the settings were tried when the view was made");
        Box::new(CleanedReader {
            view: self,
            source: self.source.reader(),
            cleaner,
            held: 0..0,
            epoch: Array2::zeros((0, 0)),
        })
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        let whole = self.epoch_around(samples.start).start
            ..self.epoch_around(samples.end.saturating_sub(1)).end;
        let source = self.source.origin(whole);
        Origin {
            facts: format!("{:?} of {}", self.settings, source.facts),
            ..source
        }
    }
}

impl Reader for CleanedReader<'_> {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> epicycle_data::Result<()> {
        let (mut at, end) = (start, start + block.ncols() as u64);
        while at < end {
            if !self.held.contains(&at) {
                let wanted = self.view.epoch_around(at);
                let shape = (
                    self.view.source.layout().channels.len(),
                    (wanted.end - wanted.start) as usize,
                );
                if self.epoch.dim() != shape {
                    self.epoch = Array2::zeros(shape);
                }
                self.held = 0..0;
                self.source.read(wanted.start, self.epoch.view_mut())?;
                self.cleaner
                    .clean(&mut self.epoch)
                    .map_err(|error| Error::new(error.to_string()))?;
                self.held = wanted;
            }
            let to = self.held.end.min(end);
            let within = |origin: u64| (at - origin) as usize..(to - origin) as usize;
            block
                .slice_mut(s![.., within(start)])
                .assign(&self.epoch.slice(s![.., within(self.held.start)]));
            at = to;
        }
        Ok(())
    }
}
