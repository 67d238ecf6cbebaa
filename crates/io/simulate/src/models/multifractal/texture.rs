//! A signal whose make-up is given for each second.

use std::f32::consts::FRAC_PI_2;
use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Layout, Origin, Reader, Recording, Result, Table};
use epicycle_random::Stream;
use ndarray::ArrayViewMut2;

use crate::models::scenario::Scenario;
use crate::noise::Noise;
use crate::subject::Design;

/// The SD in µV of the noise at 0.5–4 Hz, of that above 4 Hz, and of a rhythm.
pub(super) type Texture = [f32; 3];

/// A subject of any of these models.
pub(super) struct Textured {
    pub(super) model: &'static str,
    pub(super) design: Design,
    /// The texture of each second.
    pub(super) texture: Box<dyn Fn(u64) -> Texture + Send + Sync>,
    /// The band of the rhythm.
    pub(super) rhythm_hz: [f64; 2],
    pub(super) clock_s: Option<f64>,
    pub(super) seizures: Option<Table>,
    pub(super) tables: Vec<(&'static str, Table)>,
}

impl Scenario for Textured {
    fn recording(self: Box<Self>) -> Arc<dyn Recording> {
        let design = &self.design;
        let (rate, second) = (design.rate, design.rate as usize);
        let mut random = design.stream("noise", 0);
        let bands = [[0.5, 4.0], [4.0, rate / 2.0], self.rhythm_hz];
        Arc::new(Signal {
            layout: Layout {
                rate,
                channels: (1..=design.channels).map(|c| format!("E{c}")).collect(),
                microvolts: true,
                segments: std::iter::once(0..(design.duration_s * rate) as u64).collect(),
                clock_s: self.clock_s,
                preprocessed: false,
                pass_band: None,
                mains_hz: None,
            },
            bands: bands.map(|hz| Noise::new(hz, rate, 2 * second, &mut random)),
            rising: (0..second)
                .map(|t| (FRAC_PI_2 * t as f32 / second as f32).sin())
                .collect(),
            falling: (0..second)
                .map(|t| (FRAC_PI_2 * t as f32 / second as f32).cos())
                .collect(),
            seed: design.stream("seconds", 0).bits(),
            subject: *self,
        })
    }

    fn seizures(&self) -> Option<Table> {
        self.seizures.clone()
    }

    fn tables(&self) -> Vec<(&'static str, Table)> {
        self.tables.clone()
    }
}

struct Signal {
    subject: Textured,
    layout: Layout,
    bands: [Noise; 3],
    /// Within each second, one stretch of noise fades into the next at constant variance.
    rising: Vec<f32>,
    falling: Vec<f32>,
    seed: u64,
}

/// Each band's SD, and its two seconds of noise around the start of a second.
type Knot<'a> = [(f32, &'a [f32]); 3];

impl Signal {
    fn knot(&self, channel: usize, second: u64) -> Knot<'_> {
        let mut random = Stream::new(self.seed, "", ((channel as u64) << 40) | second);
        let texture = (self.subject.texture)(second);
        std::array::from_fn(|band| (texture[band], self.bands[band].stretch(&mut random)))
    }

    /// Fills the second that runs from one knot to the next.
    fn fill(&self, from: &Knot<'_>, to: &Knot<'_>, samples: &mut [f32]) {
        let len = samples.len();
        samples.fill(0.0);
        for (knot, skip, weights) in [(from, len, &self.falling), (to, 0, &self.rising)] {
            for (sd, noise) in knot.iter().filter(|band| band.0 > 0.0) {
                for ((x, noise), weight) in samples.iter_mut().zip(&noise[skip..]).zip(weights) {
                    *x += sd * weight * noise;
                }
            }
        }
    }
}

impl Recording for Signal {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(self)
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        let Textured { model, design, .. } = &self.subject;
        Origin {
            facts: format!("{model} {design:?} {samples:?}"),
            bytes: Vec::new(),
        }
    }
}

impl Reader for &Signal {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> Result<()> {
        let len = self.rising.len() as u64;
        let end = self
            .layout
            .samples()
            .min(start + block.ncols() as u64)
            .max(start);
        let mut samples = vec![0.0; len as usize];
        for (channel, mut row) in block.outer_iter_mut().enumerate() {
            let row = row.as_slice_mut().expect("a block's rows are contiguous");
            row[(end - start) as usize..].fill(f32::NAN);
            let mut from = self.knot(channel, start / len);
            for second in start / len..end.div_ceil(len) {
                let to = self.knot(channel, second + 1);
                self.fill(&from, &to, &mut samples);
                let wanted = start.max(second * len)..end.min((second + 1) * len);
                let after =
                    |origin: u64| (wanted.start - origin) as usize..(wanted.end - origin) as usize;
                row[after(start)].copy_from_slice(&samples[after(second * len)]);
                from = to;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use ndarray::s;

    use crate::{Design, scenario};

    #[test]
    fn samples_do_not_depend_on_how_they_are_read() {
        for (model, _) in crate::models::multifractal::MODELS {
            let design = Design {
                seed: 1,
                index: 0,
                duration_s: 100.5,
                channels: 2,
                seizures: 1,
                rate: 64.0,
                effect: true,
            };
            let recording = scenario(model, design).unwrap().recording();
            let whole = recording.stretch(0..6500).unwrap().mapv(f32::to_bits);
            for start in (0..6400).step_by(77) {
                let part = recording.stretch(start as u64..start as u64 + 100).unwrap();
                assert_eq!(
                    part.mapv(f32::to_bits),
                    whole.slice(s![.., start..start + 100])
                );
            }
            let finite = whole
                .iter()
                .filter(|&&bits| f32::from_bits(bits).is_finite());
            assert_eq!(finite.count(), 2 * 6432);
        }
    }
}
