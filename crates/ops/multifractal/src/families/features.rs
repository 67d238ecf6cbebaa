//! `seizure-features`: features of the clips around seizures, and of nothing else.

use std::ops::Range;

use epicycle_data::{Array, Axis, Layout, Table};
use epicycle_op::kinds::{RECORDING, SEIZURES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, listed, params,
};
use ndarray::Array3;

use crate::choices::{Feature, name};
use crate::families::clips::CLIPS;
use crate::settings::multifractal::Multifractal;

/// A longer seizure is more likely a mistake of units.
const LONGEST_S: f64 = 3.0 * 3600.0;

params! {
    pub(crate) struct SeizureFeatures {
        /// How long before the onset a clip starts.
        before: Seconds = Seconds(60.0),
        /// How long after the offset it ends.
        after: Seconds = Seconds(10.0),
        /// The features, as in `multifractal`. Those standardised globally use the clip's own mean and SD.
        features: Vec<Feature> = vec![Feature::Width, Feature::LineLength],
        /// The samples in an epoch.
        epoch_samples: usize = 1024,
        /// The least R² of the fits at an order q that counts toward width and height.
        r2_min: f64 = 0.9,
    }
}

impl Params for SeizureFeatures {
    fn check(&self, check: &mut Check) {
        for (side, margin) in [("before", self.before), ("after", self.after)] {
            check.that(
                side,
                (0.0..=3600.0).contains(&margin.0),
                "lie between 0s and 1h",
            );
        }
        self.estimator().check(check);
    }
}

impl Op for SeizureFeatures {
    const NAME: &str = "seizure-features";
    const ABOUT: &str = "Computes the features of `multifractal` on a clip around each seizure, and nowhere else. Epochs start with the clip, and the remainder is dropped. A clip stops at a gap or an end of the recording. A seizure that is not wholly recorded, or that lacks most of a feature's values, is left out.";
    const INPUTS: &[Port] = &[
        Port::new("recording", RECORDING, "The recording."),
        Port::new("seizures", SEIZURES, "The seizures."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "features",
            CLIPS,
            "`epoch` × `channel` × `feature`, clip after clip.",
        ),
        Port::new(
            "epochs",
            TABLE,
            "For each epoch: its `seizure`, that seizure's `duration_s`, and its start from the onset, `time_s`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("epochs")
            .numbers(["seizure"])
            .numbers(["duration_s", "time_s"])
            .unit("s");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (recording, seizures): (_, Table) =
            (context.recording("recording")?, context.get("seizures")?);
        let (layout, estimator) = (recording.layout(), self.estimator());
        let times = seizures
            .numbers("onset_s")?
            .iter()
            .zip(seizures.numbers("offset_s")?);
        let spans_s: Vec<Range<f64>> = times.map(|(&onset, &offset)| onset..offset).collect();
        let clips = self.locate(context, layout, &spans_s)?;
        let found = context.spread(clips.len(), |clip| {
            estimator.of_stretch(&recording, clips[clip].1.clone())
        })?;

        let (mut values, mut epochs) = (Vec::new(), Vec::new());
        for ((seizure, samples), features) in clips.into_iter().zip(found) {
            let lacking = |feature: ndarray::ArrayView2<'_, f64>| {
                2 * feature.iter().filter(|x| !x.is_finite()).count() > feature.len()
            };
            if features.axis_iter(ndarray::Axis(2)).any(lacking) {
                context.warn(format!(
                    "seizure {} is left out: most of a feature's values are missing in it",
                    seizure + 1
                ));
                continue;
            }
            let start = |epoch: usize| {
                (samples.start + (epoch * self.epoch_samples) as u64) as f64 / layout.rate
            };
            epochs.extend(
                (0..features.dim().0).map(|epoch| (seizure, start(epoch) - spans_s[seizure].start)),
            );
            values.extend(features.iter());
        }
        if epochs.is_empty() {
            return Err(Fault::Skipped("it has no usable seizure".into()));
        }
        let axes = vec![
            Axis::counted("epoch", epochs.len()),
            Axis::labels("channel", &layout.channels),
            Axis::labels("feature", self.features.iter().map(name)),
        ];
        let shape = (epochs.len(), layout.channels.len(), self.features.len());
        context.put(
            "features",
            Array::new("value", axes, Array3::<f64>::from_shape_vec(shape, values)?),
        );
        let duration_s =
            |&(seizure, _): &(usize, f64)| spans_s[seizure].end - spans_s[seizure].start;
        context.put(
            "epochs",
            Table::new()
                .with_numbers("seizure", epochs.iter().map(|epoch| (epoch.0 + 1) as f64))
                .with_numbers("duration_s", epochs.iter().map(duration_s))
                .with_numbers("time_s", epochs.iter().map(|epoch| epoch.1)),
        );
        Ok(())
    }
}

impl SeizureFeatures {
    fn estimator(&self) -> Multifractal {
        Multifractal {
            features: self.features.clone(),
            epoch_samples: self.epoch_samples,
            r2_min: self.r2_min,
            ..Multifractal::default()
        }
    }

    /// The seizures that can be used, counted from 0, and their clips.
    fn locate(
        &self,
        context: &Context<'_>,
        layout: &Layout,
        spans_s: &[Range<f64>],
    ) -> Result<Vec<(usize, Range<u64>)>> {
        let (mut clips, mut shortened, mut shared) = (Vec::new(), Vec::new(), Vec::new());
        for (seizure, span_s) in spans_s.iter().enumerate() {
            let (number, duration_s) = (seizure + 1, span_s.end - span_s.start);
            if duration_s > LONGEST_S {
                return Err(Fault::new(
                    format!("seizure {number} lasts {:.1} h", duration_s / 3600.0),
                    "check its offset; times are in seconds",
                ));
            }
            let (onset, offset) = (layout.sample_at(span_s.start), layout.sample_at(span_s.end));
            let mut segments = layout.segments.iter();
            let Some(segment) =
                segments.find(|s| span_s.start >= 0.0 && s.start <= onset && offset <= s.end)
            else {
                context.warn(format!(
                    "seizure {number} ({} s to {} s) is left out: not all of it was recorded",
                    span_s.start, span_s.end
                ));
                continue;
            };
            let (before, after) = (
                layout.sample_at(self.before.0),
                layout.sample_at(self.after.0),
            );
            let clip =
                onset.saturating_sub(before).max(segment.start)..(offset + after).min(segment.end);
            if clip.end - clip.start < 2 * self.epoch_samples as u64 {
                context.warn(format!("seizure {number} is left out: its clip is shorter than two epochs; lower `epoch_samples` to keep it"));
                continue;
            }
            if clip != (onset.wrapping_sub(before)..offset + after) {
                shortened.push(number);
            }
            let inside = |other: &Range<f64>| {
                layout.sample_at(other.start) < clip.end && clip.start < layout.sample_at(other.end)
            };
            if spans_s
                .iter()
                .enumerate()
                .any(|(other, span_s)| other != seizure && inside(span_s))
            {
                shared.push(number);
            }
            clips.push((seizure, clip));
        }
        if !shortened.is_empty() {
            context.warn(format!("a gap or an end of the recording shortens the clip of seizure {}, which changes its distances", listed(shortened)));
        }
        if !shared.is_empty() {
            context.warn(format!(
                "the clip of seizure {} holds part of another seizure",
                listed(shared)
            ));
        }
        Ok(clips)
    }
}
