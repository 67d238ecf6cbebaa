//! Exports a study as a bundle to publish.

use std::path::{Path, PathBuf};

use epicycle_compare::Lock;
use epicycle_export::Bundle;
use epicycle_op::Problem;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::export::warn_of_missing_overrides;
use crate::loaded::Loaded;
use crate::lock::compute_whole;
use crate::study::{Selection, Study};
use crate::text::indented;

impl Study {
    /// Runs the whole study, and writes its pipeline, lock and report as an RO-Crate with no
    /// raw data. Returns the folder, which by default is `exports/NAME.crate/`.
    pub fn bundle(&self, out: Option<&Path>, control: &Control<'_>) -> Result<PathBuf> {
        let loaded = Loaded::of(self)?.leased()?;
        warn_of_missing_overrides(&loaded, control);
        let (run, setup) = compute_whole(&loaded, "no bundle was written", control)?;
        let (pipeline, home) = (&loaded.pipeline, &loaded.pipeline.home);
        if pipeline.sweeps() {
            control.warn("the bundle holds the pipeline without its sweep");
        }
        let drift = Lock::read(&home.lock())
            .map(|lock| lock.drift(&setup))
            .unwrap_or_default();
        if !drift.all().is_empty() {
            control.warn(format!(
                "the bundle has its own lock, which differs from the study's:{}",
                indented(drift.all())
            ));
        }
        let usual = || {
            let name = format!("{}.crate", home.name);
            home.folder().join("exports").join(name)
        };
        let folder = out.map_or_else(usual, Into::into);
        let has_files = std::fs::read_dir(&folder).is_ok_and(|mut files| files.next().is_some());
        if has_files && !folder.join("ro-crate-metadata.json").is_file() {
            return Err(Error::usage(Problem::new(
                format!(
                    "{} holds other files, which would be published too",
                    folder.display()
                ),
                "name a new folder with --out",
            )));
        }
        let bundle = Bundle {
            pipeline,
            run: &run,
            setup,
            scripts: Selection::default().job(pipeline)?.loose_files(),
            store: &loaded.store,
        };
        for warning in bundle.write(&folder)? {
            control.warn(warning);
        }
        Ok(folder)
    }
}
