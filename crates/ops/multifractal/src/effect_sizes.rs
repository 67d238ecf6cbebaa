//! `effect-sizes`: how far seizures move the width, at each rate and epoch size.

use epicycle_data::Layout;
use epicycle_op::kinds::{RECORDING, SEIZURES};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, listed, params,
};
use epicycle_ops_common::columns::present;
use epicycle_ops_common::rows::mean_sd;
use epicycle_ops_common::spans::{ALL, Span, all_seizures, seizure_spans, touches, within};
use ndarray::{Array2, s};
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::effects::{EFFECTS, effects_table, gives_effects};
use crate::rates::{Base, check_grid, live, widths, working_bytes};

/// The signal after a seizure that lets the filters settle.
const MARGIN_S: f64 = 10.0;

params! {
    pub(crate) struct EffectSizes {
        /// The rates, as ratios to the recording's and then steps between the samples kept. The default makes 15 rates from 5000 Hz down to 250 Hz.
        rates: Vec<Base> = vec![
            Base::new([1, 1], &[1, 2, 5, 10, 20]),
            Base::new([6, 5], &[2, 3, 4, 5, 8, 10, 20]),
            Base::new([4, 5], &[1, 5, 10]),
        ],
        /// The sizes of epoch.
        epoch_samples: Vec<usize> = vec![1024, 2048, 4096, 8192],
        /// `earlier` is a clip as long as the seizure, `lead` before it. `before` is all of the `lead` up to the onset, in one clip with the seizure.
        interictal: Interictal = Interictal::Earlier,
        /// How long before the onset the interictal signal begins.
        lead: Seconds = Seconds(1800.0),
        /// The edge of the high-pass, or `null` for none.
        high_pass_hz: Option<f64> = Some(1.0),
        /// With `earlier`, a clip is cut to a multiple of this many samples, unless it is shorter.
        trim_samples: usize = 16_384,
        /// An order q is kept if both its fits have this R².
        r2_min: f64 = 0.9,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Interictal {
    Earlier,
    Before,
}

impl Params for EffectSizes {
    fn check(&self, check: &mut Check) {
        check_grid(
            check,
            &self.rates,
            &self.epoch_samples,
            self.high_pass_hz,
            self.r2_min,
        );
        check.that(
            "lead",
            self.lead.0 > 0.0 && (self.interictal == Interictal::Earlier || self.lead.0 <= 3600.0),
            "be above 0s, and with `interictal: before` at most 1h",
        );
        check.positive("trim_samples", self.trim_samples as f64);
    }
}

impl Op for EffectSizes {
    const NAME: &str = "effect-sizes";
    const ABOUT: &str = "Measures how far each seizure moves the multifractal width, for each channel, sampling rate and size of epoch. A clip is resampled, high-passed by a second-order Butterworth filter forward and backward, and thinned with no anti-alias filter. Cohen's D is the ictal less the interictal mean of the standardised Chhabra-Jensen width, over the interictal SD. It is missing with fewer than two interictal epochs, or if most ictal epochs have no width. A seizure is left out of each channel in which most of it is missing or flat.";
    const INPUTS: &[Port] = &[
        Port::new("recording", RECORDING, "The recording."),
        Port::new("seizures", SEIZURES, "Its seizures."),
        ALL,
    ];
    const OUTPUTS: &[Port] = &[EFFECTS];

    fn columns(&self, columns: &mut Columns) {
        gives_effects(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let recording = live(context.recording("recording")?, self.epoch_samples[0]);
        let (layout, seizures) = (
            recording.layout(),
            seizure_spans(&context.get("seizures")?)?,
        );
        let all = seizure_spans(&all_seizures(context)?)?;
        context.needs(self.bytes(layout, &seizures, &all))?;
        let (mut rows, mut refused) = (Vec::new(), Vec::new());
        for (index, &seizure) in seizures.iter().enumerate() {
            context.progress(index as f64 / seizures.len() as f64);
            let spans = match self.spans(layout, seizure, &all) {
                Ok(spans) => spans,
                Err(why) => {
                    refused.push(format!("seizure {} is left out: {why}", index + 1));
                    continue;
                }
            };
            let mut clips = Vec::new();
            for (start_s, end_s) in spans {
                let start = layout.sample_at(start_s);
                let block = recording.stretch(start..start + layout.sample_at(end_s - start_s))?;
                clips.push((start as f64 / layout.rate, block));
            }
            let (kept, lacking): (Vec<usize>, Vec<usize>) =
                (0..layout.channels.len()).partition(|&channel| {
                    mostly_present(layout, &clips[clips.len() - 1], channel, seizure)
                });
            if !lacking.is_empty() {
                let place = match kept.is_empty() {
                    true => String::new(),
                    false => format!(
                        " of channel {}",
                        listed(lacking.iter().map(|&c| &layout.channels[c]))
                    ),
                };
                refused.push(format!(
                    "seizure {}{place} is left out: most of it is missing or flat",
                    index + 1
                ));
            }
            let each: Vec<_> = kept
                .par_iter()
                .map(|&channel| self.effects(layout.rate, &clips, channel, seizure, &all))
                .collect();
            for (&channel, effects) in kept.iter().zip(each) {
                let name = &layout.channels[channel];
                rows.extend(
                    effects?
                        .into_iter()
                        .map(|[rate, size, d, ictal, interictal]| {
                            let number = (index + 1) as f64;
                            let numbers = [number, rate, size, size / rate, d, ictal, interictal];
                            ([name.clone()], numbers)
                        }),
                );
            }
        }
        if rows.is_empty() {
            return Err(Fault::Skipped(match refused.len() {
                0 => "it has no seizure".into(),
                1..=3 => refused.join("; "),
                count => format!("none of its {count} seizures can be used; {}", refused[0]),
            }));
        }
        refused.into_iter().for_each(|why| context.warn(why));
        let missing = rows.iter().filter(|row| row.1[4].is_nan()).count();
        if missing > 0 {
            context.warn(format!(
                "{missing} of {} effect sizes are missing, as a clip has too few usable epochs of that size; smaller `epoch_samples` or higher `rates` give more",
                rows.len()
            ));
        }
        context.put("effects", effects_table(&rows));
        Ok(())
    }
}

impl EffectSizes {
    /// The memory for the longest seizure's clips in all channels, and for each thread's work on
    /// one channel.
    fn bytes(&self, layout: &Layout, seizures: &[Span], all: &[Span]) -> usize {
        let clips = seizures
            .iter()
            .flat_map(|&seizure| self.spans(layout, seizure, all));
        let length = |(start_s, end_s): &Span| layout.sample_at(end_s - start_s);
        let longest: u64 = clips
            .map(|spans| spans.iter().map(length).sum())
            .max()
            .unwrap_or(0);
        let channels = layout.channels.len();
        let threads = rayon::current_num_threads().min(channels);
        4 * channels * longest as usize + threads * working_bytes(&self.rates, longest)
    }

    /// The clips of one seizure, interictal first, or why it has none.
    fn spans(
        &self,
        layout: &Layout,
        (onset_s, offset_s): Span,
        all: &[Span],
    ) -> std::result::Result<Vec<Span>, String> {
        if !within((onset_s, offset_s), (0.0, layout.duration_s())) {
            return Err("it is not wholly within the recording".into());
        } else if layout.sample_at(offset_s - onset_s) == 0 {
            return Err("it has no duration".into());
        }
        let start_s = onset_s - self.lead.0;
        let earlier = (start_s, offset_s - self.lead.0);
        match self.interictal {
            Interictal::Before => {
                let end_s = layout.duration_s().min(offset_s + MARGIN_S);
                Ok(vec![(start_s.max(0.0), end_s)])
            }
            Interictal::Earlier if start_s < 0.0 => Err(format!(
                "the recording begins less than {} before it; shorten `lead`, or set `interictal: before`",
                self.lead
            )),
            Interictal::Earlier if touches(earlier, all) => Err(format!(
                "the clip {} before it overlaps a seizure",
                self.lead
            )),
            Interictal::Earlier => Ok(vec![earlier, (onset_s, offset_s)]),
        }
    }

    /// The rate, the size, D, and the ictal and interictal epochs, for one channel of `clips`,
    /// which come with their starts.
    fn effects(
        &self,
        rate: f64,
        clips: &[(f64, Array2<f32>)],
        channel: usize,
        seizure: Span,
        all: &[Span],
    ) -> Result<Vec<[f64; 5]>> {
        let mut effects = Vec::new();
        for base in &self.rates {
            let mut each = Vec::new();
            for (_, block) in clips {
                let clip: Vec<f64> = block.row(channel).iter().map(|&x| x.into()).collect();
                each.push(base.clips(&clip, rate, self.high_pass_hz)?);
            }
            for (index, &(rate, _)) in each[0].iter().enumerate() {
                for &size in &self.epoch_samples {
                    let of = |clip: usize| {
                        let samples = &each[clip][index].1;
                        widths(&samples[..self.trimmed(samples.len())], size, self.r2_min)
                    };
                    let (interictal, ictal) = match self.interictal {
                        Interictal::Earlier => (of(0)?, of(1)?),
                        Interictal::Before => {
                            let (widths, step_s) = (of(0)?, size as f64 / rate);
                            let at = |epoch: usize| clips[0].0 + epoch as f64 * step_s;
                            let chosen = |test: &dyn Fn(Span) -> bool| -> Vec<f64> {
                                let epochs =
                                    (0..widths.len()).filter(|&e| test((at(e), at(e + 1))));
                                epochs.map(|epoch| widths[epoch]).collect()
                            };
                            let quiet = |epoch: Span| epoch.0 < seizure.0 && !touches(epoch, all);
                            (chosen(&quiet), chosen(&|epoch| within(epoch, seizure)))
                        }
                    };
                    let (mean, sd) = mean_sd(&interictal);
                    let d = Some((mean_sd(&ictal).0 - mean) / sd)
                        .filter(|d| d.is_finite() && 2 * present(&ictal).len() >= ictal.len());
                    let [ictal, interictal] = [ictal, interictal].map(|w| present(&w).len() as f64);
                    effects.push([rate, size as f64, d.unwrap_or(f64::NAN), ictal, interictal]);
                }
            }
        }
        Ok(effects)
    }

    fn trimmed(&self, len: usize) -> usize {
        match self.interictal == Interictal::Earlier && len >= self.trim_samples {
            true => len - len % self.trim_samples,
            false => len,
        }
    }
}

/// Whether a channel of the clip that holds a seizure has at least half of its samples.
fn mostly_present(
    layout: &Layout,
    (start_s, clip): &(f64, Array2<f32>),
    channel: usize,
    seizure: Span,
) -> bool {
    let at = |time_s: f64| (layout.sample_at(time_s - start_s) as usize).min(clip.ncols());
    let (from, to) = (at(seizure.0), at(seizure.1));
    let ictal = clip.slice(s![channel, from..to]);
    2 * ictal.iter().filter(|x| x.is_finite()).count() >= ictal.len()
}
