//! What a folder of data holds, and what a pipeline must still be told about it.

pub(crate) mod bids;
pub(crate) mod folders;
pub(crate) mod found;
pub(crate) mod subject;

use std::path::Path;

use epicycle_op::{Fault, Result};

use crate::cohorts::table::TableCohort;
use crate::discover::folders::{Listing, is_table};
pub use crate::discover::found::{Discovery, FoundBids, FoundField, FoundSubject};

/// Recognises BIDS, SWEC, a table of subjects, or a folder for each subject.
pub fn discover(folder: &Path) -> Result<Discovery> {
    let listing = Listing::of(folder)?;
    if epicycle_formats::find_bids(folder).is_ok_and(|runs| !runs.is_empty()) {
        return bids::study(folder).map(Discovery::Bids);
    } else if epicycle_formats::find_swec(folder).is_ok() {
        return Ok(Discovery::Swec);
    }
    for table in listing
        .own_files()
        .filter(|path| is_table(path, &["subject", "participant", "patient", "cohort"]))
    {
        let mut cohort = TableCohort::default();
        cohort.path = table.to_string_lossy().into();
        if cohort.find(folder).is_ok_and(|subjects| {
            subjects
                .iter()
                .any(|(_, fields)| fields["recording"].is_object())
        }) {
            return Ok(Discovery::Table(table.into()));
        }
    }
    let (found, passed_over) = listing.subjects()?;
    if found.is_empty() {
        return Err(Fault::new(
            format!("{} holds no recordings", folder.display()),
            "name a BIDS data set, a folder of SWEC files, or one with a folder of EDF, BDF, BrainVision, EEGLAB, MAT, HDF5, NPY or text recordings for each subject",
        ));
    }
    Ok(Discovery::Subjects { found, passed_over })
}
