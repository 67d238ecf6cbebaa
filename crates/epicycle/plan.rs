//! What a run would do.

use epicycle_engine::{Pipeline, Plan};
use serde_json::Value;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::loaded::Loaded;
use crate::study::{Selection, Study};

/// The plan of a study, or of one variant of its sweep.
#[derive(Debug)]
#[non_exhaustive]
pub struct VariantPlan {
    /// Each swept key with its value. It is empty if nothing is swept.
    pub settings: Vec<(String, Value)>,
    /// What will become of each task, and why.
    pub plan: Plan,
}

impl Study {
    /// Says what is cached, will run or may run, without computing or fetching anything.
    ///
    /// `sweep` is as in [`RunOptions::sweep`](crate::RunOptions::sweep). There is a plan for
    /// each variant, or a single plan if nothing is swept.
    pub fn plan(
        &self,
        selection: &Selection,
        sweep: &[String],
        control: &Control<'_>,
    ) -> Result<Vec<VariantPlan>> {
        let loaded = Loaded::of(self)?;
        let variants = loaded.pipeline.variants(sweep, &self.registry)?;
        let plan_of = |pipeline: &Pipeline, settings| {
            let job = selection.job(pipeline)?;
            job.fetch(|files| {
                epicycle_fetch::find_until(files, &loaded.store, &control.cancel).transpose()
            });
            let plan = job
                .plan_until(&loaded.store, self.threads(), &control.cancel)
                .ok_or_else(Error::cancelled)?;
            Ok(VariantPlan { settings, plan })
        };
        if variants.is_empty() {
            return Ok(vec![plan_of(&loaded.pipeline, Vec::new())?]);
        }
        variants
            .into_iter()
            .map(|variant| plan_of(&variant.pipeline, variant.settings))
            .collect()
    }
}
