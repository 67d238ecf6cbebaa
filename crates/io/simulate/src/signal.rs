//! The samples of a simulated subject.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;
use std::sync::OnceLock;

use epicycle_data::{Layout, Origin, Reader, Recording, Result};
use epicycle_numeric::vectorised;
use ndarray::ArrayViewMut2;

use crate::anatomy::channel_name;
use crate::gaps::blank_gaps;
use crate::noise::Noise;
use crate::subject::{Seizure, Subject};

const BANDS_HZ: [[f64; 2]; 6] = [
    [0.5, 4.0],
    [4.0, 8.0],
    [8.0, 13.0],
    [13.0, 30.0],
    [30.0, 80.0],
    [80.0, 250.0],
];
const AMPLITUDE_UV: [f64; 6] = [30.0, 17.0, 14.0, 14.0, 10.0, 5.0];
/// How far each cycle moves each band's log amplitude. Slow waves wax as fast
/// ones wane, as in sleep. Much deeper cycles saturate the analysis's sigmoid,
/// and their harmonics then blur the periods.
const DEPTH: [[f64; 6]; 3] = [
    [0.22, 0.15, -0.08, -0.15, -0.15, -0.1],
    [0.05, 0.12, 0.15, 0.1, -0.05, -0.05],
    [0.1, 0.03, -0.08, 0.05, 0.1, 0.05],
];
/// Amplitudes hold for a tile, and the previous tile fades out at its start.
const TILE_S: f64 = 10.0;
const FADE_S: f64 = 0.125;
/// The drift is interpolated between random values this many tiles apart.
const DRIFT_TILES: u64 = 60;
const MAINS_HZ: f64 = 50.0;

/// A simulated recording in µV, not yet cleaned.
pub struct Simulated {
    subject: Subject,
    layout: Layout,
    channels: Vec<Channel>,
    tile: usize,
    /// Made on the first read, since many tasks want only the layout.
    tables: OnceLock<Tables>,
}

struct Tables {
    bands: [Noise; 6],
    /// One tile of mains hum, which holds a whole number of its periods.
    hum: Vec<f32>,
}

struct Channel {
    /// Its size against other channels.
    scale: f64,
    baseline: [f64; 6],
    /// How strongly each cycle shows here.
    gains: [f64; 3],
    hum_uv: f32,
    /// For each network, the two extremes of its coupling to the source.
    coupling: [[f64; 2]; 3],
}

/// The noise that makes up one channel in one tile, with amplitudes.
type Mix<'a> = [(&'a [f32], f32); 8];

impl Simulated {
    /// The recording of `subject`.
    pub fn new(subject: Subject) -> Self {
        let design = &subject.design;
        let sample = |time_s: f64| (time_s * design.rate).round() as u64;
        let starts = std::iter::once(0.0).chain(subject.gaps_s.iter().map(|gap| gap.end));
        let ends = subject
            .gaps_s
            .iter()
            .map(|gap| gap.start)
            .chain([design.duration_s]);
        let layout = Layout {
            rate: design.rate,
            channels: (0..design.channels).map(channel_name).collect(),
            microvolts: true,
            segments: starts
                .zip(ends)
                .map(|(start, end)| sample(start)..sample(end))
                .collect(),
            clock_s: Some(subject.clock_s),
            preprocessed: false,
            pass_band: None,
            mains_hz: None,
        };
        let channel = |index| {
            let mut random = design.stream("channel", index as u64);
            // Pathological channels are few, so they are typical in all but what is
            // planted: by chance they would often be the weakest or the strongest.
            let spread = if subject.is_resected(index) {
                0.25
            } else {
                1.0
            };
            let level = 0.3 * spread * random.normal();
            Channel {
                scale: level.exp(),
                baseline: AMPLITUDE_UV
                    .map(|amplitude| amplitude.ln() + level + 0.1 * random.normal()),
                gains: [(); 3].map(|()| {
                    subject.cycle_strength(index) * (1.0 + 0.8 * spread * (random.uniform() - 0.5))
                }),
                hum_uv: (5.0 + 10.0 * random.uniform()) as f32,
                coupling: [(); 3].map(|()| [(); 2].map(|()| 0.95 * (TAU * random.uniform()).cos())),
            }
        };
        let channels = (0..design.channels).map(channel).collect();
        Self {
            tile: sample(TILE_S) as usize,
            subject,
            layout,
            channels,
            tables: OnceLock::new(),
        }
    }

    fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| {
            let rate = self.layout.rate;
            let longest = (130.0 * rate) as usize;
            let mut random = self.subject.design.stream("noise", 0);
            Tables {
                bands: BANDS_HZ.map(|band| Noise::new(band, rate, longest, &mut random)),
                hum: (0..2 * self.tile)
                    .map(|i| (TAU * MAINS_HZ * i as f64 / rate).sin() as f32)
                    .collect(),
            }
        })
    }

    fn mixes(&self, tile: u64) -> Vec<Mix<'_>> {
        let (design, tables) = (&self.subject.design, self.tables());
        let time_s = (tile as f64 + 0.5) * TILE_S;
        let cycles = self.subject.cycles.each_ref().map(|cycle| cycle.at(time_s));
        let along = (tile % DRIFT_TILES) as f64 / DRIFT_TILES as f64;
        let mut knots = [0, 1].map(|next| design.stream("drift", tile / DRIFT_TILES + next));
        let drift = [(); 6].map(|()| {
            0.1 * ((1.0 - along) * knots[0].uniform() + along * knots[1].uniform() - 0.5)
        });
        let mut random = design.stream("tile", tile);
        let common = (tables.bands[0].stretch(&mut random), 15.0);
        let mix = |channel: &Channel| {
            std::array::from_fn(|band| match band {
                6 => common,
                7 => (&tables.hum[..], channel.hum_uv),
                _ => {
                    let swing: f64 = (0..3)
                        .map(|k| DEPTH[k][band] * channel.gains[k] * cycles[k])
                        .sum();
                    let level = (channel.baseline[band] + swing + drift[band]) as f32;
                    (tables.bands[band].stretch(&mut random), level.exp())
                }
            })
        };
        self.channels.iter().map(mix).collect()
    }

    fn background(&self, start: u64, block: &mut ArrayViewMut2<'_, f32>) {
        let (size, end) = (self.tile as u64, start + block.ncols() as u64);
        let fade: Vec<(f32, f32)> = {
            let length = (FADE_S * self.layout.rate) as usize;
            (0..length)
                .map(|i| ((FRAC_PI_2 * i as f64 / length as f64) as f32).sin_cos())
                .collect()
        };
        let mut previous = self.mixes((start / size).saturating_sub(1));
        let mut tail = vec![0.0; fade.len()];
        for tile in start / size..end.div_ceil(size) {
            let mixes = self.mixes(tile);
            let part = (tile * size).max(start)..((tile + 1) * size).min(end);
            let offset = (part.start - tile * size) as usize;
            for (channel, mut row) in block.rows_mut().into_iter().enumerate() {
                let row = row.as_slice_mut().expect("rows are contiguous");
                let out = &mut row[(part.start - start) as usize..(part.end - start) as usize];
                add_up(&mixes[channel], offset, out);
                add_up(&previous[channel], self.tile, &mut tail);
                for (value, (old, (rise, fall))) in
                    out.iter_mut().zip(tail.iter().zip(&fade).skip(offset))
                {
                    *value = rise * *value + fall * old;
                }
            }
            previous = mixes;
        }
    }

    /// Puts a seizure in place of the background, whose cycles would otherwise
    /// dilute its coherence and so plant an effect in every subject. A channel's
    /// share of the source and its own noise always have the same total power.
    fn add_seizure(
        &self,
        index: usize,
        seizure: &Seizure,
        start: u64,
        block: &mut ArrayViewMut2<'_, f32>,
    ) {
        const AMPLITUDES_UV: [f32; 6] = [32.0, 28.0, 21.0, 18.0, 13.0, 6.0];
        let [onset, offset] =
            [seizure.span_s.start, seizure.span_s.end].map(|time_s| self.layout.sample_at(time_s));
        let part = onset.max(start)..offset.min(start + block.ncols() as u64);
        if part.is_empty() {
            return;
        }
        let mut random = self.subject.design.stream("seizure", index as u64);
        let mut draw = || {
            let mix: [_; 6] = std::array::from_fn(|band| {
                (
                    self.tables().bands[band].stretch(&mut random),
                    AMPLITUDES_UV[band],
                )
            });
            let mut out = vec![0.0; (part.end - part.start) as usize];
            add_up(&mix, (part.start - onset) as usize, &mut out);
            out
        };
        let source = draw();
        for (channel, mut row) in self.channels.iter().zip(block.rows_mut()) {
            let own = draw();
            let couplings: [f64; 3] = std::array::from_fn(|network| {
                let [low, high] = channel.coupling[network];
                low + (high - low) * (seizure.states[network] + 1.0) / 2.0
            });
            for (i, sample) in part.clone().enumerate() {
                let done = (sample - onset) as f64 / (offset - onset) as f64;
                let coupling = couplings[(done * 3.0) as usize];
                let envelope = channel.scale * (0.7 + 2.0 * done).min(1.3);
                let value = coupling * f64::from(source[i])
                    + (1.0 - coupling * coupling).sqrt() * f64::from(own[i]);
                let hum = channel.hum_uv * self.tables().hum[(sample % self.tile as u64) as usize];
                let faded_in = ((sample - onset).min(offset - sample) as f64
                    / (FADE_S * self.layout.rate))
                    .min(1.0) as f32;
                let cell = &mut row[(sample - start) as usize];
                *cell += faded_in * ((envelope * value) as f32 + hum - *cell);
            }
        }
    }
}

