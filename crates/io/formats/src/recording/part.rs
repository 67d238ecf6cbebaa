//! What a format must provide for one file of a recording.

use std::ops::Range;
use std::path::{Path, PathBuf};

use epicycle_data::{Origin, Result};
use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, date};

use super::annotations::Annotation;
use super::channel::ChannelKind;
use super::runs::Run;
use crate::names::kept_apart;

/// One file, as its header describes it.
pub(crate) struct Part {
    pub(crate) path: PathBuf,
    pub(crate) format: String,
    pub(crate) signals: Vec<Signal>,
    pub(crate) start: Option<Start>,
    /// The time of its first sample, if it has an axis of times.
    pub(crate) first_s: Option<f64>,
    /// Its unbroken stretches, in order; none if it holds no samples.
    pub(crate) runs: Vec<Run>,
    pub(crate) source: Box<dyn Source>,
    pub(crate) annotations: Annotations,
    /// Those of its BIDS table of events, if it has one.
    pub(crate) events: Option<Vec<Annotation>>,
    /// By its BIDS sidecar.
    pub(crate) mains_hz: Option<f64>,
    /// They lack the file's name, so that equal ones can be counted.
    pub(crate) warnings: Vec<String>,
}

/// What is marked in a file, timed from its first sample. Finding it may take a pass over the file.
pub(crate) type Annotations = Box<dyn Fn() -> Result<Vec<Annotation>> + Send + Sync>;

/// Decodes one file's samples. It holds no open file.
pub(crate) trait Source: Send + Sync {
    /// Opens the file to read `picks`: at least one, and all of one rate.
    fn decoder<'a>(&'a self, picks: &'a [Pick]) -> Result<Box<dyn Decoder + 'a>>;

    /// What decides `samples` of `picks`, apart from the picks themselves.
    fn origin(&self, picks: &[Pick], samples: Range<u64>) -> Origin;
}

pub(crate) trait Decoder {
    /// Fills a row for each pick from sample `start` of the file on. The rows
    /// are of one length, not zero, and end within one [`Run`].
    fn read(&mut self, start: u64, rows: &mut [&mut [f32]]) -> Result<()>;
}

/// One channel of a file.
pub(crate) struct Signal {
    pub(crate) name: String,
    /// Whether its label came earlier in the file too.
    pub(crate) repeated: bool,
    pub(crate) kind: ChannelKind,
    pub(crate) unit: String,
    /// How many `unit`s a decoded number stands for.
    pub(crate) gain: f64,
    pub(crate) bad: bool,
    pub(crate) rate: f64,
    /// Samples in each of the frames that [`Run`]s count.
    pub(crate) per_frame: u64,
}

/// A signal in use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pick {
    /// Its index in the file.
    pub(crate) signal: usize,
    /// Its index in the recording.
    pub(crate) row: usize,
    /// The factor to µV, or to the unit in which it is stored if that is unknown.
    pub(crate) scale: f64,
}

/// When a file's first sample was taken.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    /// Days since 1970. It can identify a patient, so no message shows it.
    pub(crate) day: Option<i64>,
    pub(crate) clock_s: f64,
    /// False for the midnight that anonymisers write.
    pub(crate) clock_known: bool,
    /// Whether the date is one that anonymisers write.
    pub(crate) blanked: bool,
    /// Whether the format cuts the time to whole seconds.
    pub(crate) whole_seconds: bool,
}

impl Part {
    /// A file with no start time and no annotations.
    pub(crate) fn new(
        path: &Path,
        format: &str,
        signals: Vec<Signal>,
        runs: Vec<Run>,
        source: Box<dyn Source>,
    ) -> Self {
        Self {
            path: path.into(),
            format: format.into(),
            signals,
            start: None,
            first_s: None,
            runs,
            source,
            annotations: Box::new(|| Ok(Vec::new())),
            events: None,
            mains_hz: None,
            warnings: Vec::new(),
        }
    }

    pub(crate) fn annotated(self, annotations: Vec<Annotation>) -> Self {
        Self {
            annotations: Box::new(move || Ok(annotations.clone())),
            ..self
        }
    }

    /// The time from its first sample to the end of its last.
    pub(crate) fn length_s(&self) -> f64 {
        let signal = self.signals.iter().find(|signal| signal.kind.has_samples());
        self.runs.last().zip(signal).map_or(0.0, |(run, signal)| {
            run.offset_s + (run.len() * signal.per_frame) as f64 / signal.rate
        })
    }
}

impl Start {
    const EPOCH: Date = date(1970, 1, 1);

    /// A start that is exact.
    pub(crate) fn at(moment: DateTime) -> Self {
        let midnight = DateTime::from(moment.date());
        Self {
            day: Some(Self::day_of(moment.date())),
            clock_s: moment.duration_since(midnight).as_secs_f64(),
            clock_known: true,
            blanked: false,
            whole_seconds: false,
        }
    }

    pub(crate) fn day_of(date: Date) -> i64 {
        date.duration_since(Self::EPOCH).as_hours() / 24
    }

    pub(crate) fn date_time(self) -> Option<DateTime> {
        Self::on(self.day, Some(self.clock_s))
    }

    pub(crate) fn on(day: Option<i64>, clock_s: Option<f64>) -> Option<DateTime> {
        let days = SignedDuration::from_hours(24 * day?);
        let since = days.checked_add(SignedDuration::try_from_secs_f64(clock_s?).ok()?)?;
        DateTime::from(Self::EPOCH).checked_add(since).ok()
    }
}

impl Signal {
    /// Signals from their labels, units, rates and samples per frame.
    pub(crate) fn all(
        described: impl IntoIterator<Item = (String, String, f64, u64)>,
    ) -> Vec<Self> {
        let signal =
            |(i, (label, unit, rate, per_frame)): (usize, (String, String, f64, u64))| Self {
                kind: ChannelKind::of(&label, &unit),
                name: if label.is_empty() {
                    format!("ch{}", i + 1)
                } else {
                    label
                },
                repeated: false,
                unit,
                gain: 1.0,
                bad: false,
                rate,
                per_frame,
            };
        let mut signals: Vec<Self> = described.into_iter().enumerate().map(signal).collect();
        let labels: Vec<String> = signals.iter().map(|signal| signal.name.clone()).collect();
        for (signal, name) in signals.iter_mut().zip(kept_apart(&labels)) {
            signal.repeated = signal.name != name;
            signal.name = name;
        }
        signals
    }

    /// Takes the type that a file or table states. Converters call every
    /// channel EEG, or ECoG, so that does not overrule a plain label.
    pub(crate) fn state_type(&mut self, stated: &str) {
        let Some(kind) = ChannelKind::called(stated).filter(|_| self.kind.has_samples()) else {
            return;
        };
        let plain = self.kind == ChannelKind::Ecg
            || ["status", "trigger"]
                .iter()
                .any(|name| name.eq_ignore_ascii_case(&self.name));
        if kind != ChannelKind::Eeg && !(kind.is_brain() && plain) {
            self.kind = kind;
        }
    }
}
