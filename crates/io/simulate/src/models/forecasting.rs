//! The models of the chapters on alarms and the bispectrum.
//!
//! Time is divided into a slot for each seizure and two quiet ones, which end the first
//! cluster. Twelve hours to a slot is life size; shorter slots shrink all else alike.
//! Each channel is 1/f noise plus gamma, whose sizes drift. In every seizure one source
//! channel has a 7 Hz rhythm, which the sinks repeat a few samples later.
//!
//! In `preictal`, the effect is a signature in those channels during the 65 life-size
//! minutes before each onset: more gamma, and three waves with coupled phases.
//! `phase-locked` has none. Its 1/f noise waxes and wanes once in a slot, and the effect
//! is that seizures come as it rises through its mean.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use epicycle_data::{Error, Layout, Origin, Reader, Recording, Result, Table};
use ndarray::ArrayViewMut2;

use super::scenario::{Maker, Scenario};
use crate::gaps::blank_gaps;
use crate::noise::Noise;
use crate::subject::Design;

pub(super) const MODELS: &[(&str, Maker)] = &[
    ("preictal", |design| {
        Ok(Box::new(Subject::new(design, false)?))
    }),
    ("phase-locked", |design| {
        Ok(Box::new(Subject::new(design, true)?))
    }),
];

const LIFE_SIZE_S: f64 = 12.0 * 3600.0;
const SIGNATURE_S: f64 = 65.0 * 60.0;
const SHORTEST_SLOT_S: f64 = 600.0;
/// Sizes hold for a tile, and the previous tile fades out at its start.
const TILE_S: f64 = 4.0;
const FADE_S: f64 = 0.125;
/// The drift is interpolated between this many random values in a slot.
const KNOTS: f64 = 24.0;
/// Of the 1/f noise and the gamma, and of each coupled wave.
const SIZES_UV: [f64; 3] = [40.0, 6.0, 20.0];
const PREICTAL_GAMMA: f64 = 1.6;
/// Whole numbers, so that they repeat every second.
const COUPLED_HZ: [f64; 3] = [9.0, 22.0, 31.0];
const RHYTHM_HZ: f64 = 7.0;
const RHYTHM_UV: f64 = 200.0;
const MOST_LAG: usize = 3;

struct Subject {
    design: Design,
    cyclic: bool,
    slot_s: f64,
    seizures_s: Vec<Range<f64>>,
    /// For each channel, by how many samples it lags the source, if it takes part.
    lags: Vec<Option<usize>>,
    layout: Layout,
    /// Made on the first read, since many tasks want only the layout.
    waves: OnceLock<Waves>,
}

struct Waves {
    noises: [Noise; 2],
    coupled: Vec<f32>,
}

/// The stretches that make up one channel in one tile, with their sizes.
type Mix<'a> = [(&'a [f32], f32); 3];

impl Subject {
    fn new(design: Design, cyclic: bool) -> Result<Self> {
        let slot_s = design.duration_s / (design.seizures + 2) as f64;
        if slot_s < SHORTEST_SLOT_S || design.channels < 4 {
            return Err(Error::new(
                "this model needs at least 4 channels, and 10 min for each seizure and 20 min more",
            )
            .hint("raise `channels` or `duration`, or lower `seizures`"));
        }
        let cluster = (0.4 * design.seizures as f64).ceil() as usize;
        let mut random = design.stream("onsets", 0);
        let seizure = |index: usize| {
            let slot = if index < cluster { index } else { index + 2 };
            let (first, range) = match (cyclic, design.effect) {
                (false, _) => (0.45, 0.5),
                (true, true) => (0.73, 0.04),
                (true, false) => (0.0, 0.95),
            };
            let onset = ((slot as f64 + first + range * random.uniform()) * slot_s).round();
            onset..onset + (60.0 * slot_s / LIFE_SIZE_S).clamp(8.0, 60.0).round()
        };
        let seizures_s = (0..design.seizures).map(seizure).collect();

        let sinks = (0..design.channels * 3 / 8).map(|sink| Some(1 + sink % MOST_LAG));
        let mut lags: Vec<_> = std::iter::once(Some(0)).chain(sinks).collect();
        lags.resize(design.channels, None);
        design.stream("electrodes", 0).shuffle(&mut lags);

        let sample = |time_s: f64| (time_s * design.rate).round() as u64;
        let gap = [1.0, 1.05].map(|slots| sample((cluster as f64 + slots) * slot_s));
        let layout = Layout {
            rate: design.rate,
            channels: (1..=design.channels)
                .map(|number| format!("E{number}"))
                .collect(),
            microvolts: true,
            segments: vec![0..gap[0], gap[1]..sample(design.duration_s)],
            clock_s: None,
            preprocessed: false,
            pass_band: None,
            mains_hz: None,
        };
        Ok(Self {
            design,
            cyclic,
            slot_s,
            seizures_s,
            lags,
            layout,
            waves: OnceLock::new(),
        })
    }

