//! What the cells of a column of times say, and the ways in which that can be mistaken.

use epicycle_data::{DAY_S, Error, Result};
use jiff::civil::Date;

use super::columns::{Columns, Timed};
use super::files::is_bids_events;
use super::options::{EventOptions, Times};
use super::placing::{Placing, tidy};
use crate::file::file_name;
use crate::recording::warn_once;
use crate::text::moment::{DateOrder, Day, Moment, parse_span};
use crate::text::{Sheet, is_missing, is_number};

pub(super) const OR_ELAPSED: &str =
    "if the times count from the start of the recording, set `times: elapsed`";

#[derive(Clone, Copy)]
pub(super) enum Time {
    Missing,
    /// From the start of the recording, or of a file.
    Seconds(f64),
    Clock(Option<Date>, f64),
}

/// The order that the user states, or that the table's own dates show.
pub(super) fn date_order(
    sheet: &Sheet,
    columns: &Columns,
    options: &EventOptions,
) -> Option<DateOrder> {
    let timed = [columns.onset, columns.offset]
        .into_iter()
        .flatten()
        .map(|timed| timed.column);
    let mut cells = timed
        .chain(columns.date)
        .flat_map(|c| (0..sheet.rows()).map(move |row| sheet.cell(row, c)));
    options
        .dates
        .or_else(|| cells.find_map(|cell| Moment::parse(cell)?.day?.order()))
}

