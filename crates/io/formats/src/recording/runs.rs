//! The unbroken stretches of a file, from breaks that it marks or from an axis of times.

use std::ops::Range;

use super::annotations::Annotation;
use super::rate::plausible_rate;

/// Frames (EDF's records, or single samples) that follow without a gap.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    /// The time from the file's first sample.
    pub(crate) offset_s: f64,
    pub(crate) frames: Range<u64>,
}

/// A place where a file's samples do not follow on from those before.
pub(crate) struct Break {
    /// The first sample after it.
    pub(crate) sample: u64,
    /// The time that passed, if the file says.
    pub(crate) lost_s: Option<f64>,
}

impl Run {
    /// The runs of a file with no gaps.
    pub(crate) fn whole(frames: u64) -> Vec<Self> {
        let run = Self {
            offset_s: 0.0,
            frames: 0..frames,
        };
        if frames == 0 { Vec::new() } else { vec![run] }
    }

    /// A break of unknown length costs the sample before it, which keeps windows
    /// from spanning it and moves no time.
    pub(crate) fn broken(
        samples: u64,
        rate: f64,
        mut breaks: Vec<Break>,
        warnings: &mut Vec<String>,
    ) -> Vec<Self> {
        breaks.retain(|at| (1..samples).contains(&at.sample));
        breaks.sort_by_key(|at| at.sample);
        let (mut runs, mut from, mut lost_s) = (Vec::new(), 0, 0.0);
        let (mut known, mut unknown) = (0, 0);
        for together in breaks.chunk_by(|a, b| a.sample == b.sample) {
            let sample = together[0].sample;
            let gap_s: f64 = together
                .iter()
                .filter_map(|at| at.lost_s)
                .filter(|s| *s > 0.0)
                .sum();
            let measured = gap_s * rate >= 1.0 - 1e-6;
            *(if measured { &mut known } else { &mut unknown }) += 1;
            let frames = from..sample - u64::from(!measured);
            runs.push(Self {
                offset_s: from as f64 / rate + lost_s,
                frames,
            });
            (from, lost_s) = (sample, lost_s + if measured { gap_s } else { 0.0 });
        }
        runs.push(Self {
            offset_s: from as f64 / rate + lost_s,
            frames: from..samples,
        });
        runs.retain(|run| !run.frames.is_empty());
        if known > 0 {
            warnings.push(format!(
                "the {lost_s:.3} s that it marks as lost at {known} of its breaks are put back as gaps, so later times are later than in a viewer that closes them"
            ));
        }
        if unknown > 0 {
            warnings.push(format!(
                "it does not say how long {unknown} of its breaks lasted, so they take no time; the sample before each is left out, so that no window spans one"
            ));
        }
        runs
    }

    pub(crate) fn len(&self) -> u64 {
        self.frames.end - self.frames.start
    }
}

impl Annotation {
    /// From its place and length among the stored samples, which skip the gaps between `runs`.
    pub(crate) fn among(runs: &[Run], rate: f64, sample: f64, len: f64, label: String) -> Self {
        let time_s = |sample: f64, slack: f64| {
            let next = runs.partition_point(|run| run.frames.start as f64 <= sample + slack);
            let run = runs.get(next.saturating_sub(1));
            run.map_or(sample / rate, |run| {
                run.offset_s + (sample - run.frames.start as f64) / rate
            })
        };
        let onset_s = time_s(sample, 0.25);
        let duration_s = if len > 0.0 {
            (time_s(sample + len, -0.25) - onset_s).max(0.0)
        } else {
            0.0
        };
        Self {
            onset_s,
            duration_s,
            label,
        }
    }
}

/// Follows an axis of times, which may be rounded and may jump, without holding it.
pub(crate) struct Clock {
    step_s: f64,
    /// Each run, with its first time as its offset, and its last time.
    runs: Vec<(Run, f64)>,
    /// The rates that fit all times so far.
    rates: Range<f64>,
    /// The shortest and longest step within a run.
    steps_s: Range<f64>,
}

impl Clock {
    /// Rounded times stray by part of a sample at each end of a run.
    const STRAY: f64 = 0.75;
    /// Steps that a jump exceeds.
    const JUMP: f64 = 1.6;

    /// `first` are the first few times, at least two.
    pub(crate) fn new(first: &[f64]) -> Self {
        let mut steps: Vec<f64> = first.windows(2).map(|pair| pair[1] - pair[0]).collect();
        steps.sort_by(f64::total_cmp);
        let median = steps[(steps.len() - 1) / 2];
        // Rounding can make one step twice another. Where it is rare, it is a dropped row.
        let common = steps[(steps.len() - 1) * 9 / 10];
        steps.retain(|&step| step <= (2.01 * median).min(1.01 * common));
        Self {
            step_s: steps.iter().sum::<f64>() / steps.len() as f64,
            runs: Vec::new(),
            rates: 0.0..f64::INFINITY,
            steps_s: f64::INFINITY..0.0,
        }
    }

    /// False if the times have stopped rising evenly.
    pub(crate) fn push(&mut self, time_s: f64) -> bool {
        match self.runs.last_mut() {
            _ if !time_s.is_finite() => false,
            Some((_, last_s)) if time_s <= *last_s => false,
            Some((run, last_s)) if time_s - *last_s <= Self::JUMP * self.step_s => {
                let (steps, span_s, step_s) =
                    (run.len() as f64, time_s - run.offset_s, time_s - *last_s);
                self.rates = self.rates.start.max((steps - Self::STRAY) / span_s)
                    ..self.rates.end.min((steps + Self::STRAY) / span_s);
                self.steps_s = self.steps_s.start.min(step_s)..self.steps_s.end.max(step_s);
                (run.frames.end, *last_s) = (run.frames.end + 1, time_s);
                !self.rates.is_empty()
            }
            last => {
                let row = last.map_or(0, |(run, _)| run.frames.end);
                self.runs.push((
                    Run {
                        offset_s: time_s,
                        frames: row..row + 1,
                    },
                    time_s,
                ));
                // Times that jump at every few rows are not a clock with gaps.
                self.runs.len() as u64 <= 100 + row / 4
            }
        }
    }

    /// The rate, which is `given` if that fits, and the runs, timed from the first time.
    pub(crate) fn finish(self, given: Option<f64>) -> Option<(f64, Vec<Run>)> {
        let steps: f64 = self
            .runs
            .iter()
            .map(|(run, _)| (run.len() - 1) as f64)
            .sum();
        let span_s: f64 = self
            .runs
            .iter()
            .map(|(run, last_s)| last_s - run.offset_s)
            .sum();
        let (measured, runs) = (steps / span_s, self.runs.len() as f64);
        let rounding = ((self.steps_s.end - self.steps_s.start) * measured).max(1e-6);
        let whole = measured.round();
        let rate = match given {
            Some(given) if self.rates.contains(&given) => given,
            _ if whole > 0.0 && (span_s * whole - steps).abs() <= rounding * runs => whole,
            _ => measured,
        };
        let first_s = self.runs.first()?.0.offset_s;
        let from_first = |(run, _): (Run, f64)| Run {
            offset_s: run.offset_s - first_s,
            ..run
        };
        (plausible_rate(rate) && steps >= 2.0 * (runs - 1.0))
            .then(|| (rate, self.runs.into_iter().map(from_first).collect()))
    }
}
