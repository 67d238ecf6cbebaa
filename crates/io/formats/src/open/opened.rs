//! A recording that has been opened, and the steps that open it.

use std::path::PathBuf;
use std::sync::Arc;

use epicycle_data::{DAY_S, Error, Layout, Recording, Result};
use jiff::civil::DateTime;

use super::artefacts::ARTEFACTS;
use super::dispatch::{common_format, open_as};
use super::place::PlacedFile;
use super::timeline::Timeline;
use super::{artefacts, files, place, select, sidecars, timeline};
use crate::file::fault;
use crate::recording::{
    Annotation, Annotations, ChannelInfo, Part, Pick, RecordingOptions, Start, Warnings,
    check_options,
};
use crate::swec_names::{Info, check_one_subject};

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
    pub(super) annotations: Arc<[Annotations]>,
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
    check_options(options)?;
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

fn open_parts(files: &[PathBuf], options: &RecordingOptions) -> Result<(Vec<Part>, Info)> {
    let (files, infos) = files::heads(files);
    let Some(first) = files.first() else {
        return Err(match infos.first() {
            Some(info) => fault(info, "this lists seizures but holds no signal")
                .hint("the signal is in the hourly files, named like ID01_1h.mat"),
            None => Error::new("the recording has no files").hint("check its path or pattern"),
        });
    };
    check_one_subject(files.iter().chain(&infos))?;
    let kind = common_format(first, &files[1..])?;
    open_as(kind, &files, infos.first(), options)
}
