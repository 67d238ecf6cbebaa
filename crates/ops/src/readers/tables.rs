//! Tables, and tables of seizures.

use std::path::PathBuf;

use epicycle_engine::{Check, Input, Params, Result, params};

use crate::readers::options::{Read, only};
use crate::simulation::{Simulation, check_simulated};
use crate::values::stored;

params! {
    pub(crate) struct TableFile {
        /// The cycles planted in a simulated subject, in place of a file.
        simulated: Option<Simulation> = None,
    }
}

params! {
    pub(crate) struct SeizuresFile {
        /// The seizures of a simulated subject, in place of a file.
        simulated: Option<Simulation> = None,
    }
}

impl Params for TableFile {
    fn check(&self, check: &mut Check) {
        check_simulated(self.simulated.as_ref(), check);
    }
}

impl Params for SeizuresFile {
    fn check(&self, check: &mut Check) {
        check_simulated(self.simulated.as_ref(), check);
    }
}

impl Read for TableFile {
    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        let table = match &self.simulated {
            Some(simulation) if files.is_empty() => simulation.subject()?.planted(),
            _ => epicycle_formats::read_table(only(files)?)?,
        };
        Ok((stored(table), Vec::new()))
    }
}

impl Read for SeizuresFile {
    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        let table = match &self.simulated {
            Some(simulation) if files.is_empty() => simulation.subject()?.seizures(),
            _ => epicycle_formats::read_seizures(only(files)?)?,
        };
        Ok((stored(table), Vec::new()))
    }
}
