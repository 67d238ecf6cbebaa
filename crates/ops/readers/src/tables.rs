//! Tables.

use std::collections::BTreeMap;
use std::path::PathBuf;

use epicycle_op::{Check, Input, Params, Result, Sees, SourceFile, Surroundings, stored};

use crate::dialect::{Word, check_dialect, reader, table_params};
use crate::options::{Read, by_extension, only};
use crate::simulation::{Simulation, check_simulated};

table_params! {
    pub(crate) struct TableFile {
        /// The variables of a MAT file that make the columns, such as `{region: roi_names, x y z: roi_xyz}`.
        columns: BTreeMap<String, String> = BTreeMap::new(),
        /// In a table of subjects, the columns that make this subject's one row of facts.
        facts: Option<Vec<String>> = None,
        /// Whose rows to take, if a column names subjects; `"*"` for all. By default, those of the subject whose field this is.
        subject: Option<Word> = None,
        /// A simulated subject, in place of a file.
        simulated: Option<Simulation> = None,
        /// Which of the simulated subject's tables.
        part: String = "planted".into(),
    }
}

impl Params for TableFile {
    fn check(&self, check: &mut Check) {
        check_dialect(&self.dialect(), check);
        check_simulated(self.simulated.as_ref(), check);
    }
}

impl Read for TableFile {
    const SEES: Sees = Sees::Subject;

    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        self.read_in(files, &Surroundings::default())
    }

    fn read_in(&self, files: &[PathBuf], around: &Surroundings) -> Result<(Input, Vec<String>)> {
        let mut reader = reader(self.dialect(), self.subject.as_ref(), around);
        let table = match &self.simulated {
            Some(simulation) if files.is_empty() => simulation.table(&self.part)?,
            _ if !self.columns.is_empty() => {
                epicycle_formats::read_mat_table(only(files)?, &self.columns)?
            }
            _ => match &self.facts {
                Some(headings) => reader.facts(only(files)?, headings)?,
                None => reader.table(files)?,
            },
        };
        Ok((stored(table), reader.warnings))
    }

    fn describe(mut files: Vec<PathBuf>) -> Vec<SourceFile> {
        files.extend(epicycle_formats::channel_sidecars(&files));
        by_extension(files)
    }
}
