//! From seconds, clock times and dates in a table to seconds on the timeline.

use epicycle_data::{DAY_S, Error, Result};
use jiff::civil::Date;

use super::placing::{Placing, tidy};
use super::written::{OR_ELAPSED, Time};
use crate::recording::warn_once;

impl Placing<'_> {
    /// Whether the onsets count from some start, which the table does not name.
    pub(super) fn is_relative(&self) -> Result<bool> {
        Ok(self
            .times(self.onset, true)?
            .iter()
            .any(|time| matches!(time, Time::Seconds(_))))
    }

    /// Each row's onset and offset. One that is not given is NaN.
    pub(super) fn spans(&self, warnings: &mut Vec<String>) -> Result<Vec<(f64, f64)>> {
        let onsets = self.times(self.onset, true)?;
        let lengths = self.lengths(&onsets)?;
        self.check_zones(warnings)?;
        self.check_no_clock_times(warnings)?;
        self.check_not_hours(warnings)?;
        self.note_lone_units(warnings);
        let mut spans: Vec<(f64, f64)> = Vec::new();
        for (row, (&onset, length_s)) in onsets.iter().zip(lengths).enumerate() {
            let above_s = spans
                .last()
                .map(|span| span.0)
                .filter(|above_s| above_s.is_finite());
            let (onset_s, offset_s) = match (onset, length_s) {
                (Time::Missing, _) => (f64::NAN, f64::NAN),
                (Time::Seconds(time_s), length) => {
                    let start_s = self.start_of(row, time_s)?;
                    (start_s + time_s, start_s + length.after(time_s))
                }
                (Time::Clock(date, clock_s), length) => {
                    let onset_s = tidy(self.locate(row, date, clock_s, above_s, warnings)?);
                    (onset_s, tidy(length.after(onset_s)))
                }
            };
            spans.push((onset_s, offset_s));
        }
        Ok(spans)
    }

    fn start_of(&self, row: usize, time_s: f64) -> Result<f64> {
        let Some(file) = self.files[row] else {
            return Ok(0.0);
        };
        let length_s = file.span.end - file.span.start;
        if time_s > length_s && !self.in_sequence && self.timeline.files.len() > 1 {
            return Err(self.wrong(row, format!("{time_s} s is after the end of the file that it counts from, which lasts {length_s:.0} s"))
                .hint("correct the row; if the times count from the start of the whole recording, the table must not name one of its files, or be named like one"));
        }
        Ok(file.span.start)
    }

    fn locate(
        &self,
        row: usize,
        date: Option<Date>,
        clock_s: f64,
        above_s: Option<f64>,
        warnings: &mut Vec<String>,
    ) -> Result<f64> {
        let timeline = self.timeline;
        let Some(plain_s) = timeline.after_zero(date, clock_s) else {
            let (cause, example) = match date {
                Some(_) => (
                    "this is a date and clock time, but the date on which the recording starts is not known",
                    "2021-03-04 14:30:00",
                ),
                None => (
                    "this is a clock time, but the time at which the recording starts is not known",
                    "14:30:00",
                ),
            };
            let hint = format!(
                "give the subject a `recording` whose files say, or set `start`, as in `{{path: FILE, start: \"{example}\"}}`"
            );
            let hint = if date.is_some() {
                hint
            } else {
                format!("{hint}; {OR_ELAPSED}")
            };
            return Err(timeline
                .unreadable
                .clone()
                .unwrap_or_else(|| self.wrong(row, cause).hint(hint)));
        };
        let stated_day = self.day(row)?.filter(|_| date.is_none());
        if clock_s >= DAY_S
            && date.is_none()
            && self.options.times.is_none()
            && self.files[row].is_none()
            && timeline.zero.is_some_and(|zero| zero.1 > 0.0)
        {
            return Err(self.wrong(row, "with 24 hours or more, this could be the time elapsed or a clock time on a later day")
                .hint("set `times` to `elapsed` or `clock`"));
        }
        if let Some(day) = stated_day.filter(|_| timeline.is_one_clock()) {
            return Ok(plain_s + (day - 1.0) * DAY_S);
        }
        if self.files[row].is_none() && date.is_none() {
            if clock_s >= DAY_S {
                return Ok(plain_s);
            } else if let Some(above_s) = above_s.filter(|_| self.in_sequence) {
                let step_s = (tidy(plain_s - above_s)).rem_euclid(DAY_S);
                if step_s > DAY_S / 2.0 {
                    return Err(self
                        .wrong(row, "this clock time is before that of the row above")
                        .hint("put the rows in time order, or add a column `date`"));
                }
                return Ok(above_s + step_s);
            }
        }
        match (&timeline.moments(date, clock_s, self.files[row].filter(|_| date.is_none() || !timeline.is_one_clock()))[..], date) {
            ([only], _) => Ok(*only),
            ([], Some(_)) if timeline.is_one_clock() => Ok(plain_s),
            // Scoring may begin a little before the signal does.
            ([], None) if self.in_sequence && (-plain_s).rem_euclid(DAY_S) < 3600.0 => Ok(-(-plain_s).rem_euclid(DAY_S)),
            ([], _) => Err(self.wrong(row, "this clock time is outside the recording")
                .hint(format!("correct the row or remove it, or correct the recording's `start`; {OR_ELAPSED}"))),
            ([first, ..], None) if timeline.end_s().is_none() && self.in_sequence => Ok(*first),
            ([first, ..], None) if timeline.end_s().is_none() && above_s.is_none_or(|above_s| *first >= above_s) => {
                warn_once(warnings, "with no recording to show its length, clock times are taken to lie within 24 h of `start`".into());
                Ok(*first)
            }
            _ => Err(self.wrong(row, "the recording may pass this clock time more than once")
                .hint("add a column `date`, or `day` (1 for the date on which the recording starts), or `file`")),
        }
    }

    fn day(&self, row: usize) -> Result<Option<f64>> {
        let Some(column) = self.columns.day else {
            return Ok(None);
        };
        let cell = self.sheet.cell(row, column).to_lowercase();
        match cell.trim_start_matches(['d', 'a', 'y', ' ']).parse::<u16>() {
            Ok(day @ 1..) => Ok(Some(day.into())),
            // Such as the name of a weekday.
            Err(_) if !self.sheet.has_numbers(column) => Ok(None),
            _ => Err(self
                .sheet
                .at(row, column, "this is not a day of the recording")
                .hint("count calendar days, from 1 for the date on which it starts")),
        }
    }

    /// What follows each onset, from the offsets and durations.
    fn lengths(&self, onsets: &[Time]) -> Result<Vec<Length>> {
        let sheet = self.sheet;
        let mut lengths = vec![Length::Lasts(f64::NAN); onsets.len()];
        if let Some(timed) = self.columns.offset {
            for (row, offset) in self.times(timed, false)?.into_iter().enumerate() {
                let before = || {
                    sheet
                        .at(row, timed.column, "the offset is before the onset")
                        .hint("correct the row; if the column holds durations, call it `duration`")
                };
                lengths[row] = match (onsets[row], offset) {
                    (Time::Missing, _) | (_, Time::Missing) => continue,
                    (Time::Seconds(_), Time::Seconds(offset_s)) => Length::Until(offset_s),
                    (Time::Clock(Some(first), from_s), Time::Clock(Some(last), to_s)) => {
                        let length_s = last.duration_since(first).as_secs_f64() + to_s - from_s;
                        Length::Lasts((length_s >= 0.0).then_some(length_s).ok_or_else(before)?)
                    }
                    (Time::Clock(_, from_s), Time::Clock(_, to_s)) => {
                        // An earlier clock time is past midnight, unless that makes half a day of it.
                        let length_s = (to_s - from_s).rem_euclid(DAY_S);
                        Length::Lasts(
                            (to_s >= from_s || length_s < DAY_S / 2.0)
                                .then_some(length_s)
                                .ok_or_else(before)?,
                        )
                    }
                    _ => {
                        return Err(sheet
                            .at(
                                row,
                                timed.column,
                                "one of onset and offset is a clock time, and the other is not",
                            )
                            .hint("write both alike"));
                    }
                };
            }
        }
        let Some(timed) = self.columns.duration else {
            return Ok(lengths);
        };
        let durations = match self.durations(timed) {
            // Beside offsets, a duration such as `about 2 min` is only a note.
            Err(_) if self.columns.offset.is_some() => return Ok(lengths),
            durations => durations?,
        };
        for (row, duration_s) in durations.into_iter().enumerate() {
            let onset_s = if let Time::Seconds(onset_s) = onsets[row] {
                onset_s
            } else {
                0.0
            };
            let between_s = lengths[row].after(onset_s) - onset_s;
            if between_s.is_nan() {
                lengths[row] = Length::Lasts(duration_s);
            } else if between_s >= 0.0
                && (between_s - duration_s).abs() > timed.unit_s.max(self.onset.unit_s).max(1.0)
            {
                return Err(sheet.at(row, timed.column, format!("the duration is {duration_s} s, but the offset is {between_s} s after the onset"))
                    .hint("correct the row, or remove one of the two columns"));
            }
        }
        Ok(lengths)
    }

    pub(super) fn wrong(&self, row: usize, cause: impl std::fmt::Display) -> Error {
        self.sheet.at(row, self.onset.column, cause)
    }
}

/// An offset in seconds is kept as written, so that no rounding touches it.
#[derive(Clone, Copy)]
enum Length {
    Until(f64),
    Lasts(f64),
}

impl Length {
    fn after(self, onset_s: f64) -> f64 {
        match self {
            Self::Until(offset_s) => offset_s,
            Self::Lasts(length_s) => onset_s + length_s,
        }
    }
}