impl Recording for Simulated {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(self)
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        Origin {
            facts: format!("{:?} {samples:?}", self.subject.design),
            bytes: Vec::new(),
        }
    }
}

impl Reader for &Simulated {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> Result<()> {
        self.background(start, &mut block);
        for (index, seizure) in self.subject.seizures.iter().enumerate() {
            self.add_seizure(index, seizure, start, &mut block);
        }
        blank_gaps(&self.layout, start, &mut block);
        Ok(())
    }
}

/// `out[i]` is the weighted sum of the stretches at `offset + i`. Products and
/// sums stay apart, so every instruction set gives the same bits.
fn add_up<const N: usize>(mix: &[(&[f32], f32); N], offset: usize, out: &mut [f32]) {
    vectorised(
        pulp::Arch::new(),
        #[inline(always)]
        || {
            let parts = mix.map(|(stretch, weight)| (&stretch[offset..][..out.len()], weight));
            let (whole, rest) = out.as_chunks_mut::<32>();
            let done = whole.len() * 32;
            for (index, chunk) in whole.iter_mut().enumerate() {
                let mut sum = [0.0; 32];
                for (stretch, weight) in parts {
                    let stretch = &stretch[index * 32..][..32];
                    (0..32).for_each(|i| sum[i] += weight * stretch[i]);
                }
                *chunk = sum;
            }
            for (i, value) in rest.iter_mut().enumerate() {
                *value = parts.iter().fold(0.0, |sum, (stretch, weight)| {
                    sum + weight * stretch[done + i]
                });
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use ndarray::{Array2, s};

    use super::*;
    use crate::Design;

    fn simulated() -> Simulated {
        let design = Design {
            seed: 1,
            index: 0,
            duration_s: 86_400.0,
            channels: 3,
            seizures: 5,
            rate: 250.0,
            effect: true,
        };
        Simulated::new(Subject::new(design).unwrap())
    }

    fn read(recording: &Simulated, start: u64, samples: usize) -> Array2<f32> {
        let mut block = Array2::zeros((3, samples));
        recording.reader().read(start, block.view_mut()).unwrap();
        block
    }

    #[test]
    fn the_signal_does_not_depend_on_the_blocks() {
        let recording = simulated();
        let start = recording
            .layout
            .sample_at(recording.subject.seizures[0].span_s.start - 20.0);
        let whole = read(&recording, start, 30_000);
        let mut random = epicycle_random::Stream::new(1, "test", 0);
        for _ in 0..200 {
            let (from, length) = (random.below(25_000), random.below(5000));
            assert_eq!(
                read(&recording, start + from as u64, length),
                whole.slice(s![.., from..from + length])
            );
        }
    }

    #[test]
    fn exactly_the_gaps_are_missing() {
        let recording = simulated();
        assert_eq!(recording.layout.segments.len(), 4);
        for segment in &recording.layout.segments {
            let block = read(&recording, segment.end - 2, 4);
            assert_eq!(
                block.row(1).mapv(f32::is_nan).to_vec(),
                [false, false, true, true]
            );
        }
    }

    #[test]
    fn delta_power_follows_the_circadian_cycle_as_deeply_as_planted() {
        let recording = simulated();
        let mut points = Vec::new();
        for time_s in (0..1440).map(|minute| f64::from(minute) * 60.0) {
            let block = read(&recording, recording.layout.sample_at(time_s), 2500);
            // A difference has no common part, and sums over 0.12 s keep little but delta.
            let difference = (&block.row(0) - &block.row(1)).to_vec();
            let sums = difference.chunks(30).map(|part| part.iter().sum::<f32>());
            let power = f64::from(sums.map(|sum| sum * sum).sum::<f32>());
            points.extend(
                power
                    .is_finite()
                    .then(|| [recording.subject.cycles[0].at(time_s), power.ln()]),
            );
        }
        let points = ndarray::arr2(&points);
        let centred = &points - points.mean_axis(ndarray::Axis(0)).unwrap();
        let slope =
            centred.column(0).dot(&centred.column(1)) / centred.column(0).dot(&centred.column(0));
        // Power is amplitude squared, and the two channels have gains of their own.
        let planted =
            DEPTH[0][0] * (recording.channels[0].gains[0] + recording.channels[1].gains[0]);
        assert!((slope / planted - 1.0).abs() < 0.2, "{slope} for {planted}");
    }
}
