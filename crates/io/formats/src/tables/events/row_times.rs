//! The times of a series, which may be written as those of events are.

use epicycle_data::Result;

use super::columns::{Columns, sample_times};
use super::options::{EventOptions, Times};
use super::placing::Placing;
use super::timeline::Timeline;
use super::written::date_order;
use crate::tables::reader::TableReader;
use crate::text::Sheet;
use crate::text::moment::{Day, Moment};

/// The time of each row of a table.
pub(in crate::tables) struct RowTimes {
    pub(in crate::tables) column: usize,
    /// The column of dates that goes with it.
    pub(in crate::tables) date: Option<usize>,
    pub(in crate::tables) seconds: Vec<f64>,
    /// The time of day at 0 s, where known.
    pub(in crate::tables) clock_s: Option<f64>,
}

impl TableReader {
    /// Clock times count from `start`, or else from the first row.
    pub(in crate::tables) fn row_times(
        &mut self,
        sheet: &Sheet,
        options: &EventOptions,
    ) -> Result<Option<RowTimes>> {
        let Some(onset) = sample_times(sheet)? else {
            return Ok(None);
        };
        let is_clock = sheet.rows() > 0 && sheet.has_text(onset.column);
        let date = sheet.called(&["date"]).filter(|_| is_clock);
        let columns = Columns {
            onset: Some(onset),
            offset: None,
            duration: None,
            date,
            day: None,
            file: None,
        };
        let order = is_clock
            .then(|| date_order(sheet, &columns, options))
            .flatten();
        let mut timeline = Timeline {
            zero: options.start,
            ..Timeline::default()
        };
        if let Some(first) = is_clock
            .then(|| Moment::parse(sheet.cell(0, onset.column)))
            .flatten()
            .filter(|_| {
                options.start.is_none() && options.times != Some(Times::Elapsed) && !onset.elapsed
            })
        {
            let day = first.day.or_else(|| Day::parse(sheet.cell(0, date?)));
            timeline.zero = first
                .clock_s
                .map(|clock_s| (day.and_then(|day| day.date(order)), clock_s));
            self.warnings.push("the series' times count from its first row; set `start` if seizure times count from another moment".into());
        }
        let placing = Placing {
            sheet,
            columns: &columns,
            onset,
            options,
            order,
            timeline: &timeline,
            files: vec![None; sheet.rows()],
            in_sequence: true,
        };
        let seconds = placing
            .spans(&mut self.warnings)?
            .into_iter()
            .map(|span| span.0)
            .collect();
        Ok(Some(RowTimes {
            column: onset.column,
            date,
            seconds,
            clock_s: timeline.zero.map(|zero| zero.1),
        }))
    }
}
