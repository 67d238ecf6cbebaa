//! The model of the chapter on seizure families.
//!
//! Each channel is 1/f noise. A seizure passes through five equally long phases,
//! each of fast activity, which narrows the multifractal spectrum, or of a rhythm
//! near 5 Hz, which widens it. With the effect, seizures take turns at three
//! courses, and last longer in subjects with a bad outcome. Without it, each has
//! a random course. Duration and amplitude vary regardless of the course.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Error, Layout, Origin, Reader, Recording, Result, Table};
use ndarray::ArrayViewMut2;

use super::scenario::{Maker, Scenario};
use crate::noise::Noise;
use crate::subject::Design;

pub(super) const MODELS: &[(&str, Maker)] =
    &[("families", |design| Ok(Box::new(Patient::new(design)?)))];

/// Each family's phases, from −1 for fast activity to 1 for the rhythm.
const FAMILIES: [(&str, [f64; 5]); 3] = [
    ("fast", [-1.0; 5]),
    ("rhythmic", [1.0; 5]),
    ("alternating", [-1.0, 1.0, -1.0, 1.0, -1.0]),
];
/// The time that a seizure and the quiet around it need.
const SLOT_S: f64 = 300.0;
const BACKGROUND_UV: f64 = 30.0;
/// Stretches of noise fade into each other over this many samples.
const FADE: u64 = 4096;

struct Patient {
    design: Design,
    seizures: Vec<Seizure>,
}

struct Seizure {
    span_s: Range<f64>,
    family: &'static str,
    phases: [f64; 5],
    /// The factor on the whole signal.
    gain: f64,
}

impl Patient {
    fn new(design: Design) -> Result<Self> {
        let slot_s = design.duration_s / design.seizures as f64;
        if slot_s < SLOT_S {
            let message = format!(
                "{} seizures do not fit in {} s",
                design.seizures, design.duration_s
            );
            return Err(Error::new(message).hint("allow 5min of `duration` for each"));
        }
        let seizure = |index: usize| {
            let mut random = design.stream("seizure", index as u64);
            let onset_s =
                (index as f64 * slot_s + 70.0 + (slot_s - SLOT_S) * random.uniform()).round();
            let longer = design.effect && has_bad_outcome(&design);
            let duration_s = (if longer { 85.0 } else { 70.0 } + 30.0 * random.uniform()).round();
            let (family, phases) = if design.effect {
                FAMILIES[index % FAMILIES.len()]
            } else {
                ("none", [(); 5].map(|()| 2.0 * random.uniform() - 1.0))
            };
            Seizure {
                span_s: onset_s..onset_s + duration_s,
                family,
                phases,
                gain: 1.0 + 2.0 * random.uniform(),
            }
        };
        let seizures = (0..design.seizures).map(seizure).collect();
        Ok(Self { design, seizures })
    }

    /// The amplitudes in µV of the background, the fast activity and the rhythm.
    fn amplitudes(&self, time_s: f64) -> [f64; 3] {
        let next = self
            .seizures
            .partition_point(|seizure| seizure.span_s.end <= time_s);
        let Some(seizure) = self
            .seizures
            .get(next)
            .filter(|seizure| seizure.span_s.start <= time_s)
        else {
            return [BACKGROUND_UV, 0.0, 0.0];
        };
        let along = (time_s - seizure.span_s.start) / (seizure.span_s.end - seizure.span_s.start);
        let phase = seizure.phases[((5.0 * along) as usize).min(4)];
        [1.0, -4.0 * phase.min(0.0), 4.0 * phase.max(0.0)]
            .map(|size| size * seizure.gain * BACKGROUND_UV)
    }
}

fn has_bad_outcome(design: &Design) -> bool {
    design.index % 2 == 1
}

impl Scenario for Patient {
    fn recording(self: Box<Self>) -> Arc<dyn Recording> {
        let Design {
            rate,
            channels,
            duration_s,
            ..
        } = self.design;
        let name = |channel: usize| format!("E{}C{}", channel / 6 + 1, channel % 6 + 1);
        let layout = Layout {
            rate,
            channels: (0..channels).map(name).collect(),
            microvolts: true,
            segments: std::iter::once(0..(duration_s * rate).round() as u64).collect(),
            clock_s: None,
            preprocessed: false,
            pass_band: None,
            mains_hz: None,
        };
        let mut random = self.design.stream("noise", 0);
        let bands_hz = [[0.5, 0.4 * rate], [0.12 * rate, 0.4 * rate], [4.3, 5.7]];
        let noises = bands_hz.map(|band| Noise::new(band, rate, 2 * FADE as usize, &mut random));
        Arc::new(Signal {
            patient: *self,
            layout,
            noises,
        })
    }

    fn seizures(&self) -> Option<Table> {
        let spans = || self.seizures.iter().map(|seizure| &seizure.span_s);
        Some(
            Table::new()
                .with_numbers("onset_s", spans().map(|span| span.start))
                .with_numbers("offset_s", spans().map(|span| span.end)),
        )
    }

    fn tables(&self) -> Vec<(&'static str, Table)> {
        let planted = Table::new()
            .with_numbers(
                "seizure",
                (1..=self.seizures.len()).map(|number| number as f64),
            )
            .with_text("family", self.seizures.iter().map(|seizure| seizure.family));
        let outcome = if has_bad_outcome(&self.design) {
            "bad"
        } else {
            "good"
        };
        vec![
            ("planted", planted),
            ("metadata", Table::new().with_text("outcome", [outcome])),
        ]
    }
}

struct Signal {
    patient: Patient,
    layout: Layout,
    noises: [Noise; 3],
}

impl Recording for Signal {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(self)
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        Origin {
            facts: format!("families {:?} {samples:?}", self.patient.design),
            bytes: Vec::new(),
        }
    }
}

impl Reader for &Signal {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> Result<()> {
        block.fill(f32::NAN);
        let (mut at, end) = (
            start,
            (start + block.ncols() as u64).min(self.layout.samples()),
        );
        while at < end {
            let (fade, from) = (at / FADE, (at % FADE) as usize);
            let to = end.min((fade + 1) * FADE);
            let weights = |sample: u64| {
                let angle = FRAC_PI_2 * (sample % FADE) as f64 / FADE as f64;
                (
                    self.patient.amplitudes(sample as f64 / self.layout.rate),
                    angle.sin_cos(),
                )
            };
            let weights: Vec<_> = (at..to).map(weights).collect();
            for (channel, row) in block.rows_mut().into_iter().enumerate() {
                let [old, new] = [fade, fade + 1].map(|fade| {
                    let mut random = self
                        .patient
                        .design
                        .stream("stretch", fade << 16 | channel as u64);
                    self.noises
                        .each_ref()
                        .map(|noise| noise.stretch(&mut random))
                });
                let values = row.into_iter().skip((at - start) as usize);
                for ((value, (amplitudes, (rising, falling))), i) in
                    values.zip(&weights).zip(from..)
                {
                    let mixed = |k: usize| {
                        falling * f64::from(old[k][FADE as usize + i])
                            + rising * f64::from(new[k][i])
                    };
                    *value = (0..3).map(|k| amplitudes[k] * mixed(k)).sum::<f64>() as f32;
                }
            }
            at = to;
        }
        Ok(())
    }
}
