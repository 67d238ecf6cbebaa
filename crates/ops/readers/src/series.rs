//! Series, from tables or MAT matrices.

use std::path::PathBuf;

use epicycle_formats::{SeriesOptions, TableReader};
use epicycle_op::{Check, Input, Params, Result, Seconds, stored};

use crate::dialect::{check_dialect, timed_params};
use crate::options::{Read, TimeAlong, check_start, only};

timed_params! {
    pub(crate) struct SeriesFile {
        /// The matrix in a MAT file, or the one column of values to read from a table.
        variable: Option<String> = None,
        /// The length of an epoch. A MAT file, or a table without `time_s`, needs it.
        step: Option<Seconds> = None,
        /// The MAT variable that names the series' variables.
        labels: Option<String> = None,
        /// Which way time runs in a MAT matrix. By default, along its longer side.
        time_along: Option<TimeAlong> = None,
    }
}

impl Params for SeriesFile {
    fn check(&self, check: &mut Check) {
        self.step
            .iter()
            .for_each(|step| check.positive("step", step.0));
        check_dialect(&self.dialect(), check);
        check_start(self.start.as_deref(), check);
    }
}

impl Read for SeriesFile {
    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        let options = SeriesOptions {
            variable: self.variable.clone(),
            step_s: self.step.map(|step| step.0),
            labels: self.labels.clone(),
            time_along: self.time_along.map(Into::into),
        };
        let mut reader = TableReader {
            dialect: self.dialect(),
            ..TableReader::default()
        };
        Ok((
            stored(reader.series(only(files)?, &options, &self.timing())?),
            reader.warnings,
        ))
    }
}