    fn signature_s(&self) -> f64 {
        let planted = self.design.effect && !self.cyclic;
        f64::from(planted) * SIGNATURE_S * (self.slot_s / LIFE_SIZE_S).min(1.0)
    }

    fn waves(&self) -> &Waves {
        self.waves.get_or_init(|| {
            let (rate, mut random) = (self.design.rate, self.design.stream("noise", 0));
            let longest = ((TILE_S + 2.0) * rate) as usize;
            let wave = |i: usize| COUPLED_HZ.map(|hz| (TAU * hz * i as f64 / rate).cos());
            Waves {
                noises: [[0.5, rate], [30.0, 47.0]]
                    .map(|band| Noise::new(band, rate, longest, &mut random)),
                coupled: (0..longest)
                    .map(|i| wave(i).iter().sum::<f64>() as f32)
                    .collect(),
            }
        })
    }

    fn mixes(&self, tile: u64) -> Vec<Mix<'_>> {
        let (waves, time_s) = (self.waves(), (tile as f64 + 0.5) * TILE_S);
        let next = self
            .seizures_s
            .iter()
            .find(|seizure| seizure.start > time_s);
        let preictal = next.is_some_and(|seizure| seizure.start - time_s < self.signature_s());
        let cycle = f64::from(self.cyclic) * 0.3 * (TAU * time_s / self.slot_s).cos();
        let knot = KNOTS * time_s / self.slot_s;
        let mut knots = [0, 1].map(|next| self.design.stream("drift", knot as u64 + next));
        let mut random = self.design.stream("tile", tile);
        let mix = |lag: &Option<usize>| {
            let [slow, fast] = [(); 2].map(|()| {
                let [before, after] = knots.each_mut().map(|knot| knot.uniform() - 0.5);
                0.4 * (before + knot.fract() * (after - before))
            });
            let marked = preictal && lag.is_some();
            let gamma = if marked { PREICTAL_GAMMA } else { 1.0 };
            let coupled = &waves.coupled[random.below(self.design.rate as usize)..];
            [
                (
                    waves.noises[0].stretch(&mut random),
                    (SIZES_UV[0] * (slow + cycle).exp()) as f32,
                ),
                (
                    waves.noises[1].stretch(&mut random),
                    (SIZES_UV[1] * gamma * fast.exp()) as f32,
                ),
                (coupled, (SIZES_UV[2] * f64::from(marked)) as f32),
            ]
        };
        self.lags.iter().map(mix).collect()
    }

    fn background(&self, samples: &Range<u64>, block: &mut ArrayViewMut2<'_, f32>) {
        let (size, fade) = (
            self.layout.sample_at(TILE_S),
            self.layout.sample_at(FADE_S) as usize,
        );
        let turn = |i| ((FRAC_PI_2 * i as f64 / fade as f64) as f32).sin_cos();
        let (turns, mut tail): (Vec<_>, _) = ((0..fade).map(turn).collect(), vec![0.0; fade]);
        let mut previous = self.mixes((samples.start / size).saturating_sub(1));
        for tile in samples.start / size..samples.end.div_ceil(size) {
            let (from, to) = (
                samples.start.max(tile * size),
                samples.end.min((tile + 1) * size),
            );
            let (skip, mixes) = ((from - tile * size) as usize, self.mixes(tile));
            for (mut row, (mix, old)) in block
                .rows_mut()
                .into_iter()
                .zip(mixes.iter().zip(&previous))
            {
                let row = row.as_slice_mut().expect("a block's rows are contiguous");
                let out = &mut row[(from - samples.start) as usize..(to - samples.start) as usize];
                render(mix, skip, out);
                if tile > 0 && skip < fade {
                    render(old, size as usize, &mut tail);
                    for (x, (old, (rise, fall))) in
                        out.iter_mut().zip(tail.iter().zip(&turns).skip(skip))
                    {
                        *x = rise * *x + fall * old;
                    }
                }
            }
            previous = mixes;
        }
    }

    /// A second-order autoregression. A pure sine would have no direction to find.
    fn rhythm(&self, seizure: usize, length: usize) -> Vec<f32> {
        let radius = 0.98f64.powf(400.0 / self.design.rate);
        let weights = [
            2.0 * radius * (TAU * RHYTHM_HZ / self.design.rate).cos(),
            -radius * radius,
        ];
        let (mut random, mut past) = (self.design.stream("rhythm", seizure as u64), [0.0; 2]);
        let step = |_| {
            past = [
                weights[0] * past[0] + weights[1] * past[1] + random.normal(),
                past[0],
            ];
            past[0]
        };
        let wave: Vec<f64> = (0..length).map(step).collect();
        let size = (wave.iter().map(|x| x * x).sum::<f64>() / length as f64).sqrt();
        wave.iter().map(|x| (RHYTHM_UV * x / size) as f32).collect()
    }

    fn add_seizures(&self, samples: &Range<u64>, block: &mut ArrayViewMut2<'_, f32>) {
        for (index, span_s) in self.seizures_s.iter().enumerate() {
            let [onset, offset] =
                [span_s.start, span_s.end].map(|time| self.layout.sample_at(time));
            let shared = samples.start.max(onset)..samples.end.min(offset);
            if shared.is_empty() {
                continue;
            }
            let rhythm = self.rhythm(index, (offset - onset) as usize + MOST_LAG);
            for (mut row, &lag) in block.rows_mut().into_iter().zip(&self.lags) {
                let Some(lag) = lag else { continue };
                let gain = if lag == 0 { 1.0 } else { 0.8 };
                for sample in shared.clone() {
                    row[(sample - samples.start) as usize] +=
                        gain * rhythm[(sample - onset) as usize + MOST_LAG - lag];
                }
            }
        }
    }
}

