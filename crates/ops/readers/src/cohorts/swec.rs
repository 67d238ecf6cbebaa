//! The subjects of a folder of SWEC files.

use std::path::Path;

use epicycle_op::{Check, Cohort, Params, Result, params};
use serde_json::json;

use crate::cohorts::fields::relative;

params! {
    pub(crate) struct SwecCohort {
        /// The folder of `IDxx_Nh.mat` and `IDxx_info.mat` files, or of one such folder per subject.
        path: String = String::new(),
        /// Whether the signal is as SWEC-ETHZ publishes it: referenced, and filtered to 0.5–120 Hz.
        preprocessed: bool = true,
    }
}

impl Params for SwecCohort {
    fn check(&self, check: &mut Check) {
        check.that("path", !self.path.is_empty(), "name a folder");
    }
}

impl SwecCohort {
    pub(crate) fn find(&self, folder: &Path) -> Result<Cohort> {
        let subjects = epicycle_formats::find_swec(&folder.join(&self.path))?;
        let relative = |path: &Path| relative(path, folder);
        let fields = |subject: epicycle_formats::SwecSubject| {
            let mut fields = json!({"seizures": subject.info.as_deref().map(relative)});
            if !subject.hours.is_empty() {
                let files: Vec<String> = subject
                    .hours
                    .iter()
                    .chain(&subject.info)
                    .map(|path| relative(path))
                    .collect();
                fields["recording"] =
                    json!({"path": files, "swec": self.preprocessed, "unit": "uV"});
            }
            (subject.id, fields)
        };
        Ok(subjects.into_iter().map(fields).collect())
    }
}
