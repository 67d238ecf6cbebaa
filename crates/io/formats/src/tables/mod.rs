//! What is read whole: tables, seizures, hypnograms, series, matrices and label names.

pub(crate) mod bids;
mod channels;
mod events;
mod grid;
mod labels;
mod mat_table;
mod matrices;
mod personal;
mod plain;
mod series;
mod subjects;

use std::path::Path;

use epicycle_data::Result;

pub use bids::{BidsRun, find_bids};
pub use channels::channel_sidecars;
pub use events::{
    EventOptions, HypnogramOptions, STAGES, SeizureOptions, Times, event_files, is_seizure_label,
    is_stage, read_seizures,
};
pub use labels::read_label_names;
pub use mat_table::read_mat_table;

pub use matrices::read_matrices;
pub use personal::identifies_person;
pub use plain::read_table;
pub use series::{SeriesOptions, read_series};
pub use subjects::{SubjectRow, read_subjects};

pub use crate::text::moment::{DateOrder, parse_start};
use crate::text::{Heading, Sheet, Wanted};
use crate::{Dialect, Opened};

/// Reads tables of each kind, with what their files do not say themselves.
#[derive(Default)]
pub struct TableReader {
    /// How the files were saved.
    pub dialect: Dialect,
    /// Whose rows to take from a table that has a column of subjects; `*` for everybody's.
    pub subject: Option<String>,
    /// The recording that times count from, or the reason that it cannot be opened.
    pub recording: Option<Result<Opened>>,
    /// What was assumed or left out so far.
    pub warnings: Vec<String>,
}

impl TableReader {
    fn sheet(&mut self, path: &Path, heading: Option<fn(&Heading) -> bool>) -> Result<Sheet> {
        let subject = self.subject.as_deref();
        Sheet::open(
            path,
            &self.dialect,
            Wanted { heading, subject },
            &mut self.warnings,
        )
    }
}
