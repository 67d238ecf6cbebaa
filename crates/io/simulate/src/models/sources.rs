//! Seizures that one contact generates.
//!
//! Contacts lie on strips of four, each strip in a region of its own, and have
//! independent background noise. In a seizure the generator carries a random
//! rhythm. Three sinks on another strip repeat it after 10 to 20 ms, and the
//! generator's neighbours do so faintly. Without the effect, the same contacts
//! have rhythms as strong, but each its own, so nothing flows.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Error, Layout, Origin, Reader, Recording, Result, Table};
use ndarray::{ArrayViewMut1, ArrayViewMut2};

use super::scenario::{Maker, Scenario};
use crate::subject::Design;

pub(super) const MODELS: &[(&str, Maker)] =
    &[("sources", |design| Ok(Box::new(Focus::new(design)?)))];

const STRIP: usize = 4;
const SEIZURE_S: f64 = 15.0;
/// The least time from one onset to the next.
const SPACING_S: f64 = 30.0;
const BACKGROUND_UV: f64 = 30.0;
const RHYTHM_UV: f64 = 150.0;
/// The time in which the background forgets.
const MEMORY_S: f64 = 0.02;
/// The rate at which the rhythm forgets, which is π times its bandwidth.
const DAMPING_PER_S: f64 = 8.0;
/// The samples of background that one random stream gives.
const BLOCK: u64 = 2048;

struct Focus {
    design: Design,
    layout: Layout,
    generator: usize,
    /// The first of the three sinks.
    first_sink: usize,
    rhythm_hz: f64,
}

impl Focus {
    fn new(design: Design) -> Result<Self> {
        let strips = design.channels / STRIP;
        if strips < 2 {
            return Err(Error::new(format!(
                "the model `sources` cannot have {} channels",
                design.channels
            ))
            .hint("give it at least 8"));
        } else if design.duration_s < SPACING_S * design.seizures as f64 {
            return Err(Error::new(format!(
                "{} seizures do not fit in {} s",
                design.seizures, design.duration_s
            ))
            .hint(format!("allow {SPACING_S} s for each")));
        }
        let mut random = design.stream("focus", 0);
        let generator = random.below(strips * STRIP);
        let sink_strip = (generator / STRIP + 1 + random.below(strips - 1)) % strips;
        let name = |contact: usize| format!("{}{}", strip_name(contact), contact % STRIP + 1);
        Ok(Self {
            layout: Layout {
                rate: design.rate,
                channels: (0..design.channels).map(name).collect(),
                microvolts: true,
                segments: std::iter::once(0..(design.duration_s * design.rate).round() as u64)
                    .collect(),
                clock_s: None,
                preprocessed: false,
                pass_band: None,
                mains_hz: None,
            },
            generator,
            first_sink: sink_strip * STRIP,
            rhythm_hz: 6.0 + 3.0 * random.uniform(),
            design,
        })
    }

    fn onsets_s(&self) -> impl Iterator<Item = f64> + '_ {
        let spacing = self.design.duration_s / self.design.seizures as f64;
        (0..self.design.seizures).map(move |index| ((index as f64 + 0.4) * spacing).floor())
    }

    fn is_sink(&self, contact: usize) -> bool {
        (self.first_sink..self.first_sink + 3).contains(&contact)
    }

    fn beside_generator(&self, contact: usize) -> bool {
        contact / STRIP == self.generator / STRIP && contact.abs_diff(self.generator) == 1
    }

    /// The gain and the delay in seconds with which a contact has the rhythm, if it does.
    fn coupling(&self, contact: usize) -> Option<(f64, f64)> {
        if contact == self.generator {
            Some((1.0, 0.0))
        } else if self.is_sink(contact) {
            Some((0.8, 0.01 + 0.005 * (contact - self.first_sink) as f64))
        } else {
            self.beside_generator(contact).then_some((0.15, 0.01))
        }
    }

    /// Noise that forgets. Each block starts from the same white noise before it, however it is read.
    fn background(&self, contact: usize, block: u64) -> Vec<f64> {
        let keep = (-1.0 / (MEMORY_S * self.design.rate)).exp();
        let white = |block: u64| {
            let mut random = self.design.stream(
                "background",
                block * self.design.channels as u64 + contact as u64,
            );
            (0..BLOCK).map(move |_| BACKGROUND_UV * (1.0 - keep * keep).sqrt() * random.normal())
        };
        let noise = white(block)
            .chain(white(block + 1))
            .scan(0.0, |level, step| {
                *level = keep * *level + step;
                Some(*level)
            });
        noise.skip(BLOCK as usize).collect()
    }

    /// A damped oscillator driven by noise, over one seizure.
    fn rhythm(&self, seizure: usize, owner: usize) -> Vec<f64> {
        let mut random = self
            .design
            .stream("rhythm", (seizure * self.design.channels + owner) as u64);
        let radius = (-DAMPING_PER_S / self.design.rate).exp();
        let pull = 2.0 * radius * (TAU * self.rhythm_hz / self.design.rate).cos();
        let mut wave = vec![0.0; 2];
        for n in 2..self.layout.sample_at(SEIZURE_S) as usize {
            wave.push(pull * wave[n - 1] - radius * radius * wave[n - 2] + random.normal());
        }
        let scale = RHYTHM_UV / ndarray::aview1(&wave).std(0.0);
        wave.iter().map(|x| x * scale).collect()
    }

    fn fill(&self, contact: usize, samples: Range<u64>, mut row: ArrayViewMut1<'_, f32>) {
        let mut add = |start: u64, gain: f64, values: Vec<f64>| {
            for (sample, value) in (start..)
                .zip(values)
                .filter(|(sample, _)| samples.contains(sample))
            {
                row[(sample - samples.start) as usize] += (gain * value) as f32;
            }
        };
        for block in samples.start / BLOCK..samples.end.div_ceil(BLOCK) {
            add(block * BLOCK, 1.0, self.background(contact, block));
        }
        let Some((gain, delay_s)) = self.coupling(contact) else {
            return;
        };
        let owner = if self.design.effect {
            self.generator
        } else {
            contact
        };
        for (seizure, onset_s) in self.onsets_s().enumerate() {
            let start = self.layout.sample_at(onset_s + delay_s);
            if start < samples.end && samples.start < start + self.layout.sample_at(SEIZURE_S) {
                add(start, gain, self.rhythm(seizure, owner));
            }
        }
    }
}

