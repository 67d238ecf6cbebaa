//! Where files, dates and clock times lie on a recording's timeline.

use std::ops::Range;
use std::path::{Path, PathBuf};

use epicycle_data::{DAY_S, Error, Result};
use jiff::civil::{Date, DateTime};

use crate::file::{fault, file_name};
use crate::open::{Opened, PlacedFile};
use crate::tables::bids::Name;

/// Headers round their starts to the second, and so do tables.
const SLACK_S: f64 = 1.5;

#[derive(Default)]
pub(super) struct Timeline {
    /// The date, if known, and the time of day at 0 s.
    pub(super) zero: Option<(Option<Date>, f64)>,
    /// The recorded stretches; none without a recording.
    pub(super) segments: Vec<Range<f64>>,
    pub(super) files: Vec<File>,
    /// Why the recording is of no help.
    pub(super) unreadable: Option<Error>,
}

pub(super) struct File {
    path: PathBuf,
    pub(super) span: Range<f64>,
    /// By its own header.
    pub(super) start: Option<DateTime>,
    events: Option<PathBuf>,
}

impl Timeline {
    pub(super) fn of(recording: Option<&Result<Opened>>) -> Self {
        let opened = match recording {
            Some(Ok(opened)) => opened,
            Some(Err(error)) => {
                return Self {
                    unreadable: Some(error.clone()),
                    ..Self::default()
                };
            }
            None => return Self::default(),
        };
        let layout = opened.recording.layout();
        let seconds = |sample: u64| sample as f64 / layout.rate;
        let file = |file: &PlacedFile| File {
            path: file.path.clone(),
            span: file.start_s..file.end_s,
            start: file.start,
            events: Name::of_run(&file.path)
                .and_then(|name| name.sidecar("events.tsv")?.canonicalize().ok()),
        };
        Self {
            zero: layout
                .clock_s
                .map(|clock_s| (opened.start.map(DateTime::date), clock_s)),
            segments: layout
                .segments
                .iter()
                .map(|s| seconds(s.start)..seconds(s.end))
                .collect(),
            files: opened.files.iter().map(file).collect(),
            unreadable: None,
        }
    }

    /// Without a recording, files that all have starts of their own count from the earliest.
    pub(super) fn of_starts(paths: &[PathBuf], starts: &[Option<DateTime>]) -> Self {
        let known: std::collections::BTreeSet<DateTime> =
            starts.iter().flatten().copied().collect();
        let Some(&first) = known.first().filter(|_| known.len() == paths.len()) else {
            return Self::default();
        };
        let file = |(path, start): (&PathBuf, &DateTime)| File {
            path: path.clone(),
            span: start.duration_since(first).as_secs_f64()..f64::INFINITY,
            start: Some(*start),
            events: path.canonicalize().ok(),
        };
        Self {
            zero: Some((Some(first.date()), clock_of(first))),
            files: paths
                .iter()
                .zip(starts.iter().flatten())
                .map(file)
                .collect(),
            ..Self::default()
        }
    }

    pub(super) fn end_s(&self) -> Option<f64> {
        self.segments.last().map(|segment| segment.end)
    }

    /// The files of the recording that a file of events belongs to: by BIDS's
    /// rules, or because it has the name of one, perhaps with more after it.
    pub(super) fn owners(&self, path: &Path) -> Vec<&File> {
        let whole = path.canonicalize().ok();
        let entities = |path| Name::of(path).map(|name| name.entities);
        let by = |belongs: &dyn Fn(&File) -> bool| {
            self.files
                .iter()
                .filter(|file| belongs(file))
                .collect::<Vec<_>>()
        };
        let own = stem(path);
        let leads = |file: &File| {
            own.strip_prefix(&stem(&file.path)).is_some_and(|rest| {
                rest.starts_with(['_', '-', '.', ' '])
                    && !rest[1..].starts_with(|c: char| c.is_ascii_digit())
            })
        };
        let beside = |file: &File| file.path.parent() == path.parent();
        let certain: [&dyn Fn(&File) -> bool; 2] = [&|file| file.path == path, &|file| {
            file.events.is_some() && file.events == whole
        }];
        let likely: [&dyn Fn(&File) -> bool; 5] = [
            &|file| stem(&file.path) == own && beside(file),
            &|file| stem(&file.path) == own,
            &|file| leads(file) && beside(file),
            &leads,
            &|file| {
                entities(path).is_some_and(|own| {
                    Name::of(&file.path).is_some_and(|name| name.entities == own)
                })
            },
        ];
        let found = certain.into_iter().map(by).find(|files| !files.is_empty());
        found
            .or_else(|| likely.into_iter().map(by).find(|files| files.len() == 1))
            .unwrap_or_default()
    }

