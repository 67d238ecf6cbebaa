//! `multifractal`: the pass that measures every epoch.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Array, Axis, DAY_S, Layout, Recording, Table, Time, WIDE};
use epicycle_fractal::{Missing, Moments, Orders, Scales};
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, params};
use ndarray::{Array3, s};

use crate::ops::multifractal::choices::{
    Feature, Method, Standardise, check_epoch, explained, name,
};
use crate::ops::multifractal::measure::{Meter, REASONS, Sources, moments, unstuck};
use epicycle_op::kinds::{RECORDING, SERIES, SETTINGS, TABLE};
use epicycle_op::pass::Pass;
use epicycle_op::{Values, listed};

/// About how much of a recording one cached piece covers.
const PIECE_S: f64 = 3600.0;
/// 8 GB of results.
const MAX_VALUES: u64 = 1_000_000_000;

params! {
    pub(crate) struct Multifractal {
        /// How the spectrum is estimated. `mf-dfa-legacy` repeats the published mistake of boxes 2–8 samples long.
        pub(crate) method: Method = Method::ChhabraJensen,
        /// Any of `width`, `height`, `higuchi` and `dfa`, which follow `standardise`; `global_width` and `global_height`, with the whole recording's mean and SD; `raw_higuchi`, `raw_dfa`, `mean`, `sd` and `line_length` of the samples as they are; and relative power in `delta`, `theta`, `alpha`, `beta` and `gamma`.
        pub(crate) features: Vec<Feature> = vec![Feature::Width, Feature::Height],
        /// The samples in an epoch.
        pub(crate) epoch_samples: usize = 1024,
        /// Whose mean and SD make the z-scores that enter the sigmoid. `none` takes samples as they are, which Chhabra-Jensen needs to be positive.
        pub(crate) standardise: Standardise = Standardise::Epoch,
        /// The slope v of the sigmoid.
        pub(crate) slope: f64 = 1.0,
        /// Chhabra-Jensen keeps an order q if both its fits have this R². 0 keeps all.
        pub(crate) r2_min: f64 = 0.9,
        /// The orders q run from minus this to this.
        pub(crate) q_max: f64 = 15.0,
        /// The distance between orders.
        pub(crate) q_step: f64 = 1.0,
        /// The least and the greatest scale: numbers of boxes for Chhabra-Jensen, and otherwise their lengths in samples.
        pub(crate) scales: [usize; 2] = [4, 256],
        /// Higuchi's longest step, in samples. By default, a quarter of the epoch.
        pub(crate) k_max: Option<usize> = None,
        /// The edges of the five bands.
        pub(crate) band_edges_hz: [f64; 6] = [0.5, 4.0, 8.0, 15.0, 30.0, 60.0],
        /// The order of each band's Butterworth low-pass and high-pass.
        pub(crate) band_order: usize = 2,
        /// Whether those filters run forward only, rather than forward and backward.
        pub(crate) band_causal: bool = false,
    }
}

impl Params for Multifractal {
    fn check(&self, check: &mut Check) {
        let features = &self.features;
        let repeats = (0..features.len()).any(|i| features[..i].contains(&features[i]));
        check.that(
            "features",
            !features.is_empty() && !repeats,
            "list different features, such as [width, line_length]",
        );
        check.positive("slope", self.slope);
        check.within("r2_min", self.r2_min, 0.0..=1.0);
        check.positive("q_step", self.q_step);
        let fewest = epicycle_fractal::Method::from(self.method).fewest_orders();
        check.that(
            "q_max",
            self.q_step <= 0.0 || (fewest..=1000).contains(&self.orders().each_side()),
            format!("be from {fewest} to 1000 times `q_step`"),
        );
        check.that(
            "scales",
            self.box_scales().is_sound(),
            "be two powers of two from 4 up, the second at least four times the first",
        );
        check.that(
            "k_max",
            self.k_max.is_none_or(|k_max| k_max >= 2),
            "be at least 2",
        );
        check_epoch(check, "epoch_samples", self.epoch_samples, || {
            Meter::new(self, (0.0, 1.0))
        });
        let edges = self.band_edges_hz;
        check.that(
            "band_edges_hz",
            edges[0] > 0.0 && edges.is_sorted_by(|a, b| a < b),
            "be six rising frequencies above 0",
        );
        check.within("band_order", self.band_order, 1..=10);
    }
}

