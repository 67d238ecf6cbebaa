//! Sleep stages over time.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use epicycle_data::{Result, Table};

use super::columns::is_onset;
use super::event::Event;
use super::files::without_sidecars;
use super::labels::description;
use super::listing::Listing;
use super::options::EventOptions;
use super::placing::tidy;
use super::sources::Sources;
use crate::file::fault;
use crate::tables::reader::TableReader;
use crate::text::{Heading, Sheet, is_number};

/// The stages of a hypnogram. `N3` is the AASM's, which does not tell `S3` from `S4`.
pub const STAGES: [&str; 9] = [
    "wake", "REM", "S1", "S2", "S3", "S4", "N3", "movement", "unscored",
];

/// The AASM's epoch.
const EPOCH_S: f64 = 30.0;
/// Headings of columns that hold nothing but stages.
const OF_STAGES: [&str; 8] = [
    "stage",
    "sleepstage",
    "stages",
    "stagehum",
    "hypnogram",
    "hypno",
    "score",
    "sleep",
];
/// Headings of columns that hold other events too.
const OF_EVENTS: [&str; 7] = [
    "trialtype",
    "eventtype",
    "event",
    "annotation",
    "description",
    "label",
    "value",
];

/// What a hypnogram does not say itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HypnogramOptions {
    /// How its times are written.
    pub events: EventOptions,
    /// The length of a scoring epoch.
    pub epoch_s: Option<f64>,
    /// The stage that each of the file's own codes stands for.
    pub codes: BTreeMap<String, String>,
}

/// Whether `name` is one of the usual ways to write a stage.
pub fn is_stage(name: &str) -> bool {
    stage(name).is_some()
}

impl TableReader {
    /// Reads `onset_s`, `duration_s` and `stage`, in time order and with equal
    /// neighbours merged, from tables or annotations.
    pub fn hypnogram(&mut self, files: &[PathBuf], options: &HypnogramOptions) -> Result<Table> {
        let files = &without_sidecars(files);
        let sources = self.sources(files, &options.events)?;
        let mut spans: Vec<(Event, &str)> = Vec::new();
        for (index, path) in files.iter().enumerate() {
            let mut events = match sources.annotations(index)? {
                Some(mut events) => {
                    events.retain(|event| options.names_stage(&event.label));
                    events
                }
                None => self.listed_stages(path, &sources, options)?,
            };
            if events.is_empty() {
                return Err(fault(path, "it holds no sleep stages").hint(CODES));
            }
            if let Some(event) = events.iter().find(|event| !event.onset_s.is_finite()) {
                return Err(event
                    .fault("the onset is missing")
                    .hint("fill it in, or remove the row"));
            }
            events.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
            self.close(&mut events, options);
            for event in events {
                let stage = options
                    .stage(&event.label)
                    .ok_or_else(|| event.fault("this is not a sleep stage").hint(CODES))?;
                spans.push((event, stage));
            }
        }
        spans.sort_by(|a, b| a.0.onset_s.total_cmp(&b.0.onset_s));
        let merged = merged(&spans)?;
        if let Some(end_s) = sources
            .timeline
            .end_s()
            .filter(|&end_s| !spans.is_empty() && merged.iter().all(|span| span.0 >= end_s))
        {
            return Err(spans[0]
                .0
                .fault(format!(
                    "all stages are outside the recording, which ends at {end_s:.0} s"
                ))
                .hint("check that the two belong together, and the recording's `start`"));
        }
        Ok(Table::new()
            .with_numbers("onset_s", merged.iter().map(|span| span.0))
            .with_numbers(
                "duration_s",
                merged.iter().map(|span| tidy(span.1 - span.0)),
            )
            .with_text("stage", merged.iter().map(|span| span.2)))
    }