    /// The file that a cell names, with or without its folder and extension.
    pub(super) fn file_called(&self, name: &str) -> Option<&File> {
        let name = name
            .rsplit(['/', '\\'])
            .next()
            .unwrap_or_default()
            .to_lowercase();
        let mut found = self.files.iter().filter(|file| {
            file_name(&file.path).to_lowercase() == name || stem(&file.path) == name
        });
        found.next().filter(|_| found.next().is_none())
    }

    /// Checks that the seconds in a file that belongs to no file of the recording
    /// can count from 0 s. `of_one` says that they count from some file's start.
    pub(super) fn check_origin(&self, path: &Path, of_one: bool, all: &[PathBuf]) -> Result<()> {
        let several = all.len() > 1;
        // Beside the events of the recording's one file, these are another's.
        let is_foreign = |only: &File| {
            Name::of_run(&only.path).is_some() && of_one && Name::of(path).is_some()
                || all.iter().any(|other| !self.owners(other).is_empty())
        };
        let is_only = matches!(&self.files[..], [only] if !is_foreign(only));
        match &self.unreadable {
            Some(error) if of_one || several => Err(error.clone()),
            _ if is_only || !several && (!of_one || self.files.is_empty()) => Ok(()),
            _ => Err(fault(path, "it is not clear which file of the recording its times count from")
                .hint("give the subject a `recording` that includes that file, and name the two alike, as `night2.edf` and `night2_seizures.csv`")),
        }
    }

    /// Every time within the recording, or within one of its files, at which the
    /// clock showed `clock_s`, on `date` if there is one.
    pub(super) fn moments(
        &self,
        date: Option<Date>,
        clock_s: f64,
        file: Option<&File>,
    ) -> Vec<f64> {
        let mut found = Vec::new();
        for (late_s, span) in self.frames(file) {
            let Some(first_s) = self.after_zero(date, clock_s).map(|time_s| time_s - late_s) else {
                continue;
            };
            let (step_s, first_s) = match date {
                Some(_) => (f64::INFINITY, first_s),
                None => (
                    DAY_S,
                    first_s + ((span.start - SLACK_S - first_s) / DAY_S).ceil() * DAY_S,
                ),
            };
            let times = [first_s, first_s + step_s].into_iter();
            found.extend(
                times
                    .filter(|time_s| (span.start - SLACK_S..span.end).contains(time_s))
                    .map(|time_s| time_s.max(span.start)),
            );
        }
        found
    }

    /// The time from 0 s, on its first day if there is no date.
    pub(super) fn after_zero(&self, date: Option<Date>, clock_s: f64) -> Option<f64> {
        let (first, zero_s) = self.zero?;
        let days_s = date.map_or(Some(0.0), |date| {
            Some(date.duration_since(first?).as_secs_f64())
        })?;
        Some(days_s + (clock_s - zero_s))
    }

    /// Whether the files lie where their own clocks put them. If `spacing` has
    /// moved them, each keeps its own clock.
    pub(super) fn is_one_clock(&self) -> bool {
        self.files
            .iter()
            .all(|file| self.late_s(file).abs() <= SLACK_S)
    }

    /// Stretches of the timeline, each with how far its clock is ahead of that at 0 s.
    fn frames(&self, file: Option<&File>) -> Vec<(f64, Range<f64>)> {
        let one = self.is_one_clock();
        let frame = |file: &File| (if one { 0.0 } else { self.late_s(file) }, file.span.clone());
        match file {
            Some(file) => vec![frame(file)],
            None if one => vec![(0.0, 0.0..self.end_s().unwrap_or(f64::INFINITY))],
            None => self.files.iter().map(frame).collect(),
        }
    }

    fn late_s(&self, file: &File) -> f64 {
        // A `start` that overrides the first header says that the headers are wrong.
        let first = self.files[0].start.filter(|&first| {
            self.zero
                .is_some_and(|(_, zero_s)| (clock_of(first) - zero_s).abs() <= SLACK_S)
        });
        let since = file
            .start
            .zip(first)
            .map(|(own, first)| own.duration_since(first).as_secs_f64());
        since.map_or(0.0, |since_s| {
            since_s - (file.span.start - self.files[0].span.start)
        })
    }
}

pub(super) fn clock_of(time: DateTime) -> f64 {
    time.duration_since(time.date().into()).as_secs_f64()
}

fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
