//! FieldTrip's raw data: a struct with a channels × samples matrix for each
//! trial, an axis of times for each, and the labels of the channels.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Origin, Result};

use super::file::Mat;
use super::node::Node;
use crate::matrix::RecentIndexes;
use crate::recording::{
    Break, Clock, Decoder, Part, Pick, Run, Signal, Source, TimeAlong, plausible_rate, tidy_rate,
    warn_once,
};

/// What marks a struct as FieldTrip's.
pub(super) const FIELDS: [&str; 2] = ["trial", "label"];

/// The trials that hold samples, counted on from one to the next.
struct Trials(Vec<Trial>);

struct Trial {
    /// Its place in the file's list.
    index: usize,
    samples: Range<u64>,
    source: Box<dyn Source>,
    /// Its axis of times, with the first and last of them.
    times: Option<(Node, [f64; 2])>,
}

pub(super) fn open(
    mat: &mut Mat,
    node: &Node,
    given: Option<f64>,
    indexes: &Arc<RecentIndexes>,
) -> Result<Part> {
    let [trial, label, time, rate, places, header] = mat.fields(
        node,
        ["trial", "label", "time", "fsample", "sampleinfo", "hdr"],
    )?;
    let (trial, label) = trial.zip(label).ok_or_else(|| mat.damaged(node))?;
    let labels = mat.strings(&label)?;
    let mut warnings = Vec::new();
    let mut trials = trials(mat, &trial, labels.len(), indexes, &mut warnings)?;
    if let Some(time) = time.filter(|time| time.is_cell() && time.len() == trial.len()) {
        add_times(mat, &time, &mut trials)?;
    }
    let measured = trials.first().and_then(|trial| {
        let (axis, [first, last]) = trial.times.as_ref()?;
        Some(tidy_rate((axis.len() - 1) as f64 / (last - first)))
    });
    let rate = mat
        .scalar(rate.as_ref())?
        .or(given)
        .or(measured)
        .filter(|&rate| plausible_rate(rate));
    let rate = rate.ok_or_else(|| {
        mat.fault("the sampling rate is unknown")
            .hint("set `rate` in Hz, or save it as `fsample`")
    })?;
    let runs = match starts_s(mat, places, &trials, rate)? {
        Some(starts_s) => placed(mat, &trials, &starts_s, rate, &mut warnings)?,
        None => {
            warnings.push(format!("its {} trials are laid end to end, as neither `sampleinfo` nor `time` says when they were recorded", trials.len()));
            let cuts = trials.iter().map(|trial| Break {
                sample: trial.samples.start,
                lost_s: None,
            });
            Run::broken(
                trials.last().map_or(0, |trial| trial.samples.end),
                rate,
                cuts.collect(),
                &mut warnings,
            )
        }
    };
    let signals = signals(mat, labels, header, rate)?;
    mat.verify()?;
    let first_s = trials
        .first()
        .and_then(|trial| Some(trial.times.as_ref()?.1[0]));
    // A node may hold its file open.
    trials.iter_mut().for_each(|trial| trial.times = None);
    let part = Part::new(
        &mat.input.path,
        &format!("FieldTrip, {}", mat.format()),
        signals,
        runs,
        Box::new(Trials(trials)),
    );
    Ok(Part {
        first_s,
        warnings,
        ..part
    })
}