fn render([(a, wa), (b, wb), (c, wc)]: &Mix<'_>, skip: usize, out: &mut [f32]) {
    let parts = a[skip..].iter().zip(&b[skip..]).zip(&c[skip..]);
    for (x, ((a, b), c)) in out.iter_mut().zip(parts) {
        *x = wa * a + wb * b + wc * c;
    }
}

impl Scenario for Subject {
    fn recording(self: Box<Self>) -> Arc<dyn Recording> {
        Arc::new(*self)
    }

    fn seizures(&self) -> Option<Table> {
        let table = Table::new().with_numbers("onset_s", self.seizures_s.iter().map(|s| s.start));
        Some(table.with_numbers("offset_s", self.seizures_s.iter().map(|s| s.end)))
    }

    fn tables(&self) -> Vec<(&'static str, Table)> {
        let names = |is: fn(usize) -> bool| {
            let channels = self.layout.channels.iter().zip(&self.lags);
            let chosen = channels.filter(|(_, lag)| lag.is_some_and(is));
            [chosen
                .map(|(name, _)| name.as_str())
                .collect::<Vec<_>>()
                .join(", ")]
        };
        let planted = Table::new()
            .with_text("effect", [if self.design.effect { "yes" } else { "no" }])
            .with_text("sources", names(|lag| lag == 0))
            .with_text("sinks", names(|lag| lag > 0));
        let planted = if self.cyclic {
            planted.with_numbers("period_h", [self.slot_s / 3600.0])
        } else {
            planted.with_numbers("signature_min", [self.signature_s() / 60.0])
        };
        vec![("planted", planted)]
    }
}

impl Recording for Subject {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(self)
    }

    fn origin(&self, _: Range<u64>) -> Origin {
        Origin {
            facts: format!("forecasting, cyclic: {}, {:?}", self.cyclic, self.design),
            bytes: Vec::new(),
        }
    }
}

impl Reader for &Subject {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> Result<()> {
        let samples = start..start + block.ncols() as u64;
        self.background(&samples, &mut block);
        self.add_seizures(&samples, &mut block);
        blank_gaps(&self.layout, start, &mut block);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use ndarray::s;

    use super::*;

    #[test]
    fn samples_do_not_depend_on_how_they_are_read() {
        let design = Design {
            seed: 1,
            index: 0,
            duration_s: 2400.0,
            channels: 4,
            seizures: 2,
            rate: 64.0,
            effect: true,
        };
        let subject = Subject::new(design, false).unwrap();
        let whole = subject.stretch(0..154_000).unwrap().mapv(f32::to_bits);
        for start in (0..153_000).step_by(331) {
            let part = subject.stretch(start as u64..start as u64 + 400).unwrap();
            assert_eq!(
                part.mapv(f32::to_bits),
                whole.slice(s![.., start..start + 400])
            );
        }
        let missing = whole
            .row(0)
            .into_iter()
            .filter(|&&x| f32::from_bits(x).is_nan());
        assert_eq!(missing.count(), 30 * 64 + 400);
    }
}