impl Placing<'_> {
    /// Only an onset takes its date from the column of dates.
    pub(super) fn times(&self, timed: Timed, is_onset: bool) -> Result<Vec<Time>> {
        let (sheet, column) = (self.sheet, timed.column);
        let is_moment = |row: usize| {
            !is_number(sheet.cell(row, column))
                && sheet
                    .cell(row, column)
                    .contains(|c: char| c.is_ascii_digit())
                && (sheet.cell(row, column).contains(':')
                    || Moment::parse(sheet.cell(row, column)).is_some())
        };
        if !(0..sheet.rows()).any(is_moment) {
            let time = |value: f64| {
                if value.is_nan() {
                    Time::Missing
                } else {
                    Time::Seconds(value)
                }
            };
            let numbers = self.numbers(timed)?;
            if is_onset
                && !self.in_sequence
                && timed.unit_s == 1.0
                && self.options.times.is_none()
                && are_serial_days(&numbers)
            {
                return Err(sheet.at(0, column, "these look like a spreadsheet's dates or times that have lost their format")
                    .hint("format the cells as dates or times and save again; if they are seconds, set `times: elapsed`"));
            }
            if let Some(row) = numbers.iter().position(|number| !number.is_nan()) {
                self.check_plain(row, timed, is_onset)?;
            }
            return Ok(numbers.into_iter().map(time).collect());
        }
        let elapsed = self
            .options
            .times
            .map_or(timed.elapsed || self.onset.elapsed, |times| {
                times == Times::Elapsed
            });
        if timed.unit_s == 60.0 && !elapsed && self.options.times.is_none() {
            let row = (0..sheet.rows()).find(|&row| is_moment(row)).unwrap_or(0);
            return Err(sheet.at(row, column, "the heading promises minutes, but this could be a time of day")
                .hint("for minutes and seconds from the start, end the heading in `(mm:ss)`; for times of day, set `times: clock`"));
        }
        let time = |row: usize| {
            let cell = sheet.cell(row, column);
            if is_missing(cell) {
                return Ok(Time::Missing);
            } else if elapsed {
                return self.span(row, timed).map(Time::Seconds);
            }
            // A date can identify a patient, so none is quoted.
            let Some(Moment {
                day,
                clock_s: Some(clock_s),
                ..
            }) = Moment::parse(cell).filter(|_| !is_number(cell))
            else {
                return Err(sheet.at(row, column, "this is not a clock time, with or without a date")
                    .hint(format!("write every row as hh:mm:ss or YYYY-MM-DD hh:mm:ss, or every row in seconds; {OR_ELAPSED}")));
            };
            let date = match (day, self.columns.date.filter(|_| is_onset)) {
                (Some(day), _) => Some(self.date(row, column, Some(day))?),
                (None, Some(dates)) => {
                    let cell = sheet.cell(row, dates);
                    Some(self.date(
                        row,
                        dates,
                        Day::parse(cell).or_else(|| Moment::parse(cell)?.day),
                    )?)
                }
                (None, None) => None,
            };
            Ok(Time::Clock(date, clock_s))
        };
        (0..sheet.rows()).map(time).collect()
    }

    pub(super) fn durations(&self, timed: Timed) -> Result<Vec<f64>> {
        let (sheet, column) = (self.sheet, timed.column);
        let cells = || (0..sheet.rows()).map(|row| sheet.cell(row, column));
        if !cells().any(|cell| cell.contains(':')) {
            let numbers = self.numbers(timed)?;
            return match numbers.iter().position(|number| !number.is_nan()) {
                Some(row) if timed.in_parts => Err(self.not_in_parts(row, timed)),
                _ => Ok(numbers),
            };
        }
        cells()
            .enumerate()
            .map(|(row, cell)| {
                if is_missing(cell) {
                    Ok(f64::NAN)
                } else {
                    self.span(row, timed)
                }
            })
            .collect()
    }

    fn span(&self, row: usize, timed: Timed) -> Result<f64> {
        parse_span(self.sheet.cell(row, timed.column), timed.minutes_first).ok_or_else(|| {
            self.sheet.at(row, timed.column, "this is not clearly a length of time")
                .hint("write h:mm:ss in every row, or seconds; for minutes and seconds, end the heading in `(mm:ss)`")
        })
    }

    fn numbers(&self, timed: Timed) -> Result<Vec<f64>> {
        let scaled = |value: f64| {
            if timed.unit_s == 1.0 {
                value
            } else {
                tidy(value * timed.unit_s)
            }
        };
        Ok(self
            .sheet
            .numbers(timed.column)?
            .into_iter()
            .map(scaled)
            .collect())
    }

    /// Refuses plain numbers that may be clock times, such as `14.30` and `0915`, or count from each day's start.
    fn check_plain(&self, row: usize, timed: Timed, is_onset: bool) -> Result<()> {
        let sheet = self.sheet;
        let is_elapsed = self.options.times == Some(Times::Elapsed);
        if timed.minutes_first || timed.in_parts && !is_elapsed {
            return Err(self.not_in_parts(row, timed));
        }
        let is_stated =
            is_elapsed || timed.in_seconds || timed.elapsed || is_bids_events(sheet.path());
        let days = [self.columns.date, self.columns.day]
            .into_iter()
            .flatten()
            .find(|&c| (0..sheet.rows()).any(|row| !is_missing(sheet.cell(row, c))));
        match days {
            Some(days) if is_onset && !is_stated => Err(self
                .wrong(row, format!("beside `{}`, a plain number could be a clock time, or count from that day or from the start of the recording", sheet.name(days)))
                .hint(format!("write clock times as hh:mm:ss; {OR_ELAPSED}"))),
            _ if self.options.times == Some(Times::Clock) && timed.is_bare() => Err(sheet
                .at(row, timed.column, "this is a plain number, but `times` says that it is a clock time")
                .hint("write clock times as hh:mm:ss; if these are seconds, leave `times` out")),
            _ => Ok(()),
        }
    }

    /// `1430` and `14.30` may be times of day if all the others could be too, and
    /// the recording does not rule it out. Only a clock writes `0915`.
    pub(super) fn check_no_clock_times(&self, warnings: &mut Vec<String>) -> Result<()> {
        let (sheet, timeline) = (self.sheet, self.timeline);
        let timed = || {
            [Some(self.onset), self.columns.offset]
                .into_iter()
                .flatten()
        };
        if self.options.times.is_some()
            || !timed().all(Timed::is_bare)
            || is_bids_events(sheet.path())
        {
            return Ok(());
        }
        let cells = || timed().flat_map(|timed| sheet.filled(timed.column));
        let Some(longest) = cells().max_by_key(|cell| cell.len()) else {
            return Ok(());
        };
        let form = match longest.len() {
            4 | 5
                if cells()
                    .any(|cell| cell.find(['.', ',']).is_some_and(|at| at + 3 == cell.len())) =>
            {
                Digits::Pointed
            }
            4 => Digits::ToMinutes,
            6 => Digits::ToSeconds,
            _ => return Ok(()),
        };
        let is_recorded = |clock_s: f64| {
            timeline.zero.is_none() || !timeline.moments(None, clock_s, None).is_empty()
        };
        // A slip in one row must not make seconds of the others.
        let is_any_recorded = || {
            sheet
                .filled(self.onset.column)
                .filter_map(|cell| form.clock_s(cell))
                .any(is_recorded)
        };
        if !cells().all(|cell| form.clock_s(cell).is_some()) || !is_any_recorded() {
            return Ok(());
        }
        const REMEDY: &str = "write clock times as hh:mm:ss; if these are seconds, end the heading in `(s)` or set `times: elapsed`";
        let is_padded = |cell: &str| {
            matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..]) && cell.len() == longest.len()
        };
        if let Some(row) =
            (0..sheet.rows()).find(|&row| is_padded(sheet.cell(row, self.onset.column)))
        {
            return Err(self
                .wrong(row, "this looks like a clock time without its colons")
                .hint(REMEDY));
        }
        warn_once(
            warnings,
            format!(
                "the numbers under `{}` in {} are read as seconds from the start, but all could be clock times; {REMEDY}",
                sheet.name(self.onset.column),
                file_name(sheet.path())
            ),
        );
        Ok(())
    }

    /// A spreadsheet takes `1:30` for an hour and a half, and saves it as `1:30:00`.
    pub(super) fn check_not_hours(&self, warnings: &mut Vec<String>) -> Result<()> {
        const REMEDY: &str = "a spreadsheet takes 1:30 for hours and minutes: type 0:01:30 for minutes and seconds, or else end the heading in `(hh:mm:ss)`";
        let sheet = self.sheet;
        // Ten minutes would have been typed for ten seconds.
        let is_suspect = |cell: &str| {
            cell.matches(':').count() == 2
                && cell.ends_with(":00")
                && parse_span(cell, false).is_some_and(|span_s| span_s >= 600.0)
        };
        let are_suspect = |timed: &Timed| {
            sheet.has_text(timed.column) && sheet.filled(timed.column).all(is_suspect)
        };
        let lengths = self
            .columns
            .duration
            .filter(|_| self.columns.offset.is_none());
        let all = [Some(self.onset), self.columns.offset, lengths];
        if let Some(timed) = all
            .into_iter()
            .flatten()
            .find(|timed| timed.minutes_first && are_suspect(timed))
        {
            let cause = format!(
                "`{}` promises minutes and seconds, but holds hours and minutes",
                sheet.name(timed.column)
            );
            return Err(sheet.fault(cause).hint(REMEDY));
        }
        if let Some(timed) =
            lengths.filter(|timed| !self.in_sequence && !timed.in_parts && are_suspect(timed))
        {
            warn_once(
                warnings,
                format!(
                    "all of `{}` in {} is whole minutes, and ten or more; {REMEDY}",
                    sheet.name(timed.column),
                    file_name(sheet.path())
                ),
            );
        }
        Ok(())
    }

    /// People state a unit in one heading, and mean it for the next as well.
    pub(super) fn note_lone_units(&self, warnings: &mut Vec<String>) {
        let sheet = self.sheet;
        let all = [
            Some(self.onset),
            self.columns.offset.or(self.columns.duration),
        ];
        let numbers = || {
            all.into_iter()
                .flatten()
                .filter(|timed| sheet.has_numbers(timed.column) && !sheet.has_text(timed.column))
        };
        let bare = numbers().find(|timed| timed.is_bare());
        if let Some((bare, stated)) = bare.zip(numbers().find(|timed| timed.unit_s != 1.0)) {
            warn_once(
                warnings,
                format!(
                    "`{}` in {} is read as seconds, although `{}` has another unit; give each heading its unit",
                    sheet.name(bare.column),
                    file_name(sheet.path()),
                    sheet.name(stated.column)
                ),
            );
        }
    }

    fn not_in_parts(&self, row: usize, timed: Timed) -> Error {
        self.sheet
            .at(row, timed.column, "this is a plain number, but the heading promises a time with colons")
            .hint("write the times with colons, as in 1:30 or 22:10:30; if they are seconds, give `(s)` as the heading's unit")
    }

    fn date(&self, row: usize, column: usize, day: Option<Day>) -> Result<Date> {
        day.and_then(|day| day.date(self.order)).ok_or_else(|| {
            let (cause, hint) = match (day, self.order) {
                (None, _) => ("this is not a date", "write one in every row, as YYYY-MM-DD"),
                (_, None) => ("this date is ambiguous: the day or the month could come first", "set `dates` to `day-first` or `month-first`, as in `{path: FILE, dates: day-first}`, or write dates as YYYY-MM-DD"),
                _ => ("this date has its day and month in another order than the others, or than `dates` says", "write dates as YYYY-MM-DD"),
            };
            self.sheet.at(row, column, cause).hint(hint)
        })
    }

    /// Recordings keep no time zone, so a table's must be theirs.
    pub(super) fn check_zones(&self, warnings: &mut Vec<String>) -> Result<()> {
        let timed = [Some(self.onset), self.columns.offset]
            .into_iter()
            .flatten()
            .filter(|timed| self.sheet.has_text(timed.column));
        let zone = |row, c| Some((row, Moment::parse(self.sheet.cell(row, c))?.zone_s?));
        let mut zones = timed.flat_map(|timed| {
            (0..self.sheet.rows()).filter_map(move |row| zone(row, timed.column))
        });
        let Some((_, first)) = zones.next() else {
            return Ok(());
        };
        if let Some((row, _)) = zones.find(|&(_, zone_s)| zone_s != first) {
            return Err(self
                .wrong(row, "its time zone is not that of the rows above")
                .hint("write all times as the recording's clock showed them"));
        }
        warnings.push("the time zone in the table is ignored: its times are taken to be those of the recording's clock".into());
        Ok(())
    }
}

