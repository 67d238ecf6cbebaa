//! The state that the readers of all kinds of table share.

use std::path::Path;

use epicycle_data::Result;

use crate::open::Opened;
use crate::text::{Dialect, Heading, Sheet, Wanted};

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
    pub(super) fn sheet(
        &mut self,
        path: &Path,
        heading: Option<fn(&Heading) -> bool>,
    ) -> Result<Sheet> {
        let subject = self.subject.as_deref();
        Sheet::open(
            path,
            &self.dialect,
            Wanted { heading, subject },
            &mut self.warnings,
        )
    }
}