    fn listed_stages<'a>(
        &mut self,
        path: &'a Path,
        sources: &Sources<'a>,
        options: &HypnogramOptions,
    ) -> Result<Vec<Event<'a>>> {
        let is_known = |heading: &Heading| {
            is_onset(heading) || OF_STAGES[..3].contains(&heading.words.as_str())
        };
        let mut sheet = self.sheet(path, Some(is_known))?;
        if sheet.width() == 1
            && (options.stage(sheet.label(0)).is_some() || is_number(sheet.label(0)))
        {
            sheet.without_header();
            check_codes(&sheet, 0, options)?;
            return self.by_epoch(path, &sheet, 0, sources, options);
        }
        let mut listing = self.own_rows_of(sheet, &options.events)?;
        let Listing { sheet, columns, .. } = &listing;
        let holds_stages =
            |&c: &usize| (0..sheet.rows()).any(|row| options.names_stage(sheet.cell(row, c)));
        let of_events = || {
            OF_EVENTS
                .iter()
                .filter_map(|word| sheet.called(&[word]))
                .find(holds_stages)
        };
        let of_stages = sheet
            .called(&OF_STAGES)
            .or((sheet.width() == 1).then_some(0));
        let column = options
            .events
            .column(sheet, "label")?
            .or(of_stages)
            .or_else(of_events)
            .ok_or_else(|| {
                sheet
                    .fault(format!(
                        "no column gives the sleep stage; the columns are {}",
                        sheet.names()
                    ))
                    .hint("call it `stage`, or name it with `columns: {label: NAME}`")
            })?;
        check_codes(sheet, column, options)?;
        if columns.onset.is_none() {
            return self.by_epoch(path, sheet, column, sources, options);
        }
        if OF_EVENTS.contains(&sheet.heading(column).words.as_str()) && holds_stages(&column) {
            // Beside `W` and `R`, `2` is a stage.
            listing.retain(|sheet, row| {
                !sheet.cell(row, column).is_empty()
                    && options.stage(sheet.cell(row, column)).is_some()
            });
        }
        sources.rows(path, &mut listing, Some(column), true, &mut self.warnings)
    }

    /// A row for each epoch, which a column may number from 0 or 1.
    fn by_epoch<'a>(
        &mut self,
        path: &'a Path,
        sheet: &Sheet,
        column: usize,
        sources: &Sources<'a>,
        options: &HypnogramOptions,
    ) -> Result<Vec<Event<'a>>> {
        let epochs = match sheet.called(&["epoch", "epochnumber", "epochno"]) {
            Some(c) => {
                let numbers = sheet.numbers(c)?;
                let first = if numbers.contains(&0.0) { 0.0 } else { 1.0 };
                numbers.into_iter().map(|number| number - first).collect()
            }
            None => {
                sheet.check_no_blank_line()?;
                (0..sheet.rows()).map(|row| row as f64).collect::<Vec<_>>()
            }
        };
        let epoch_s = options.epoch_s.unwrap_or(EPOCH_S);
        let start_s = match sources.timeline.owners(path)[..] {
            [file] => file.span.start,
            _ => sources
                .timeline
                .check_origin(path, false, sources.paths)
                .map(|()| 0.0)?,
        };
        if options.epoch_s.is_none() {
            let length_s = epochs
                .iter()
                .fold(0.0, |last: f64, epoch| last.max(epoch + 1.0))
                * epoch_s;
            match sources.timeline.end_s() {
                Some(end_s) if start_s + length_s > 1.2 * end_s + epoch_s => {
                    return Err(sheet.fault(format!("in epochs of {epoch_s} s it lasts {length_s} s, but the recording ends at {end_s:.0} s"))
                        .hint("set `epoch` to the time that a row stands for"));
                }
                Some(end_s) if (start_s + length_s - end_s).abs() <= epoch_s => {}
                _ => self.warnings.push(format!(
                    "each row of the hypnogram is taken as {epoch_s} s; set `epoch` if it is not"
                )),
            }
        }
        let event = |(row, epoch): (usize, f64)| Event {
            onset_s: start_s + epoch * epoch_s,
            offset_s: start_s + (epoch + 1.0) * epoch_s,
            label: sheet.cell(row, column).into(),
            path,
            place: sheet.place(row),
            row,
        };
        Ok(epochs.into_iter().enumerate().map(event).collect())
    }

    /// A stage with no duration lasts until the next, and the last one for an epoch.
    fn close(&mut self, events: &mut [Event], options: &HypnogramOptions) {
        let steps = || {
            events
                .windows(2)
                .map(|pair| tidy(pair[1].onset_s - pair[0].onset_s))
        };
        let regular_s = steps()
            .next()
            .filter(|&first| events.len() > 2 && steps().all(|step| step == first));
        let epoch_s = options.epoch_s.or(regular_s).unwrap_or(EPOCH_S);
        for at in 0..events.len() {
            let next_s = events.get(at + 1).map(|next| next.onset_s);
            let event = &mut events[at];
            // A marker lasts for a sample.
            if event.offset_s.is_nan() || (0.0..0.1).contains(&(event.offset_s - event.onset_s)) {
                event.offset_s = next_s.unwrap_or(event.onset_s + epoch_s);
                if next_s.is_none() && options.epoch_s.or(regular_s).is_none() {
                    self.warnings.push(format!(
                        "the last stage has no end, and is taken to last {epoch_s} s"
                    ));
                }
            }
        }
    }
}