/// Spreadsheets count days from 1900, and write a time of day as a fraction.
/// Whole seconds then make endless decimals, as no count of samples does.
fn are_serial_days(numbers: &[f64]) -> bool {
    let is_near = |value: f64, within: f64| (value - value.round()).abs() < within;
    let in_range =
        |range: std::ops::Range<f64>| numbers.iter().all(|number| range.contains(number));
    (in_range(0.0..1.0) || in_range(30_000.0..60_000.0))
        && numbers.iter().all(|days| is_near(days * DAY_S, 2e-3))
        && numbers
            .iter()
            .any(|days| !is_near(days * 1e4, 1e-4) && !is_near(days * 4096.0, 1e-4))
}

/// The ways to write a time of day that also make a number.
#[derive(Clone, Copy)]
enum Digits {
    /// `1430`, or `915` once a spreadsheet has dropped the zero.
    ToMinutes,
    /// `143005`.
    ToSeconds,
    /// `14.30`, or `14.3`.
    Pointed,
}

impl Digits {
    fn clock_s(self, cell: &str) -> Option<f64> {
        let whole = |digits: &str| digits.parse::<u32>().ok();
        let hhmmss = match self {
            Self::ToMinutes => whole(cell)?.checked_mul(100)?,
            Self::ToSeconds => whole(cell)?,
            Self::Pointed => {
                let (hours, minutes) = cell.split_once(['.', ',']).unwrap_or((cell, ""));
                (minutes.len() <= 2).then_some(())?;
                whole(&format!("{hours}{minutes:0<2}00"))?
            }
        };
        let (hours, minutes, seconds) = (hhmmss / 10_000, hhmmss / 100 % 100, hhmmss % 100);
        (hours < 24 && minutes < 60 && seconds < 60)
            .then(|| f64::from(3600 * hours + 60 * minutes + seconds))
    }
}