impl Op for Multifractal {
    const NAME: &str = "multifractal";
    const ABOUT: &str = "Measures the multifractal spectrum, or other features, of each channel in every whole epoch. Samples are z-scored and passed through the sigmoid 1/(1 + exp(−v·z)). The spectrum's width is max α − min α and its height 1 − min f, over the orders q that are kept. A band's power is the energy of the filtered epoch over that of the epoch itself. An epoch that is flat, has a missing sample or cannot be fitted is missing, and is counted. The whole recording's mean and SD leave out flat epochs, and flat stretches of a second or more.";
    const CITES: &[&str] = &[
        "França et al. (2018), Frontiers in Physiology 9:1767.",
        "Chhabra and Jensen (1989), Physical Review Letters 62:1327.",
    ];
    const INPUTS: &[Port] = &[Port::new("recording", RECORDING, "The recording.")];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "features",
            SERIES,
            "`time_s` (the epoch's start) × `channel` × feature; as a table, a column for each feature.",
        ),
        Port::new(
            "quality",
            TABLE,
            "For each `channel`: its `epochs`, those that are `complete`, and those that lack a value as `unrecorded`, `not_finite`, `flat`, `flat_run`, `not_positive` or `no_fit`.",
        ),
        Port::new("settings", SETTINGS, "These parameters."),
    ];
    const PIECEWISE: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let recording = context.recording("recording")?;
        let layout = recording.layout();
        let (epochs, channels) = (self.count_epochs(layout)?, layout.channels.len());
        self.method.warn_of_r2(context, self.r2_min);
        let mut sources = Sources::new(self, &recording)?;
        if let Some(&band) = self.features.iter().find(|&&feature| {
            self.band_hz(feature)
                .is_some_and(|[_, high]| high >= layout.rate / 2.0)
        }) {
            context.warn(format!(
                "`{}` ends at {} Hz, half the sampling rate",
                name(band),
                layout.rate / 2.0
            ));
        }
        if self.is_global() {
            sources.whole = whole_moments(context, &*unstuck(&recording), self.epoch_samples)?;
        }
        let (len, step_s) = (
            self.epoch_samples as u64,
            self.epoch_samples as f64 / layout.rate,
        );
        let pass = Pass {
            recording: &sources,
            epochs,
            per_piece: (PIECE_S / step_s).ceil() as usize,
            width: channels * (self.features.len() + 1),
            holds_epoch: true,
        };
        let samples = |piece: Range<usize>| piece.start as u64 * len..piece.end as u64 * len;
        let mut values = pass.run(context, samples, |piece| {
            sources.measure(self, samples(piece))
        })?;
        context.put("quality", self.quality(context, layout, &values));

        // In place, since weeks of many channels fill much of the memory.
        let mut keep = (0..=self.features.len()).rev().cycle();
        values.retain(|_| keep.next() != Some(0));
        let time = Time {
            clock_s: layout.clock_s,
            ..Time::new(step_s, epochs)
        };
        let axes = vec![
            Axis::time(time),
            Axis::labels("channel", &layout.channels),
            Axis::labels("feature", self.features.iter().map(name)),
        ];
        let values = Array3::from_shape_vec((epochs, channels, self.features.len()), values)?;
        let mut features = Array::new("value", axes, values);
        features.tags.push(WIDE.into());
        context.put("features", features);
        context.put("settings", epicycle_op::settings::describe(self)?);
        Ok(())
    }
}

impl Multifractal {
    /// Epoch × channel × feature for one short stretch, whose start is the first epoch's.
    /// Global features take the stretch's own mean and SD.
    pub(crate) fn of_stretch(
        &self,
        recording: &Arc<dyn Recording>,
        samples: Range<u64>,
    ) -> Result<Array3<f64>> {
        let mut sources = Sources::new(self, recording)?;
        if self.is_global() {
            sources.whole = moments(&*unstuck(recording), samples.clone(), self.epoch_samples)?;
        }
        let shape = (
            (samples.end - samples.start) as usize / self.epoch_samples,
            recording.layout().channels.len(),
            self.features.len() + 1,
        );
        let values = Array3::from_shape_vec(shape, sources.measure(self, samples)?)?;
        Ok(values.slice(s![.., .., ..-1]).to_owned())
    }

    pub(crate) fn orders(&self) -> Orders {
        Orders {
            greatest: self.q_max,
            step: self.q_step,
        }
    }

    pub(crate) fn box_scales(&self) -> Scales {
        let [least, greatest] = self.scales;
        Scales { least, greatest }
    }

    /// The edges of a feature that is a band.
    pub(crate) fn band_hz(&self, feature: Feature) -> Option<[f64; 2]> {
        let band = Feature::BANDS.iter().position(|&band| band == feature)?;
        Some([self.band_edges_hz[band], self.band_edges_hz[band + 1]])
    }

