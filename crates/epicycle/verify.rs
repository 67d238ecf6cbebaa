//! Computes a study anew, and compares it with its lock file.

use epicycle_compare::{Finding, Verdict};
use epicycle_engine::{Changes, Resources, Store};
use epicycle_op::Problem;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::fetch::fetch;
use crate::loaded::{Loaded, compute_afresh};
use crate::lock::{narrow, read_lock};
use crate::study::{Selection, Study};
use crate::text::indented;

/// How a study that was computed anew compares with its lock file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Verification {
    /// How its parameters, inputs and code differ from the locked ones.
    pub changes: Changes,
    /// How each result compares, earlier stages first.
    pub findings: Vec<Finding>,
}

impl Study {
    /// Computes the selection in this process without the cache, and compares it with the
    /// lock file. `tolerance` is the greatest relative difference that counts as equal, and 0
    /// accepts only the same bytes. A difference is no error here: see [`Verification::check`].
    pub fn verify(
        &self,
        selection: &Selection,
        tolerance: f64,
        control: &Control<'_>,
    ) -> Result<Verification> {
        if tolerance != 0.0 && !(1e-8..1.0).contains(&tolerance) {
            return Err(Error::usage(Problem::new(
                "--tolerance is out of range",
                "give a relative difference from 1e-8 to below 1, or 0 to accept only the same bytes",
            )));
        }
        let loaded = Loaded::of(self)?;
        let mut lock = read_lock(&loaded)?;
        let job = selection.job(&loaded.pipeline)?;
        // Only downloads come from the cache. Even the hashes of files are computed again.
        let downloads = loaded.store.clone().leased();
        let downloads = downloads.unwrap_or_else(|_| loaded.store.clone());
        fetch(&job, &downloads, self.offline, control)?;
        let scratch = tempfile::tempdir()?;
        let store = Store::new(scratch.path());
        let mut setup = narrow(&mut lock, &job, selection, &store, control)?;
        // A stage that was added since, perhaps by a later version of a chapter, alters no locked result.
        let stages = setup.stages.keys().map(String::as_str);
        let added: Vec<&str> = stages.filter(|name| !lock.has_stage(name)).collect();
        if !added.is_empty() {
            let added = added.join(", ");
            control.note(format!("not in the lock, and so not verified: {added}"));
        }
        setup.retain(|name| lock.has_stage(name), |_| true);
        let mut verification = Verification {
            changes: lock.drift(&setup),
            findings: Vec::new(),
        };
        if !verification.edits().is_empty() {
            control.note(format!(
                "the study is not as it was locked:{}\nrecomputing it all the same, to see what that does",
                indented(verification.edits())
            ));
        }
        let resources = Resources {
            threads: self.threads(),
            memory: self.memory,
        };
        let run = compute_afresh(&job, &store, resources, control)?;
        control.emit_notices(&run);
        verification.findings = lock.judge(&run, &store, tolerance)?;
        Ok(verification)
    }
}

impl Verification {
    /// The worst verdict on any result. A study whose parameters or inputs have changed is
    /// different, whatever its results are.
    pub fn verdict(&self) -> Verdict {
        let has = |verdict| !self.with_verdict(verdict).is_empty();
        if has(Verdict::Different) || !self.edits().is_empty() {
            Verdict::Different
        } else if has(Verdict::Close) {
            Verdict::Close
        } else {
            Verdict::Identical
        }
    }

    /// The findings that have this verdict.
    pub fn with_verdict(&self, verdict: Verdict) -> Vec<&Finding> {
        let all = self.findings.iter();
        all.filter(|finding| finding.verdict == verdict).collect()
    }

    /// The changes to parameters and inputs since the lock.
    pub fn edits(&self) -> Vec<&str> {
        let edits = self.changes.parameters.iter().chain(&self.changes.inputs);
        edits.map(String::as_str).collect()
    }

    /// Fails if the study is different from the locked one, or if no result was compared.
    pub fn check(&self) -> Result<()> {
        let problem = if self.findings.is_empty() {
            Problem::new(
                "no locked result was compared",
                "select stages that run for each subject, or leave out --subject",
            )
        } else if let Some(edit) = self.edits().first() {
            Problem::new(
                format!("the study is not the locked one: {edit}"),
                "undo the changes, or accept them with `epicycle lock`",
            )
        } else if let Some(first) = self.with_verdict(Verdict::Different).first() {
            Problem::new(
                format!(
                    "the results are not the locked ones, from {} on",
                    first.result
                ),
                "its parameters and inputs are as they were, so look to the code, the machine or a program that draws without the seed",
            )
        } else {
            return Ok(());
        };
        Err(Error::failed(problem))
    }
}