fn trials(
    mat: &mut Mat,
    list: &Node,
    channels: usize,
    indexes: &Arc<RecentIndexes>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Trial>> {
    if !list.is_cell() {
        return Err(mat
            .fault(format!("{} is not a cell array of trials", list.summary()))
            .hint(
                "save raw data, as `ft_preprocessing` gives it; or name a matrix in `variable`",
            ));
    }
    let (mut children, mut trials, mut end) = (mat.children(list)?, Vec::new(), 0);
    for index in 0..list.len() {
        let node = mat.next(&mut children)?.ok_or_else(|| mat.damaged(list))?;
        mat.check_matrix(&node)?;
        let shape = node.as_signal(TimeAlong::Columns);
        if shape.samples == 0 {
            continue;
        } else if shape.channels != channels as u64 {
            return Err(mat
                .fault(format!(
                    "{} does not have a row for each of the {channels} labels",
                    node.summary()
                ))
                .hint("save each trial as channels × samples"));
        }
        let source = mat.source(&node, shape, indexes, warnings)?;
        trials.push(Trial {
            index,
            samples: end..end + shape.samples,
            source,
            times: None,
        });
        end += shape.samples;
    }
    Ok(trials)
}

fn add_times(mat: &mut Mat, list: &Node, trials: &mut [Trial]) -> Result<()> {
    let (mut children, mut next) = (mat.children(list)?, 0);
    for trial in trials {
        mat.skip(&mut children, trial.index - next)?;
        next = trial.index + 1;
        let fits = |axis: &Node| {
            axis.is_matrix() && axis.len() as u64 == trial.samples.end - trial.samples.start
        };
        if let Some(axis) = mat.next(&mut children)?.filter(fits) {
            let ends = mat.ends(&axis)?;
            trial.times = ends
                .iter()
                .all(|time_s| time_s.abs() < 1e12)
                .then_some((axis, ends));
        }
    }
    Ok(())
}

/// When each trial starts: by `sampleinfo`, or by times that go on from trial to trial.
fn starts_s(
    mat: &mut Mat,
    places: Option<Node>,
    trials: &[Trial],
    rate: f64,
) -> Result<Option<Vec<f64>>> {
    if trials.len() < 2 {
        return Ok(Some(vec![0.0]));
    }
    let places = places.filter(|node| node.is_matrix() && node.shape[1] == 2);
    let places = places.map(|node| mat.matrix(&node)).transpose()?;
    // Resampling leaves `sampleinfo` counting the old samples.
    let by_sample = |trial: &Trial| {
        let (&first, &last) = places.as_ref().and_then(|places| {
            places
                .get((trial.index, 0))
                .zip(places.get((trial.index, 1)))
        })?;
        (last - first + 1.0 == (trial.samples.end - trial.samples.start) as f64)
            .then_some(first / rate)
    };
    let by_sample: Option<Vec<f64>> = trials.iter().map(by_sample).collect();
    let by_time = || {
        let ends: Vec<[f64; 2]> = trials
            .iter()
            .map(|trial| Some(trial.times.as_ref()?.1))
            .collect::<Option<_>>()?;
        ends.windows(2)
            .all(|pair| pair[1][0] > pair[0][1])
            .then(|| ends.iter().map(|ends| ends[0]).collect())
    };
    Ok(by_sample
        .filter(|starts| starts.is_sorted_by(|a, b| a < b))
        .or_else(by_time))
}

/// Where trials overlap, the earlier one wins.
fn placed(
    mat: &mut Mat,
    trials: &[Trial],
    starts_s: &[f64],
    rate: f64,
    warnings: &mut Vec<String>,
) -> Result<Vec<Run>> {
    let (mut runs, mut end_s, mut overlap) = (Vec::new(), 0.0, false);
    for (trial, start_s) in trials.iter().zip(starts_s) {
        for run in runs_within(mat, trial, rate, warnings)? {
            let offset_s = start_s - starts_s[0] + run.offset_s;
            let repeated = (((end_s - offset_s) * rate).round() as u64).min(run.len());
            overlap |= repeated > 0;
            if repeated < run.len() {
                let frames = trial.samples.start + run.frames.start + repeated
                    ..trial.samples.start + run.frames.end;
                runs.push(Run {
                    offset_s: offset_s + repeated as f64 / rate,
                    frames,
                });
                end_s = offset_s + run.len() as f64 / rate;
            }
        }
    }
    if overlap {
        warnings
            .push("its trials overlap, and samples that repeat earlier ones are dropped".into());
    }
    Ok(runs)
}

/// A trial's times are read whole only if their span shows that they jump.
fn runs_within(
    mat: &mut Mat,
    trial: &Trial,
    rate: f64,
    warnings: &mut Vec<String>,
) -> Result<Vec<Run>> {
    let len = trial.samples.end - trial.samples.start;
    let jumps = |(_, [first, last]): &&(Node, [f64; 2])| {
        // Times may be single precision.
        len > 1 && ((last - first) * rate - (len - 1) as f64).abs() > 0.5 + 2e-7 * last.abs() * rate
    };
    if let Some((axis, _)) = trial.times.as_ref().filter(jumps) {
        let times = mat.values(axis, false)?;
        let mut clock = Clock::new(&times[..times.len().min(1000)]);
        let even = times.iter().all(|&time_s| clock.push(time_s));
        match clock
            .finish(Some(rate))
            .filter(|(own, _)| even && *own == rate)
        {
            Some((_, runs)) => return Ok(runs),
            None => {
                let warning =
                    format!("its `time` does not fit its rate of {rate} Hz, and is not used");
                warn_once(warnings, warning);
            }
        }
    }
    Ok(Run::whole(len))
}

/// The header of the original file gives types and units, if it was kept.
fn signals(
    mat: &mut Mat,
    labels: Vec<String>,
    header: Option<Node>,
    rate: f64,
) -> Result<Vec<Signal>> {
    let fields = match header {
        Some(header) => mat.fields(&header, ["label", "chantype", "chanunit"])?,
        None => [None, None, None],
    };
    let [known, types, units] = fields.map(|node| {
        node.and_then(|node| mat.strings(&node).ok())
            .unwrap_or_default()
    });
    let stated = |list: &[String], label: &String| {
        let found = known
            .iter()
            .position(|name| name == label)
            .and_then(|i| list.get(i));
        found
            .filter(|text| *text != "unknown")
            .cloned()
            .unwrap_or_default()
    };
    let mut signals = Signal::all(
        labels
            .iter()
            .map(|label| (label.clone(), stated(&units, label), rate, 1)),
    );
    for (signal, label) in signals.iter_mut().zip(&labels) {
        signal.state_type(&stated(&types, label));
    }
    Ok(signals)
}

impl Trials {
    fn at(&self, sample: u64) -> &Trial {
        &self.0[self.0.partition_point(|trial| trial.samples.end <= sample)]
    }
}

impl Source for Trials {
    fn decoder<'a>(&'a self, picks: &'a [Pick]) -> Result<Box<dyn Decoder + 'a>> {
        Ok(Box::new(Open {
            trials: self,
            picks,
            open: None,
        }))
    }

    fn origin(&self, picks: &[Pick], samples: Range<u64>) -> Origin {
        let trial = self.at(samples.start);
        let first = trial.samples.start;
        let origin = trial
            .source
            .origin(picks, samples.start - first..samples.end - first);
        Origin {
            facts: format!("trial from {first}: {}", origin.facts),
            ..origin
        }
    }
}

struct Open<'a> {
    trials: &'a Trials,
    picks: &'a [Pick],
    open: Option<(usize, Box<dyn Decoder + 'a>)>,
}

impl Decoder for Open<'_> {
    fn read(&mut self, start: u64, rows: &mut [&mut [f32]]) -> Result<()> {
        let trial = self.trials.at(start);
        let decoder = match self.open.take() {
            Some((index, decoder)) if index == trial.index => decoder,
            _ => trial.source.decoder(self.picks)?,
        };
        self.open
            .insert((trial.index, decoder))
            .1
            .read(start - trial.samples.start, rows)
    }
}
