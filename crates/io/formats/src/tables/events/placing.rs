//! What is needed to place the rows of a table on the timeline.

use super::columns::{Columns, Timed};
use super::options::EventOptions;
use super::timeline::{File, Timeline};
use crate::text::Sheet;
use crate::text::moment::DateOrder;

/// To the microsecond, since subtraction leaves 0.1 as 0.09999999999.
pub(super) fn tidy(time_s: f64) -> f64 {
    (time_s * 1e6).round() / 1e6
}

/// The rows of one table, and all that decides their times.
pub(super) struct Placing<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) columns: &'a Columns,
    pub(super) onset: Timed,
    pub(super) options: &'a EventOptions,
    pub(super) order: Option<DateOrder>,
    pub(super) timeline: &'a Timeline,
    /// The file of the recording that each row's time lies in, where known.
    pub(super) files: Vec<Option<&'a File>>,
    /// Whether each row follows the one above by less than a day.
    pub(super) in_sequence: bool,
}