    fn is_global(&self) -> bool {
        self.standardise == Standardise::Global
            || self.features.contains(&Feature::GlobalWidth)
            || self.features.contains(&Feature::GlobalHeight)
    }

    fn count_epochs(&self, layout: &Layout) -> Result<usize> {
        let epochs = layout.samples() / self.epoch_samples as u64;
        let width = layout.channels.len() * (self.features.len() + 1);
        if epochs.saturating_mul(width as u64) > MAX_VALUES {
            let days = layout.duration_s() / DAY_S;
            return Err(Fault::new(
                format!("the recording spans {days:.0} days, which is too many epochs to hold"),
                "check the files' start times with `epicycle inspect`, or use fewer channels or a larger `epoch_samples`",
            ));
        } else if epochs == 0 {
            return Err(Fault::new(
                format!(
                    "the recording has {} samples, less than one epoch of {}",
                    layout.samples(),
                    self.epoch_samples
                ),
                "set a smaller `epoch_samples`, such as 512, and if need be smaller `scales`",
            ));
        }
        Ok(epochs as usize)
    }

    /// Counts the epochs without a value, and warns of those that were recorded.
    fn quality(&self, context: &Context<'_>, layout: &Layout, values: &[f64]) -> Table {
        let (len, width) = (self.epoch_samples as u64, self.features.len() + 1);
        let epochs = values.chunks(width * layout.channels.len());
        let total = epochs.len() as f64;
        let mut counts = vec![[0.0; REASONS.len() + 1]; layout.channels.len()];
        let mut unrecorded = 0.0;
        for (start, epoch) in (0..).step_by(self.epoch_samples).zip(epochs) {
            if layout.recorded(start..start + len).next() != Some(start..start + len) {
                unrecorded += 1.0;
                continue;
            }
            for (count, channel) in counts.iter_mut().zip(epoch.chunks(width)) {
                count[channel[width - 1] as usize] += 1.0;
            }
        }
        if unrecorded == total {
            context.warn("every epoch is missing, since no unbroken stretch holds a whole one");
        }
        let mut table = Table::new()
            .with_text("channel", &layout.channels)
            .with_numbers("epochs", counts.iter().map(|_| total))
            .with_numbers("complete", counts.iter().map(|count| count[0]))
            .with_numbers("unrecorded", counts.iter().map(|_| unrecorded));
        for (index, reason) in (1..).zip(REASONS) {
            let (column, why) = explained(reason);
            table = table.with_numbers(column, counts.iter().map(|count| count[index]));
            let hit = || {
                layout
                    .channels
                    .iter()
                    .zip(&counts)
                    .filter(|c| c.1[index] > 0.0)
            };
            let lost: f64 = hit().map(|(_, count)| count[index]).sum();
            // A few epochs fit no line in any recording; the table has them.
            let usual = if reason == Missing::NoFit { 0.01 } else { 0.0 };
            if lost > usual * total * counts.len() as f64 {
                let channels = match hit().count() {
                    count @ 7.. => format!("{count} channels"),
                    _ => listed(hit().map(|(channel, _)| channel)),
                };
                let of = total * hit().count() as f64;
                context.warn(format!(
                    "{lost} of {of} epochs of {channels} are missing: {why}"
                ));
            }
        }
        table
    }
}

/// Each channel's moments over the whole recording.
fn whole_moments(
    context: &Context<'_>,
    recording: &dyn Recording,
    epoch_samples: usize,
) -> Result<Vec<Moments>> {
    let layout = recording.layout();
    let len = layout
        .sample_at(PIECE_S)
        .max(1)
        .next_multiple_of(epoch_samples as u64);
    let channels = layout.channels.len();
    let pass = Pass {
        recording,
        epochs: layout.samples().div_ceil(len) as usize,
        per_piece: 1,
        width: 3 * channels,
        holds_epoch: false,
    };
    let samples =
        |hour: Range<usize>| hour.start as u64 * len..layout.samples().min(hour.end as u64 * len);
    let hours = pass.run(context, samples, |hour| {
        let each = moments(recording, samples(hour), epoch_samples)?.into_iter();
        Ok(each.flat_map(|m| [m.count, m.mean, m.squares]).collect())
    })?;
    let mut whole = vec![Moments::default(); channels];
    for (index, &[count, mean, squares]) in hours.as_chunks().0.iter().enumerate() {
        if count > 0.0 {
            whole[index % channels] = whole[index % channels].join(Moments {
                count,
                mean,
                squares,
            });
        }
    }
    Ok(whole)
}
