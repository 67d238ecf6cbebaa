//! What each moment of a recording is to a forecaster, and which set it belongs to.
//!
//! Sets follow each other in time. Before the test set begins, no label depends on a
//! seizure that comes after: its beginning is treated as if a seizure could follow at once.

use std::ops::Range;

use epicycle_random::Stream;

/// The three sets, in time order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Set {
    /// What classifiers are fitted to.
    Train,
    /// What chooses among fits.
    Validation,
    /// What is only scored.
    Test,
}

/// Where several classes apply, the last of them holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// Far from every seizure.
    Interictal,
    /// Between seizures, but too near one to fit to. It is scored as interictal.
    Near,
    /// What could be preictal, but for a seizure of a later set or with too little signal.
    Unused,
    /// When an alarm is true.
    Preictal,
    /// From then to the onset.
    Intervention,
    /// Just after a seizure.
    Postictal,
    /// A seizure.
    Ictal,
}

/// A stretch of one class and set.
#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    /// When.
    pub span_s: Range<f64>,
    /// Its set.
    pub set: Set,
    /// Its class.
    pub class: Class,
    /// The index of the seizure that it belongs to, or is paired with.
    pub seizure: Option<usize>,
}

/// The lengths that define the classes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    /// Of the preictal period.
    pub preictal_s: f64,
    /// From its end to the onset.
    pub intervention_s: f64,
    /// Of the postictal period.
    pub postictal_s: f64,
    /// From interictal time to any seizure.
    pub distance_s: f64,
}

/// A seizure, and what it is good for.
#[derive(Clone, Debug, PartialEq)]
pub struct Seizure {
    /// From its onset to its offset.
    pub span_s: Range<f64>,
    /// Whether it comes long enough after the last to count.
    pub leads: bool,
    /// Whether enough of its preictal period was recorded.
    pub recorded: bool,
}

impl Set {
    /// All, in time order.
    pub const ALL: [Self; 3] = [Self::Train, Self::Validation, Self::Test];

    /// The set at `time_s`, given when the validation and the test set begin.
    pub fn at(time_s: f64, starts_s: [f64; 2]) -> Self {
        Self::ALL[starts_s.iter().filter(|&&start| start <= time_s).count()]
    }

    /// Its name in tables.
    pub fn name(self) -> &'static str {
        ["train", "validation", "test"][self as usize]
    }
}

impl Class {
    /// All of them.
    pub const ALL: [Self; 7] = [
        Self::Interictal,
        Self::Near,
        Self::Unused,
        Self::Preictal,
        Self::Intervention,
        Self::Postictal,
        Self::Ictal,
    ];

    /// Its name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Interictal => "interictal",
            Self::Near => "near",
            Self::Unused => "unused",
            Self::Preictal => "preictal",
            Self::Intervention => "intervention",
            Self::Postictal => "postictal",
            Self::Ictal => "ictal",
        }
    }
}

impl Seizure {
    /// Whether it is to be forecast.
    pub fn counts(&self) -> bool {
        self.leads && self.recorded
    }
}

impl Timing {
    /// The preictal period of an onset.
    pub fn preictal(&self, onset_s: f64) -> Range<f64> {
        let end = onset_s - self.intervention_s;
        end - self.preictal_s..end
    }

    /// Divides the time from 0 s to `end_s`, given when the validation and the test set begin.
    pub fn divide(&self, seizures: &[Seizure], starts_s: [f64; 2], end_s: f64) -> Vec<Period> {
        let bounds = [0.0, starts_s[0], starts_s[1], end_s].map(|bound| bound.clamp(0.0, end_s));
        let mut periods: Vec<Period> = Vec::new();
        for (set, bounds) in Set::ALL.into_iter().zip(bounds.windows(2)) {
            let layers = self.layers(seizures, set, starts_s);
            let edges = layers.iter().flat_map(|(span, ..)| [span.start, span.end]);
            let within = edges.filter(|&edge| bounds[0] < edge && edge < bounds[1]);
            let mut edges: Vec<f64> = within.chain(bounds.iter().copied()).collect();
            edges.sort_by(f64::total_cmp);
            edges.dedup();
            for pair in edges.windows(2) {
                let covering = layers.iter().filter(|(span, ..)| span.contains(&pair[0]));
                // Of two seizures, a preictal moment belongs to the one that comes next.
                let (class, seizure) = (covering.rev().max_by_key(|layer| layer.1))
                    .map_or((Class::Interictal, None), |layer| (layer.1, layer.2));
                match periods.last_mut() {
                    Some(last) if (last.set, last.class, last.seizure) == (set, class, seizure) => {
                        last.span_s.end = pair[1];
                    }
                    _ => periods.push(Period {
                        span_s: pair[0]..pair[1],
                        set,
                        class,
                        seizure,
                    }),
                }
            }
        }
        periods
    }

