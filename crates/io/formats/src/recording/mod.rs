//! Opening one file or many as a recording.
//!
//! A format turns a file into a [`Part`]. Everything after that is shared:
//! choosing channels, placing parts on a timeline, and reading across them.

mod annotations;
mod artefacts;
mod channel;
mod choose;
mod files;
mod part;
mod place;
mod runs;
mod select;
mod sidecars;
mod timeline;
mod warnings;

use std::path::PathBuf;
use std::sync::Arc;

use epicycle_data::{DAY_S, Error, Layout, Recording, Result};
use jiff::civil::{Date, DateTime};

pub use annotations::{Annotated, Annotation, read_annotations};
pub use artefacts::ARTEFACTS;
pub(crate) use channel::microvolts_in;
pub use channel::{ChannelInfo, ChannelKind};
pub use files::recording_files;
pub(crate) use part::{Decoder, Part, Pick, Signal, Source, Start};
pub(crate) use runs::{Break, Clock, Run};
pub(crate) use warnings::warn_once;

use crate::file::fault;
use crate::{FileKind, TimeAlong, brainvision, edf, file_kind, mat, swec, text};
use part::Annotations;
use timeline::Timeline;
use warnings::Warnings;

/// What the files do not say themselves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RecordingOptions {
    /// The matrix or struct in a MAT or HDF5 file, such as `EEG` or `data.trial{1}`.
    pub variable: Option<String>,
    /// Samples per second. In an EDF with several rates, the one to use.
    pub rate: Option<f64>,
    /// The unit (`V`, `mV`, `uV` or `nV`) of channels whose file states none.
    pub unit: Option<String>,
    /// The channels to use, in this order, by name or [`Pattern`](crate::Pattern).
    /// By default, all of `types`.
    pub channels: Option<Vec<String>>,
    /// Channels to leave out, by name or pattern.
    pub drop: Vec<String>,
    /// The types to use. By default, those that record the brain.
    pub types: Option<Vec<ChannelKind>>,
    /// Whether to use channels that a BIDS table marks as bad.
    pub keep_bad: bool,
    /// Patterns for the annotations whose spans become gaps. By default, [`ARTEFACTS`].
    pub artefacts: Option<Vec<String>>,
    /// Which way time runs in a matrix. By default, along its longer side.
    pub time_along: Option<TimeAlong>,
    /// File k starts k times this after the first, whatever its name or header
    /// says. With 0, each file starts where the last one ended.
    pub spacing_s: Option<f64>,
    /// The files are SWEC-ETHZ's: in µV, referenced, and filtered to 0.5–120 Hz.
    pub swec: bool,
    /// The signal is already referenced and filtered.
    pub preprocessed: bool,
    /// Time of day at 0 s, in seconds after midnight. It overrides the header's.
    pub clock_s: Option<f64>,
    /// The date at 0 s. It overrides the header's.
    pub date: Option<Date>,
}

/// A recording, and how its files were read.
#[derive(Clone)]
pub struct Opened {
    /// The samples.
    pub recording: Arc<dyn Recording>,
    /// What was left out, assumed or repaired.
    pub warnings: Vec<String>,
    /// Every channel of the first file, used or not, then any others in use.
    pub channels: Vec<ChannelInfo>,
    /// The first file's format, such as `EDF+D` or `MAT v5`.
    pub format: String,
    /// The date and time at 0 s, where the files give both. The date can
    /// identify a patient: place other times by it, but never show or store it.
    pub start: Option<DateTime>,
    /// The files that hold samples, in time order.
    pub files: Vec<PlacedFile>,
    /// For each of `files`.
    annotations: Arc<[Annotations]>,
}

/// Where a file lies in a recording.
#[derive(Clone, Debug, PartialEq)]
pub struct PlacedFile {
    /// The file, as it was given.
    pub path: PathBuf,
    /// The time of its first sample on the recording's timeline.
    pub start_s: f64,
    /// The time at which its last sample ends.
    pub end_s: f64,
    /// When it starts, by its header or a table of scans.
    pub start: Option<DateTime>,
}

impl Opened {
    /// The annotations of all files, on the recording's timeline, in time order.
    /// A BIDS table of events takes the place of its file's own.
    pub fn annotations(&self) -> Result<Vec<Annotation>> {
        let mut all = Vec::new();
        for (annotations, file) in self.annotations.iter().zip(&self.files) {
            all.extend(annotations()?.into_iter().map(|a| a.later(file.start_s)));
        }
        all.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
        Ok(all)
    }
}

