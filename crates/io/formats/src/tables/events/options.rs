//! The options with which events and seizures are read.

use std::collections::BTreeMap;

use epicycle_data::Result;
use jiff::civil::Date;

use crate::text::Sheet;
use crate::text::moment::DateOrder;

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

    pub(super) fn column(&self, sheet: &Sheet, role: &str) -> Result<Option<usize>> {
        self.columns
            .get(role)
            .map(|name| sheet.required(name))
            .transpose()
    }
}

/// Which events are seizures, and how long they last.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SeizureOptions {
    /// How their times are written.
    pub events: EventOptions,
    /// [`Pattern`](crate::Pattern)s for the label of a seizure or its onset. By default, the usual words.
    pub label: Vec<String>,
    /// Likewise for its end.
    pub end_label: Vec<String>,
    /// The length of a seizure whose end is not given.
    pub duration_s: Option<f64>,
}