    fn layers(
        &self,
        seizures: &[Seizure],
        set: Set,
        starts_s: [f64; 2],
    ) -> Vec<(Range<f64>, Class, Option<usize>)> {
        let mut layers = Vec::new();
        if set != Set::Test {
            let cut = starts_s[1];
            layers.push((cut - self.distance_s..cut, Class::Near, None));
            layers.push((self.preictal(cut).start..cut, Class::Unused, None));
        }
        for (index, seizure) in seizures.iter().enumerate() {
            let Range { start, end } = seizure.span_s;
            let (own, preictal) = (Set::at(start, starts_s), self.preictal(start));
            if own == Set::Test && set != Set::Test {
                continue;
            }
            layers.push((
                start - self.distance_s..end + self.distance_s,
                Class::Near,
                None,
            ));
            layers.push((start..end, Class::Ictal, Some(index)));
            layers.push((end..end + self.postictal_s, Class::Postictal, Some(index)));
            if seizure.counts() && own == set {
                layers.push((preictal.end..start, Class::Intervention, Some(index)));
                layers.push((preictal, Class::Preictal, Some(index)));
            } else if seizure.leads {
                layers.push((preictal.start..start, Class::Unused, None));
            }
        }
        layers
    }

    /// For each seizure in turn, its preictal period and a random interictal one of the
    /// same set, of which none is used twice. A seizure that finds none is left out.
    ///
    /// It is drawn from the first of these that has any: the set's own time, at least the
    /// distance before the preictal period; the rest of the set's time; any time that early.
    /// So it never comes from a later set's time.
    pub fn pair(
        &self,
        periods: &[Period],
        recorded: impl Fn(&Range<f64>) -> bool,
        seed: u64,
    ) -> Vec<Period> {
        let mut slots = self.slots(periods, recorded);
        let mut paired = Vec::new();
        for (draw, preictal) in of(periods, Class::Preictal).enumerate() {
            let rank = |(span, set): &Slot| {
                2 * u8::from(*set == preictal.set) + u8::from(self.is_early(span, preictal))
            };
            let random = Stream::new(seed, "interictal period", draw as u64);
            if let Some(span_s) = take_best(&mut slots, rank, random) {
                paired.push(Period {
                    span_s,
                    class: Class::Interictal,
                    ..preictal.clone()
                });
                paired.push(preictal.clone());
            }
        }
        paired.sort_by(|a, b| a.span_s.start.total_cmp(&b.span_s.start));
        paired
    }

    /// The result of [`Self::pair`], with every seizure's interictal period at least the
    /// distance before its preictal one. One that was not is drawn again from the time that
    /// is free. If there is none it stays, but belongs to no seizure.
    pub fn pair_earlier(
        &self,
        periods: &[Period],
        paired: &[Period],
        recorded: impl Fn(&Range<f64>) -> bool,
        seed: u64,
    ) -> Vec<Period> {
        let mut slots = self.slots(periods, recorded);
        slots.retain(|(span, _)| paired.iter().all(|period| period.span_s != *span));
        let mut earlier = paired.to_vec();
        for (draw, preictal) in of(paired, Class::Preictal).enumerate() {
            let Some(partner) = earlier.iter_mut().find(|period| {
                (period.class, period.seizure) == (Class::Interictal, preictal.seizure)
                    && !self.is_early(&period.span_s, preictal)
            }) else {
                continue;
            };
            let rank = |(span, _): &Slot| u8::from(self.is_early(span, preictal));
            let random = Stream::new(seed, "earlier interictal period", draw as u64);
            match take_best(&mut slots, rank, random) {
                Some(span_s) => partner.span_s = span_s,
                None => partner.seizure = None,
            }
        }
        earlier.sort_by(|a, b| a.span_s.start.total_cmp(&b.span_s.start));
        earlier
    }

    fn is_early(&self, span_s: &Range<f64>, preictal: &Period) -> bool {
        span_s.end <= preictal.span_s.start - self.distance_s
    }

    fn slots(&self, periods: &[Period], recorded: impl Fn(&Range<f64>) -> bool) -> Vec<Slot> {
        // An open end is unknown time, where there may be no signal at all.
        let closed = of(periods, Class::Interictal).filter(|period| period.span_s.end.is_finite());
        let slots = closed.flat_map(|period| {
            let Range { start, end } = period.span_s;
            let edge = move |slot: usize| start + slot as f64 * self.preictal_s;
            let count = ((end - start) / self.preictal_s + 1e-9) as usize;
            (0..count).map(move |slot| (edge(slot)..edge(slot + 1).min(end), period.set))
        });
        slots.filter(|(span, _)| recorded(span)).collect()
    }
}

/// Interictal time as long as a preictal period, and the set in whose time it lies.
type Slot = (Range<f64>, Set);

fn of(periods: &[Period], class: Class) -> impl Iterator<Item = &Period> {
    periods.iter().filter(move |period| period.class == class)
}

/// Removes a random one of the slots of the highest rank, unless that is 0.
fn take_best(
    slots: &mut Vec<Slot>,
    rank: impl Fn(&Slot) -> u8,
    mut random: Stream,
) -> Option<Range<f64>> {
    let best = slots.iter().map(&rank).max().filter(|&best| best > 0)?;
    let choices: Vec<usize> = (0..slots.len())
        .filter(|&s| rank(&slots[s]) == best)
        .collect();
    Some(slots.remove(choices[random.below(choices.len())]).0)
}
