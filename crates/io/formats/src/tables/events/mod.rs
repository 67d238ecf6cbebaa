//! Timed events, from tables and from the annotations of recordings.

mod checks;
mod columns;
mod files;
mod hypnogram;
mod label_column;
mod labels;
mod pairing;
mod row_times;
mod seizures;
mod sources;
mod timeline;
mod times;
mod written;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use epicycle_data::{Error, Result};
use jiff::civil::Date;

pub use files::event_files;
pub use hypnogram::{HypnogramOptions, STAGES, is_stage};
pub use labels::is_seizure_label;
pub(super) use row_times::RowTimes;
pub use seizures::{SeizureOptions, read_seizures};

use super::{DateOrder, TableReader};
use crate::file::{fault, file_name};
use crate::names::listed;
use crate::text::Sheet;
use columns::Columns;

/// What a table of events does not say about its times.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EventOptions {
    /// The heading for any of [`Self::ROLES`], where it is not a usual one.
    pub columns: BTreeMap<String, String>,
    /// The date, if known, and the time of day at 0 s. It overrides the recording's.
    pub start: Option<(Option<Date>, f64)>,
    /// The order in dates, where none of them shows it.
    pub dates: Option<DateOrder>,
    /// What `hh:mm:ss` stands for.
    pub times: Option<Times>,
}

/// The two meanings of `hh:mm:ss`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Times {
    /// The time of day.
    Clock,
    /// The time since the start of the recording.
    Elapsed,
}

impl EventOptions {
    /// What a column can stand for.
    pub const ROLES: [&str; 7] = [
        "onset", "offset", "duration", "label", "date", "day", "file",
    ];

    fn column(&self, sheet: &Sheet, role: &str) -> Result<Option<usize>> {
        self.columns
            .get(role)
            .map(|name| sheet.required(name))
            .transpose()
    }
}

/// An event on the timeline. A time that is not given is NaN.
#[derive(Clone)]
struct Event<'a> {
    onset_s: f64,
    offset_s: f64,
    label: String,
    path: &'a Path,
    /// Where its file has it, such as `line 4`.
    place: String,
    /// Its row in the sheet that it is from.
    row: usize,
}

impl Event<'_> {
    fn fault(&self, cause: impl std::fmt::Display) -> Error {
        fault(self.path, format!("{}: {cause}", self.place))
    }
}

/// Events for a warning.
fn places(events: &[&Event], files: &[PathBuf]) -> String {
    listed(
        events
            .iter()
            .map(|event| place_in(&event.place, event.path, files)),
    )
}

/// A place for a warning, which names its file only if there are several.
fn place_in(place: &str, path: &Path, files: &[PathBuf]) -> String {
    match files {
        [_] => place.into(),
        _ => format!("{place} of {}", file_name(path)),
    }
}

impl TableReader {
    /// The subject's rows of a table, and the order of the dates in all its rows.
    fn own_rows_of(&mut self, sheet: Sheet, options: &EventOptions) -> Result<Listing> {
        sheet.check_header()?;
        let own = self.own_rows(&sheet)?;
        if own.rows.is_empty() && sheet.rows() > 0 {
            self.warnings.push(format!(
                "{} has no row for this subject",
                file_name(sheet.path())
            ));
        }
        let columns = Columns::of(&sheet, options)?;
        Ok(Listing {
            order: written::date_order(&sheet, &columns, options),
            columns,
            subjects: own.column,
            sheet: if own.rows.len() < sheet.rows() {
                sheet.only(&own.rows)
            } else {
                sheet
            },
        })
    }
}

/// A table of events.
struct Listing {
    sheet: Sheet,
    columns: Columns,
    order: Option<DateOrder>,
    /// The column of subjects.
    subjects: Option<usize>,
}

impl Listing {
    /// Drops the rows that fail a test, so that their times need make no sense.
    fn retain(&mut self, keep: impl Fn(&Sheet, usize) -> bool) {
        let rows: Vec<usize> = (0..self.sheet.rows())
            .filter(|&row| keep(&self.sheet, row))
            .collect();
        if rows.len() < self.sheet.rows() {
            self.sheet = self.sheet.only(&rows);
        }
    }
}
