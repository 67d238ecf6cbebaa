//! `multifractal`: the pass that measures every epoch.

use std::ops::Range;

use epicycle_data::{Array, Axis, Recording, Time, WIDE};
use epicycle_fractal::Moments;
use epicycle_op::kinds::{RECORDING, SERIES, SETTINGS, TABLE};
use epicycle_op::pass::Pass;
use epicycle_op::{Columns, Context, Op, Port, Result, Values};
use epicycle_ops_common::epochs::PIECE_S;
use ndarray::Array3;

use crate::choices::{explained, name};
use crate::measure::{REASONS, Sources, moments, unstuck};
use crate::settings::multifractal::Multifractal;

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

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("quality")
            .text(["channel"])
            .numbers(["epochs", "complete", "unrecorded"])
            .numbers(REASONS.map(|reason| explained(reason).0));
    }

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
