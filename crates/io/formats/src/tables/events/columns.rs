//! Which columns of a table give the times of its rows.

use epicycle_data::{Error, Result, duration};

use super::options::EventOptions;
use crate::text::{Heading, Sheet};

const ONSET: [&str; 4] = ["onset", "start", "begin", "from"];
const OFFSET: [&str; 5] = ["offset", "end", "stop", "finish", "to"];
const DURATION: [&str; 3] = ["duration", "length", "dur"];

/// A column of times, and what its heading says about them.
#[derive(Clone, Copy)]
pub(super) struct Timed {
    pub(super) column: usize,
    /// The seconds in one of its numbers.
    pub(super) unit_s: f64,
    /// Whether `12:30` is minutes and seconds.
    pub(super) minutes_first: bool,
    pub(super) elapsed: bool,
    /// Whether it promises a time in parts, as `hh:mm` does, so that `1430` is no count.
    pub(super) in_parts: bool,
    /// Whether it says that its numbers are seconds, or thousandths of them.
    pub(super) in_seconds: bool,
}

impl Timed {
    /// Whether its heading says nothing of what its numbers are.
    pub(super) fn is_bare(self) -> bool {
        self.unit_s == 1.0 && !(self.in_seconds || self.in_parts || self.elapsed)
    }
}

pub(super) struct Columns {
    pub(super) onset: Option<Timed>,
    pub(super) offset: Option<Timed>,
    pub(super) duration: Option<Timed>,
    pub(super) date: Option<usize>,
    pub(super) day: Option<usize>,
    pub(super) file: Option<usize>,
}

impl Columns {
    pub(super) fn of(sheet: &Sheet, options: &EventOptions) -> Result<Self> {
        let plain = |role: &str, words: &[&str]| {
            Ok::<_, Error>(options.column(sheet, role)?.or(sheet.called(words)))
        };
        let onset = match timed(sheet, options, &ONSET)? {
            None => timed(
                sheet,
                options,
                &[
                    "time",
                    "datetime",
                    "timestamp",
                    "clocktime",
                    "timeofday",
                    "elapsed",
                ],
            )?,
            found => found,
        };
        Ok(Self {
            onset,
            offset: timed(sheet, options, &OFFSET)?,
            duration: timed(sheet, options, &DURATION)?,
            date: plain(
                "date",
                &[
                    "date",
                    "startdate",
                    "onsetdate",
                    "seizuredate",
                    "dateofseizure",
                    "szdate",
                    "eventdate",
                    "dateofevent",
                    "dateofonset",
                ],
            )?,
            day: plain(
                "day",
                &[
                    "day",
                    "recordingday",
                    "dayofrecording",
                    "dayno",
                    "daynumber",
                ],
            )?,
            file: plain(
                "file",
                &["file", "filename", "edf", "edffile", "recordingfile"],
            )?,
        })
    }
}

/// The column of times in a series.
pub(super) fn sample_times(sheet: &Sheet) -> Result<Option<Timed>> {
    match sheet.time_column() {
        Ok(column) => Ok(column.map(|column| Timed {
            column,
            in_seconds: true,
            ..SECONDS
        })),
        Err(error) => {
            let found = timed(
                sheet,
                &EventOptions::default(),
                &["time", "datetime", "timestamp"],
            )?;
            // Numbers under `timestamp` have no known unit or start.
            found
                .filter(|timed| timed.unit_s != 1.0 || sheet.has_text(timed.column))
                .map(Some)
                .ok_or(error)
        }
    }
}

pub(super) fn is_onset(heading: &Heading) -> bool {
    said(heading, &ONSET[..3]).is_some()
}