/// Opens `files`, given in natural name order, as one timeline. Their sidecars
/// are found, and may be among them. No file stays open.
pub fn open_recording(files: &[PathBuf], options: &RecordingOptions) -> Result<Opened> {
    check(options)?;
    let mut warnings = Warnings::default();
    let (mut parts, info) = open_parts(files, options)?;
    for part in &mut parts {
        sidecars::apply(part)?;
        for warning in &part.warnings {
            warnings.about(&part.path, warning);
        }
    }
    let placing = place::arrange(&mut parts, &info, options, &mut warnings)?;
    let selection = select::select(&parts, options, &mut warnings)?;
    if starts_with_a_ramp(&parts[0], &selection.picks[0]) {
        warnings.about(
            &parts[0].path,
            &format!(
                "its first channel rises evenly, as times do; if it is times, set `drop: [{}]`",
                parts[0].signals[0].name
            ),
        );
    }
    let (pieces, files) = place::pieces(&parts, &selection, &placing, &mut warnings)?;
    let usual = ARTEFACTS.map(String::from);
    let patterns = options.artefacts.as_deref().unwrap_or(&usual);
    let (pieces, masks) =
        artefacts::without_artefacts(pieces, &parts, &files, &selection, patterns, &mut warnings)?;
    // Empty files before the first leave it later than 0 s.
    let own = parts[0].start.map(|start| Start {
        clock_s: start.clock_s - files[0].start_s,
        ..start
    });
    let clock_s = options.clock_s.or(own
        .filter(|start| start.clock_known)
        .map(|start| start.clock_s));
    let start = Start::on(
        options
            .date
            .map(Start::day_of)
            .or(own.and_then(|start| start.day)),
        clock_s.or(own.map(|start| start.clock_s)),
    );
    let layout = Layout {
        rate: selection.rate,
        channels: selection.names,
        microvolts: selection.microvolts,
        segments: timeline::segments(&pieces),
        clock_s: clock_s.map(|s| s.rem_euclid(DAY_S)),
        preprocessed: options.preprocessed || options.swec,
        pass_band: options.swec.then_some([0.5, 120.0]),
        mains_hz: sidecars::mains_hz(&parts, &mut warnings),
    };
    let format = parts[0].format.clone();
    let (mut sources, mut annotations) = (Vec::new(), Vec::new());
    for (mut part, picks) in parts.into_iter().zip(selection.picks) {
        if let Some(events) = part.events.take() {
            part = part.annotated(events);
        }
        sources.push((part.source, picks));
        annotations.push(part.annotations);
    }
    Ok(Opened {
        recording: Arc::new(Timeline {
            layout,
            sources,
            pieces,
            masks,
        }),
        warnings: warnings.lines(),
        channels: selection.channels,
        format,
        start,
        files,
        annotations: annotations.into(),
    })
}

/// Outside this range a rate is a mistake, and sample counts could overflow.
pub(crate) fn plausible_rate(rate: f64) -> bool {
    (1e-6..=1e7).contains(&rate)
}

/// 7 samples in 0.07 s are 100 Hz, which plain division misses.
pub(crate) fn tidy_rate(rate: f64) -> f64 {
    if (rate - rate.round()).abs() < 1e-9 * rate {
        rate.round()
    } else {
        rate
    }
}

/// A table, or a matrix with no names, often has its times as the first column.
fn starts_with_a_ramp(part: &Part, picks: &[Pick]) -> bool {
    let (mut values, run) = ([0.0; 16], &part.runs[0]);
    let first = &part.signals[0];
    let may_be = picks[0].signal == 0
        && first.unit.is_empty()
        && (first.name == "ch1" || part.format == "CSV");
    let mut read = || {
        part.source.decoder(&picks[..1])?.read(
            run.frames.start * part.signals[0].per_frame,
            &mut [&mut values],
        )
    };
    if !may_be || part.signals.len() < 2 || run.len() < 16 || read().is_err() {
        return false;
    }
    let step = (values[15] - values[0]) / 15.0;
    values
        .windows(2)
        .all(|pair| (pair[1] - pair[0] - step).abs() < 0.3 * step)
}

fn check(options: &RecordingOptions) -> Result<()> {
    let wrong = |name: &str, value: f64, hint: &str| {
        Err(Error::new(format!("a recording's `{name}` cannot be {value}")).hint(hint))
    };
    if let Some(rate) = options.rate.filter(|&rate| !plausible_rate(rate)) {
        return wrong("rate", rate, "give samples per second, such as 512");
    }
    if let Some(spacing) = options.spacing_s.filter(|s| !(0.0..1e8).contains(s)) {
        return wrong(
            "spacing",
            spacing,
            "give the time from the start of one file to the next",
        );
    }
    if let Some(clock) = options.clock_s.filter(|s| !s.is_finite()) {
        return wrong("clock", clock, "give the time of day of the first sample");
    }
    match &options.unit {
        Some(unit) if microvolts_in(unit).is_none() => {
            Err(Error::new(format!("`{unit}` is not a unit of voltage"))
                .hint("use V, mV, uV or nV, or leave `unit` out if it is unknown"))
        }
        _ => Ok(()),
    }
}

fn open_parts(files: &[PathBuf], options: &RecordingOptions) -> Result<(Vec<Part>, swec::Info)> {
    let (files, infos) = files::heads(files);
    let Some(first) = files.first() else {
        return Err(match infos.first() {
            Some(info) => fault(info, "this lists seizures but holds no signal")
                .hint("the signal is in the hourly files, named like ID01_1h.mat"),
            None => Error::new("the recording has no files").hint("check its path or pattern"),
        });
    };
    swec::check_one_subject(files.iter().chain(&infos))?;
    let info = infos
        .first()
        .map(|path| swec::Info::read(path))
        .transpose()?
        .unwrap_or_default();
    let kind = file_kind(first)?;
    let mut mats = mat::Opener::new(options, info.rate);
    // Rounded times would give each file of text a slightly different rate.
    let mut text_rate = None;
    let open = |path: &PathBuf| match file_kind(path)? {
        other if other != kind => Err(fault(
            path,
            format!("its format is not that of {}", first.display()),
        )
        .hint("narrow the pattern to the files of one recording, such as `*.edf`")),
        FileKind::Edf => edf::open(path),
        FileKind::BrainVision => brainvision::open(path),
        FileKind::Mat => mats.open(path),
        FileKind::Table => text::recording::open(path, options.rate, &mut text_rate),
    };
    Ok((files.iter().map(open).collect::<Result<_>>()?, info))
}
