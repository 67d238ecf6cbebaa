//! Writes a study's lock file, and holds a run to it.

use std::path::PathBuf;

use epicycle_compare::{Lock, Verdict};
use epicycle_engine::{Job, Past, Run, Setup, Store};
use epicycle_op::Problem;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::loaded::{Loaded, require_success};
use crate::study::{Selection, Study};
use crate::text::{finding_text, indented};

impl Study {
    /// Runs the whole study, and records its settings, inputs and results in a lock file
    /// beside the pipeline. Returns that file's path.
    pub fn lock(&self, control: &Control<'_>) -> Result<PathBuf> {
        let loaded = Loaded::of(self)?.leased()?;
        let (run, setup) = compute_whole(&loaded, "nothing was locked", control)?;
        let path = loaded.pipeline.home.lock();
        if let Ok(earlier) = Lock::read(&path) {
            let drift = earlier.drift(&setup);
            if !drift.all().is_empty() {
                control.note(format!("the lock changes:{}", indented(drift.all())));
            }
        }
        let text = Lock::of(&run, setup, &loaded.store)?.text()?;
        epicycle_report::replace(&path, text.as_bytes())?;
        let past = Past {
            arguments: self.sets.iter().map(|set| format!("--set {set}")).collect(),
            sweep: Vec::new(),
            run,
        };
        loaded.runs().add(&past, true)?;
        Ok(path)
    }
}

/// Brings all of a study up to date, and says what went into it. An error names its
/// `consequence`.
pub(crate) fn compute_whole(
    loaded: &Loaded<'_>,
    consequence: &'static str,
    control: &Control<'_>,
) -> Result<(Run, Setup)> {
    let selection = Selection::default();
    let job = selection.job(&loaded.pipeline)?;
    loaded.fetch(&job, control)?;
    let run = loaded.compute(&loaded.pipeline, &job, &selection, control)?;
    control.emit_notices(&run);
    require_success([&run], consequence)?;
    // The run has not hashed the files that no task came to read.
    let setup = setup_of(&job, &loaded.store, control)?;
    let changes = run.setup().changes(&setup);
    if !changes.inputs.is_empty() {
        return Err(Error::failed(Problem::new(
            format!(
                "files changed during the run, so {consequence}:{}",
                indented(changes.all())
            ),
            "run again once nothing is writing to them",
        )));
    }
    Ok((run, setup))
}

/// All that decides the results of `job`. This hashes every file that is new to `store`.
fn setup_of(job: &Job<'_>, store: &Store, control: &Control<'_>) -> Result<Setup> {
    job.setup_until(store, &control.cancel)?
        .ok_or_else(Error::cancelled)
}

pub(crate) fn read_lock(loaded: &Loaded<'_>) -> Result<Lock> {
    Lock::read(&loaded.pipeline.home.lock()).map_err(Error::usage)
}

/// Cuts `lock` down to `selection`, and returns the present setup of that selection.
pub(crate) fn narrow(
    lock: &mut Lock,
    job: &Job<'_>,
    selection: &Selection,
    store: &Store,
    control: &Control<'_>,
) -> Result<Setup> {
    let setup = setup_of(job, store, control)?;
    lock.narrow(
        &setup,
        !selection.targets.is_empty(),
        !selection.subjects.is_empty(),
    );
    Ok(setup)
}

/// The selected part of the lock, unless the study has drifted from it.
pub(crate) fn require_no_drift(
    loaded: &Loaded<'_>,
    job: &Job<'_>,
    selection: &Selection,
    control: &Control<'_>,
) -> Result<Lock> {
    let mut lock = read_lock(loaded)?;
    let setup = narrow(&mut lock, job, selection, &loaded.store, control)?;
    let drift = lock.drift(&setup);
    if drift.all().is_empty() {
        return Ok(lock);
    }
    Err(Error::usage(Problem::new(
        format!(
            "the study has drifted from {}, so nothing was run:{}",
            loaded.pipeline.home.lock().display(),
            indented(drift.all())
        ),
        "undo the changes, or accept them with `epicycle lock`",
    )))
}

pub(crate) fn require_same_results(lock: &Lock, run: &Run, store: &Store) -> Result<()> {
    let mut different = lock.judge(run, store, 0.0)?;
    different.retain(|finding| finding.verdict == Verdict::Different);
    if different.is_empty() {
        return Ok(());
    }
    Err(Error::failed(Problem::new(
        format!(
            "results are not those that were locked:{}",
            indented(different.iter().map(finding_text))
        ),
        "another CPU may round differently; `epicycle verify` tells whether that is all",
    )))
}