const CODES: &str = "write stages as W, R, N1, N2, N3 or S1 to S4, or say what the file's own codes mean, as in `codes: {0: wake, 1: N1, 2: N2, 3: N3, 4: REM}`";

impl HypnogramOptions {
    fn stage(&self, label: &str) -> Option<&'static str> {
        let is_code = |code: &str| {
            code.eq_ignore_ascii_case(label.trim())
                || code
                    .parse::<f64>()
                    .is_ok_and(|code| label.trim().parse() == Ok(code))
        };
        match self.codes.iter().find(|(code, _)| is_code(code)) {
            Some((_, name)) => stage(name),
            None if !self.codes.is_empty() && is_number(label) => None,
            None => stage(label),
        }
    }

    /// Among other events, a bare number or a blank is no stage.
    fn names_stage(&self, label: &str) -> bool {
        let is_bare =
            !description(label).contains(char::is_alphabetic) || label.eq_ignore_ascii_case("n/a");
        self.stage(label).is_some() && (!is_bare || !self.codes.is_empty() && is_number(label))
    }
}

/// 4 is REM sleep to some programs and deep sleep to others.
fn check_codes(sheet: &Sheet, column: usize, options: &HypnogramOptions) -> Result<()> {
    if options.codes.is_empty()
        && sheet.has_numbers(column)
        && !(0..sheet.rows())
            .any(|row| matches!(stage(sheet.cell(row, column)), Some("wake" | "REM")))
    {
        return Err(sheet
            .at(
                0,
                column,
                "the stages are numbers, which mean different things in different programs",
            )
            .hint(CODES));
    }
    Ok(())
}

fn stage(label: &str) -> Option<&'static str> {
    let plain: String = description(label)
        .to_lowercase()
        .chars()
        .filter(|c| !" _:/".contains(*c))
        .collect();
    let plain = plain
        .replace("e-", "e")
        .replace("p-", "p")
        .replace("m-", "m");
    let name = plain
        .trim_start_matches("sleep")
        .trim_start_matches("stage")
        .trim_end_matches("sleep");
    Some(match name {
        "w" | "wk" | "wake" | "awake" | "wakefulness" => "wake",
        "r" | "rem" => "REM",
        "1" | "s1" | "n1" | "nrem1" | "i" => "S1",
        "2" | "s2" | "n2" | "nrem2" | "ii" => "S2",
        "3" | "s3" | "iii" => "S3",
        "4" | "s4" | "n4" | "nrem4" | "iv" => "S4",
        "n3" | "nrem3" | "sws" | "slowwave" => "N3",
        "m" | "mt" | "movement" | "movementtime" => "movement",
        "?" | "u" | "uns" | "unscored" | "unknown" | "nostage" | "notscored" | "na" | "nan" => {
            "unscored"
        }
        "" if plain.is_empty() => "unscored",
        _ => return None,
    })
}

/// Onsets, ends and stages from 0 s on.
fn merged<'s>(spans: &[(Event, &'s str)]) -> Result<Vec<(f64, f64, &'s str)>> {
    const ROUNDING_S: f64 = 0.011;
    let mut merged: Vec<(f64, f64, &str)> = Vec::new();
    for (event, stage) in spans {
        if !(event.onset_s..f64::INFINITY).contains(&event.offset_s) {
            return Err(event
                .fault("the stage ends before it begins, or never")
                .hint("correct the row"));
        }
        let mut onset_s = event.onset_s.max(0.0);
        match merged.last_mut() {
            _ if event.offset_s <= onset_s => continue,
            Some(last) if onset_s <= last.1 + ROUNDING_S && last.2 == *stage => {
                last.1 = last.1.max(event.offset_s);
                continue;
            }
            Some(last) if onset_s < last.1 - ROUNDING_S => {
                return Err(event
                    .fault("this stage begins before the one before it ends")
                    .hint("correct the row, or keep the rows of one scorer"));
            }
            Some(last) if onset_s <= last.1 + ROUNDING_S => onset_s = last.1,
            _ => {}
        }
        merged.push((onset_s, event.offset_s.max(onset_s), stage));
    }
    Ok(merged)
}