/// A to Z, then AA and so on.
fn strip_name(contact: usize) -> String {
    let (strip, letter) = (contact / STRIP, |index: usize| {
        char::from(b'A' + index as u8)
    });
    (strip / 26)
        .checked_sub(1)
        .map(letter)
        .into_iter()
        .chain([letter(strip % 26)])
        .collect()
}

impl Scenario for Focus {
    fn recording(self: Box<Self>) -> Arc<dyn Recording> {
        Arc::new(*self)
    }

    fn seizures(&self) -> Option<Table> {
        Some(
            Table::new()
                .with_numbers("onset_s", self.onsets_s())
                .with_numbers(
                    "offset_s",
                    self.onsets_s().map(|onset_s| onset_s + SEIZURE_S),
                ),
        )
    }

    fn tables(&self) -> Vec<(&'static str, Table)> {
        let (names, contacts) = (&self.layout.channels, 0..self.design.channels);
        let yes_no = |flag: bool| if flag { "yes" } else { "no" };
        let channels = Table::new()
            .with_text("name", names)
            .with_text(
                "region",
                contacts
                    .clone()
                    .map(|contact| format!("strip {}", strip_name(contact))),
            )
            .with_text(
                "soz",
                contacts.clone().map(|contact| {
                    yes_no(contact == self.generator || self.beside_generator(contact))
                }),
            )
            .with_text(
                "resected",
                contacts.map(|contact| yes_no(contact / STRIP == self.generator / STRIP)),
            );
        let planted = |text: String| {
            [if self.design.effect {
                text
            } else {
                String::new()
            }]
        };
        let planted = Table::new()
            .with_text("generator", planted(names[self.generator].clone()))
            .with_text("sinks", planted(names[self.first_sink..][..3].join(", ")))
            .with_numbers("rhythm_hz", [self.rhythm_hz]);
        let metadata = Table::new().with_text(
            "outcome",
            [if self.design.effect { "good" } else { "poor" }],
        );
        vec![
            ("planted", planted),
            ("channels", channels),
            ("metadata", metadata),
        ]
    }
}

impl Recording for Focus {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(self)
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        Origin {
            facts: format!("sources {:?} {samples:?}", self.design),
            bytes: Vec::new(),
        }
    }
}

impl Reader for &Focus {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> Result<()> {
        let recorded = self
            .layout
            .samples()
            .saturating_sub(start)
            .min(block.ncols() as u64);
        block.fill(f32::NAN);
        for (contact, mut row) in block.outer_iter_mut().enumerate() {
            let mut row = row.slice_mut(ndarray::s![..recorded as usize]);
            row.fill(0.0);
            self.fill(contact, start..start + recorded, row);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_do_not_depend_on_how_they_are_read() {
        let design = Design {
            seed: 1,
            index: 0,
            duration_s: 60.0,
            channels: 9,
            seizures: 2,
            rate: 256.0,
            effect: true,
        };
        let focus = Focus::new(design).unwrap();
        let whole = focus.stretch(0..15_360).unwrap();
        for samples in [0..7, 2040..3100, 3500..11_000] {
            let part = whole.slice(ndarray::s![
                ..,
                samples.start as usize..samples.end as usize
            ]);
            assert_eq!(focus.stretch(samples).unwrap(), part);
        }
        assert!(
            focus
                .stretch(15_360..15_400)
                .unwrap()
                .iter()
                .all(|x| x.is_nan())
        );
    }
}
