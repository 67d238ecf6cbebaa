//! What is planted in a subject: cycles, gaps and seizures.

use std::f64::consts::TAU;
use std::ops::Range;

use epicycle_data::{Error, Result, Table};
use epicycle_random::Stream;

const HOUR: f64 = 3600.0;

/// The size of a simulated subject.
#[derive(Clone, Debug)]
pub struct Design {
    /// The cohort's seed.
    pub seed: u64,
    /// Which subject of the cohort this is.
    pub index: u64,
    /// The length of the timeline.
    pub duration_s: f64,
    /// The number of channels.
    pub channels: usize,
    /// The number of seizures.
    pub seizures: usize,
    /// Samples per second.
    pub rate: f64,
    /// Whether seizures depend on the cycles, and cycles are weaker in
    /// pathological regions. The cycles are there either way.
    pub effect: bool,
}

/// The truth about a simulated subject.
pub struct Subject {
    pub(crate) design: Design,
    /// Time of day at 0 s.
    pub(crate) clock_s: f64,
    /// Slowest first.
    pub(crate) cycles: [Cycle; 3],
    pub(crate) gaps_s: Vec<Range<f64>>,
    pub(crate) seizures: Vec<Seizure>,
}

pub(crate) struct Cycle {
    period_s: f64,
    phase: f64,
}

pub(crate) struct Seizure {
    pub(crate) span_s: Range<f64>,
    /// For each of its three networks, a place from −1 to 1 between two extremes.
    pub(crate) states: [f64; 3],
}

impl Design {
    pub(crate) fn stream(&self, purpose: &str, index: u64) -> Stream {
        Stream::new(
            Stream::new(self.seed, "simulated subject", self.index).bits(),
            purpose,
            index,
        )
    }
}

impl Subject {
    /// Plants cycles, gaps and seizures.
    pub fn new(design: Design) -> Result<Self> {
        let mut random = design.stream("cycles", 0);
        let mut between = |low: f64, high: f64| low + (high - low) * random.uniform();
        let clock_s = between(8.0, 17.0).floor() * HOUR;
        let periods_h = [
            24.0,
            (between(5.0, 7.0) * 4.0).round() / 4.0,
            (between(1.25, 1.75) * 4.0).round() / 4.0,
        ];
        let cycles = periods_h.map(|hours| Cycle {
            period_s: hours * HOUR,
            phase: between(0.0, TAU),
        });

        // A whole hour goes missing, as a lost file does, and two shorter spans.
        let length = design.duration_s;
        let mut gaps_s = Vec::new();
        for (place, share) in [(0.2, 0.002), (0.75, 0.006)] {
            let start = (between(place, place + 0.1) * length).round();
            gaps_s.push(start..start + (between(0.5, 1.0) * share * length).ceil());
        }
        if length >= 10.0 * HOUR {
            let start = (between(0.45, 0.6) * length / HOUR).floor() * HOUR;
            gaps_s.insert(1, start..start + HOUR);
        }

        let mut subject = Self {
            design,
            clock_s,
            cycles,
            gaps_s,
            seizures: Vec::new(),
        };
        subject.plant_seizures()?;
        Ok(subject)
    }

    /// `onset_s` and `offset_s` of each seizure, in time order.
    pub fn seizures(&self) -> Table {
        Table::new()
            .with_numbers(
                "onset_s",
                self.seizures.iter().map(|seizure| seizure.span_s.start),
            )
            .with_numbers(
                "offset_s",
                self.seizures.iter().map(|seizure| seizure.span_s.end),
            )
    }

    /// Each planted cycle's period, and whether seizures depend on it.
    pub fn planted(&self) -> Table {
        let drives = [self.design.effect, self.design.effect, false];
        Table::new()
            .with_numbers(
                "period_h",
                self.cycles.iter().map(|cycle| cycle.period_s / HOUR),
            )
            .with_text(
                "drives_seizures",
                drives.map(|drives| if drives { "yes" } else { "no" }),
            )
    }