/// The column that the user names, or else the one called by one of `words`,
/// as in `Seizure Start (s)`. Our own name comes first, and then a stated unit.
fn timed(sheet: &Sheet, options: &EventOptions, words: &[&str]) -> Result<Option<Timed>> {
    let exact = format!("{}_s", words[0]);
    if let Some(column) = options.column(sheet, words[0])? {
        return named(sheet, column, words).map(Some);
    }
    let rank = |c: usize| {
        let heading = sheet.heading(c);
        let is_usual = !["from", "to", "length"]
            .iter()
            .any(|word| heading.words.starts_with(word));
        said(&heading, words).map(|_| (sheet.label(c) == exact, is_usual, heading.in_seconds))
    };
    let best = (0..sheet.width()).filter_map(rank).max();
    let mut columns = (0..sheet.width()).filter(|&c| best.is_some() && rank(c) == best);
    match (columns.next(), columns.next()) {
        (Some(a), Some(b)) => Err(sheet
            .fault(format!(
                "both `{}` and `{}` could be the {}",
                sheet.name(a),
                sheet.name(b),
                words[0]
            ))
            .hint(format!(
                "choose one with `columns: {{{}: NAME}}`",
                if words[0] == "time" {
                    "onset"
                } else {
                    words[0]
                }
            ))),
        (only, _) => Ok(only.and_then(|column| {
            Some(Timed {
                column,
                ..said(&sheet.heading(column), words)?
            })
        })),
    }
}

/// A column that the user names. Its unit is its last word, or the first in its brackets.
fn named(sheet: &Sheet, column: usize, words: &[&str]) -> Result<Timed> {
    const COUNTS: [&str; 15] = [
        "sample",
        "samples",
        "frame",
        "frames",
        "epoch",
        "epochs",
        "index",
        "idx",
        "ticks",
        "days",
        "us",
        "\u{b5}s",
        "\u{3bc}s",
        "microseconds",
        "ns",
    ];
    let label = sheet.label(column);
    let last = label.rsplit(['(', '[', '_', ' ']).next();
    let bracketed = label
        .split_once(['(', '['])
        .and_then(|(_, inside)| inside.split(' ').next());
    let units = || [last, bracketed].into_iter().flatten().map(Heading::of);
    if let Some(unit) = units().find(|unit| COUNTS.contains(&unit.words.as_str())) {
        return Err(sheet
            .fault(format!(
                "column `{label}` counts in `{}`, which cannot be converted",
                unit.words
            ))
            .hint("give the times in seconds, under a heading that ends in `(s)`"));
    }
    let stated = || units().find_map(|unit| said(&unit, &[""]));
    let timed = said(&sheet.heading(column), words).or_else(stated);
    Ok(Timed {
        column,
        ..timed.unwrap_or(SECONDS)
    })
}

const SECONDS: Timed = Timed {
    column: 0,
    unit_s: 1.0,
    minutes_first: false,
    elapsed: false,
    in_parts: false,
    in_seconds: false,
};

/// What a heading says, if it is one of `words` with nothing around it but the usual.
fn said(heading: &Heading, words: &[&str]) -> Option<Timed> {
    fn after<'a>(text: &'a str, starts: &[&str]) -> &'a str {
        starts
            .iter()
            .fold(text, |text, start| text.strip_prefix(start).unwrap_or(text))
    }
    let name = after(
        &heading.words,
        &["timeof", "eeg", "seizure", "sz", "ictal", "event", "eeg"],
    );
    let name = if words.contains(&heading.words.as_str()) {
        &heading.words
    } else {
        name
    };
    words.iter().find_map(|word| {
        let rest = after(
            name.strip_prefix(word)?,
            &[
                "ofseizure",
                "datetime",
                "dateandtime",
                "timestamp",
                "clock",
                "time",
            ],
        );
        let elapsed = heading.words.contains("elapsed");
        let unit = after(rest, &["elapsed", "in"]);
        let unit_s = match unit {
            "" | "hhmmss" | "hms" | "hmmss" | "hhmm" | "mmss" => 1.0,
            // `onset hour` or `onset day` is more likely one field of a clock time or date.
            "hour" | "minute" => return None,
            _ => {
                duration::unit_seconds(unit).filter(|&size| size != 1.0 && size < duration::DAY)?
            }
        };
        // `min:sec` has lost its last word to `in_seconds`.
        let minutes_first = unit == "mmss" || unit == "min" && heading.in_seconds;
        let is_clock = ["clock", "timeofday", "date"]
            .iter()
            .any(|word| heading.words.contains(*word));
        let in_parts = minutes_first
            || match unit {
                "" => is_clock && !heading.in_seconds,
                _ => unit_s == 1.0,
            };
        Some(Timed {
            in_parts,
            in_seconds: !in_parts && (heading.in_seconds || unit_s < 1.0),
            unit_s,
            minutes_first,
            elapsed: elapsed || minutes_first,
            ..SECONDS
        })
    })
}
