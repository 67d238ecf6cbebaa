//! What the sidecars of a run say about it.

use std::path::{Path, PathBuf};

use epicycle_data::Result;
use jiff::SignedDuration;
use jiff::civil::DateTime;
use serde_json::Value;

use super::name::Name;
use crate::file::{fault, file_name};
use crate::recording::Annotation;
use crate::text::moment::Moment;
use crate::text::{Sheet, is_missing, read_text};

/// All empty for a file that is not named as BIDS names a run.
#[derive(Debug, Default)]
pub(crate) struct Sidecars {
    /// When its first sample was taken.
    pub(crate) start: Option<DateTime>,
    pub(crate) channels: Vec<BidsChannel>,
    /// Timed from its first sample; none without an `events.tsv`.
    pub(crate) events: Option<Vec<Annotation>>,
    pub(crate) mains_hz: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct BidsChannel {
    pub(crate) name: String,
    /// In capitals, such as `SEEG` or `ECG`; empty if not given.
    pub(crate) kind: String,
    /// Empty if not given.
    pub(crate) unit: String,
    pub(crate) bad: bool,
}

/// The sidecars that say how to read a run, in a fixed order. It reads no file.
pub(crate) fn bids_sidecars(recording: &Path) -> Vec<PathBuf> {
    let Some(name) = Name::of_run(recording) else {
        return Vec::new();
    };
    let tables = ["scans.tsv", "channels.tsv", "events.tsv"]
        .into_iter()
        .filter_map(|ending| name.sidecar(ending));
    tables
        .chain(name.sidecars(&format!("{}.json", name.suffix)))
        .collect()
}

/// Parses the sidecars of a run. Opening a recording reads tables nowhere else, unless
/// the recording itself is text. Cache keys hold the result's `Debug` text in place of
/// this code, so every field must appear in that text.
pub(crate) fn read_sidecars(recording: &Path) -> Result<Sidecars> {
    let Some(name) = Name::of_run(recording) else {
        return Ok(Sidecars::default());
    };
    let table = |ending| {
        name.sidecar(ending)
            .map(|path| Sheet::read(&path))
            .transpose()
    };
    Ok(Sidecars {
        start: scan_start(&name)?,
        channels: table("channels.tsv")?.map_or(Ok(Vec::new()), |sheet| channels(&sheet))?,
        events: table("events.tsv")?
            .map(|sheet| events(&sheet))
            .transpose()?,
        mains_hz: mains_hz(&name)?,
    })
}

/// The `acq_time` of the run that has the entities of `name`.
pub(crate) fn scan_start(name: &Name) -> Result<Option<DateTime>> {
    let Some(path) = name.sidecar("scans.tsv") else {
        return Ok(None);
    };
    let sheet = Sheet::read(&path)?;
    let (Some(files), Some(times)) = (sheet.called(&["filename"]), sheet.called(&["acqtime"]))
    else {
        return Ok(None);
    };
    let is_own = |&row: &usize| {
        let listed = Name::of_run(Path::new(&sheet.cell(row, files).replace('\\', "/")));
        listed.is_some_and(|listed| {
            listed.entities == name.entities
                && (name.suffix == "events" || listed.suffix == name.suffix)
        })
    };
    let Some(row) = (0..sheet.rows())
        .find(is_own)
        .filter(|&row| !is_missing(sheet.cell(row, times)))
    else {
        return Ok(None);
    };
    let moment = |row: usize| Moment::parse(sheet.cell(row, times));
    let start = moment(row).and_then(|own| {
        // Where the clocks change during a recording, all its runs go by the first one's.
        let first_zone_s = (0..sheet.rows()).find_map(|row| moment(row)?.zone_s);
        let shift_s = own
            .zone_s
            .zip(first_zone_s)
            .map_or(0, |(own, first)| first - own);
        let since = SignedDuration::try_from_secs_f64(own.clock_s? + f64::from(shift_s)).ok()?;
        DateTime::from(own.day?.date(None)?).checked_add(since).ok()
    });
    start.map(Some).ok_or_else(|| {
        sheet
            .at(row, times, "this is not a date and time")
            .hint("write it as YYYY-MM-DDThh:mm:ss, or as `n/a`")
    })
}

pub(super) fn mains_hz(name: &Name) -> Result<Option<f64>> {
    for path in name.sidecars(&format!("{}.json", name.suffix)) {
        if let Some(value) = json(&path)?.get("PowerLineFrequency") {
            return Ok(value
                .as_f64()
                .or_else(|| value.as_str()?.parse().ok())
                .filter(|&hz| hz > 0.0));
        }
    }
    Ok(None)
}

/// From a `coordsystem.json`; none for pixels.
pub(crate) fn millimetres_per_unit(path: &Path) -> Result<Option<f64>> {
    let system = json(path)?;
    let unit = ["iEEGCoordinateUnits", "EEGCoordinateUnits"]
        .iter()
        .find_map(|key| system.get(key)?.as_str());
    Ok(match unit {
        Some("m") => Some(1000.0),
        Some("cm") => Some(10.0),
        Some("pixels") => None,
        _ => Some(1.0),
    })
}

fn json(path: &Path) -> Result<Value> {
    // Python writes NaN, which JSON lacks.
    serde_json::from_str(&read_text(path)?.replace(": NaN", ": null")).map_err(|error| {
        fault(path, format!("it is not JSON: {error}"))
            .hint("correct it; the BIDS validator shows what is wrong")
    })
}

fn text(sheet: &Sheet, row: usize, column: Option<usize>) -> &str {
    column
        .map(|c| sheet.cell(row, c))
        .filter(|cell| !cell.eq_ignore_ascii_case("n/a"))
        .unwrap_or_default()
}

fn required(sheet: &Sheet, heading: &str) -> Result<usize> {
    sheet.called(&[heading]).ok_or_else(|| {
        sheet
            .fault(format!("it has no column `{heading}`"))
            .hint(format!(
                "BIDS requires one; correct {}, or remove it",
                file_name(sheet.path())
            ))
    })
}

fn channels(sheet: &Sheet) -> Result<Vec<BidsChannel>> {
    let name = required(sheet, "name")?;
    let [kind, unit, status] = ["type", "units", "status"].map(|heading| sheet.called(&[heading]));
    let channel = |row| BidsChannel {
        name: sheet.cell(row, name).into(),
        kind: text(sheet, row, kind).to_uppercase(),
        unit: text(sheet, row, unit).into(),
        bad: text(sheet, row, status).eq_ignore_ascii_case("bad"),
    };
    Ok((0..sheet.rows()).map(channel).collect())
}

fn events(sheet: &Sheet) -> Result<Vec<Annotation>> {
    let onsets = sheet.numbers(required(sheet, "onset")?)?;
    let durations = sheet
        .called(&["duration"])
        .map(|c| sheet.numbers(c))
        .transpose()?;
    let labels = sheet.called(&["trialtype", "eventtype", "value"]);
    let event = |row: usize| Annotation {
        onset_s: onsets[row],
        duration_s: durations
            .as_ref()
            .map_or(0.0, |durations| durations[row].max(0.0)),
        label: text(sheet, row, labels).into(),
    };
    let mut events: Vec<Annotation> = (0..sheet.rows())
        .map(event)
        .filter(|event| (event.onset_s + event.duration_s).is_finite())
        .collect();
    events.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    Ok(events)
}