    fn plant_seizures(&mut self) -> Result<()> {
        // Longer than any seizure, so that none meets another, a gap or an end.
        const ROOM_S: f64 = 180.0;
        let Design {
            duration_s,
            seizures: count,
            effect,
            ..
        } = self.design;
        let mut random = self.design.stream("seizures", 0);
        let mut onsets: Vec<f64> = Vec::new();
        for _ in 0..count * 200 {
            let onset = (ROOM_S + random.uniform() * (duration_s - 2.0 * ROOM_S)).round();
            let in_gap = self
                .gaps_s
                .iter()
                .any(|gap| (gap.start - ROOM_S..gap.end + ROOM_S).contains(&onset));
            if onsets.len() < count
                && !in_gap
                && onsets.iter().all(|other| (other - onset).abs() > ROOM_S)
            {
                onsets.push(onset);
            }
        }
        if onsets.len() < count {
            return Err(Error::new(format!(
                "{count} simulated seizures do not fit into {:.1} h",
                duration_s / HOUR
            ))
            .hint("ask for fewer `seizures` or a longer `duration`"));
        }
        onsets.sort_by(f64::total_cmp);
        let drivers: [Vec<f64>; 2] = [0, 1].map(|k| {
            if effect {
                return onsets
                    .iter()
                    .map(|&onset| self.cycles[k].at(onset))
                    .collect();
            }
            self.unrelated(&onsets, &mut random)
        });
        for (index, &onset) in onsets.iter().enumerate() {
            let [day, hours] = [drivers[0][index], drivers[1][index]];
            let states = [day, hours, 0.3 * (TAU * random.uniform()).cos()]
                .map(|state| (state + 0.1 * random.normal()).clamp(-1.0, 1.0));
            let duration =
                (40.0 * (0.3 * day + 0.2 * hours + 0.1 * random.normal()).exp()).min(120.0);
            self.seizures.push(Seizure {
                span_s: onset..onset + (duration * 4.0).round() / 4.0,
                states,
            });
        }
        Ok(())
    }

    /// Values spread like a cycle's, but with no trace of the driving cycles at
    /// these onsets. Among 20 seizures, merely random ones often have one by chance.
    fn unrelated(&self, onsets: &[f64], random: &mut Stream) -> Vec<f64> {
        let wave = |cycle: &Cycle, quarters: f64| {
            onsets
                .iter()
                .map(|onset| cycle.at(onset + quarters * cycle.period_s / 4.0))
                .collect()
        };
        let [day, hours, _] = &self.cycles;
        let values = onsets
            .iter()
            .map(|_| (TAU * random.uniform()).cos())
            .collect();
        let mut columns: [Vec<f64>; 6] = [
            vec![1.0; onsets.len()],
            wave(day, 0.0),
            wave(day, 1.0),
            wave(hours, 0.0),
            wave(hours, 1.0),
            values,
        ];
        if onsets.len() > columns.len() {
            // Gram-Schmidt, with every column scaled to the mean square of a cosine.
            let product = |a: &[f64], b: &[f64]| {
                2.0 * a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / a.len() as f64
            };
            for index in 0..columns.len() {
                let (earlier, [column, ..]) = columns.split_at_mut(index) else {
                    break;
                };
                for other in earlier {
                    let part = product(column, other);
                    column
                        .iter_mut()
                        .zip(other)
                        .for_each(|(value, other)| *value -= part * *other);
                }
                let size = product(column, column).sqrt();
                column.iter_mut().for_each(|value| *value /= size);
            }
        }
        let [.., values] = columns;
        values
    }
}

impl Cycle {
    /// Its value, from −1 to 1.
    pub(crate) fn at(&self, time_s: f64) -> f64 {
        (TAU * time_s / self.period_s + self.phase).cos()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_subject_with_an_effect_has_seizures_that_follow_the_cycles() {
        for (index, effect) in (0..20).flat_map(|index| [(index, true), (index, false)]) {
            let design = Design {
                seed: 1,
                index,
                duration_s: 3e5,
                channels: 4,
                seizures: 20,
                rate: 256.0,
                effect,
            };
            let subject = Subject::new(design).unwrap();
            for k in 0..2 {
                let pairs = || {
                    subject.seizures.iter().map(|seizure| {
                        (
                            seizure.states[k],
                            subject.cycles[k].at(seizure.span_s.start),
                        )
                    })
                };
                let slope = pairs().map(|(state, cycle)| state * cycle).sum::<f64>()
                    / pairs().map(|(_, cycle)| cycle * cycle).sum::<f64>();
                assert!(
                    (slope - f64::from(u8::from(effect))).abs() < 0.2,
                    "{index} {effect}: {slope}"
                );
            }
        }
    }
}
