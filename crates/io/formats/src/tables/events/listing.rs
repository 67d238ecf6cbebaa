//! One subject's rows of a table of events.

use epicycle_data::Result;

use super::columns::Columns;
use super::options::EventOptions;
use super::written::date_order;
use crate::file::file_name;
use crate::tables::reader::TableReader;
use crate::text::Sheet;
use crate::text::moment::DateOrder;

impl TableReader {
    /// The subject's rows of a table, and the order of the dates in all its rows.
    pub(super) fn own_rows_of(&mut self, sheet: Sheet, options: &EventOptions) -> Result<Listing> {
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
            order: date_order(&sheet, &columns, options),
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
pub(super) struct Listing {
    pub(super) sheet: Sheet,
    pub(super) columns: Columns,
    pub(super) order: Option<DateOrder>,
    /// The column of subjects.
    pub(super) subjects: Option<usize>,
}

impl Listing {
    /// Drops the rows that fail a test, so that their times need make no sense.
    pub(super) fn retain(&mut self, keep: impl Fn(&Sheet, usize) -> bool) {
        let rows: Vec<usize> = (0..self.sheet.rows())
            .filter(|&row| keep(&self.sheet, row))
            .collect();
        if rows.len() < self.sheet.rows() {
            self.sheet = self.sheet.only(&rows);
        }
    }
}
