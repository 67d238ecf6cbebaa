//! Writes a simulated cohort to disk, as files to practise on.

use std::fs;
use std::path::Path;

use epicycle_op::Problem;

use crate::control::Control;
use crate::error::{Error, Result};

/// The kind of files that a simulated cohort is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimulatedFormat {
    /// Hourly MAT files, and an info file for each subject.
    Swec,
    /// A folder of EDF files and tables for each subject.
    Edf,
}

/// Writes a simulated cohort into `folder`, which must be new or empty. `options` are the
/// cohort's, each as `KEY=VALUE`. Once it has begun, it cannot be cancelled.
pub fn simulate(
    folder: &Path,
    format: SimulatedFormat,
    options: &[String],
    control: &Control<'_>,
) -> Result<()> {
    let spec = epicycle_ops::simulation_options();
    let options = epicycle_engine::typed_params(options, spec, "a simulated cohort")?;
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Error::usage(Problem::new(
            format!("{} is not empty", folder.display()),
            "name a new folder, so that simulated files never mix with real ones",
        )));
    }
    control.stop_if_cancelled()?;
    fs::create_dir_all(folder).map_err(|error| {
        Error::failed(Problem::new(
            format!("cannot create {}: {error}", folder.display()),
            "name a folder that you may write to",
        ))
    })?;
    let begin = |id: &str| control.note(format!("writing {id}"));
    Ok(match format {
        SimulatedFormat::Swec => epicycle_ops::write_simulation(&options, folder, begin),
        SimulatedFormat::Edf => epicycle_ops::write_simulation_as_edf(&options, folder, begin),
    }?)
}
