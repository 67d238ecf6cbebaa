//! Runs a job from start to end. A round gives every task an outcome, and another
//! round follows if the cache turned out to be damaged.

use std::collections::HashMap;
use std::sync::{Mutex, Once};
use std::time::Instant;

use rayon::ThreadPool;

use super::delegate::{Assignment, Delegated};
use super::history::History;
use super::job::Job;
use super::memory::{Budget, Resources};
use super::observer::Observer;
use super::pool::with_pool;
use super::schedule::Scheduler;
use super::state::RunState;
use super::timing::{log_times, rounded};
use crate::sync::lock;
use crate::{Cancel, Hash, Result, Run, Store};

impl Job<'_> {
    /// Brings every task up to date, except those that have failed in other processes.
    /// A task's failure is part of the record. The only error is a failure to start threads.
    pub fn run(
        &self,
        store: &Store,
        resources: impl Into<Resources>,
        delegated: &Delegated,
        observer: &dyn Observer,
    ) -> Result<Run> {
        let run = self.run_until(store, resources, delegated, observer, &Cancel::new())?;
        Ok(run.expect("only a cancelled run has no record"))
    }

    /// The same as [`Self::run`], but it gives no record if `cancel` stops it. Finished
    /// tasks and pieces stay in the cache, so the next run goes on from there.
    pub fn run_until(
        &self,
        store: &Store,
        resources: impl Into<Resources>,
        delegated: &Delegated,
        observer: &dyn Observer,
        cancel: &Cancel,
    ) -> Result<Option<Run>> {
        let (began, id, resources) = (Instant::now(), run_id(), resources.into());
        let scheduler = self.scheduler(store, resources, observer, cancel);
        let _entered = scheduler.span.enter();
        let mut state = RunState::new(self, &scheduler.history, delegated, observer);
        with_pool(resources.threads, |pool| {
            self.run_rounds(&scheduler, pool, &mut state)
        })?;
        lock(&scheduler.history).save(store);
        log_times(state.records(), &scheduler.hashes);
        let seconds = rounded(began.elapsed().as_secs_f64());
        if cancel.is_cancelled() {
            tracing::info!(seconds, "cancelled");
            return Ok(None);
        }
        tracing::info!(seconds, "finished");
        let inputs = self.input_records(&scheduler.hashes, state.listings(), false);
        scheduler.hashes.bundle();
        let pipeline = self.pipeline;
        Ok(Some(Run {
            format: crate::runs::FORMAT,
            id,
            epicycle: env!("CARGO_PKG_VERSION").into(),
            name: pipeline.home.name.clone(),
            seed: pipeline.seed,
            simulated: pipeline.simulated,
            subjects: self.subject_names(),
            chapters: pipeline.chapters.clone(),
            stages: self.stage_records(),
            left_out: pipeline.left_out.clone(),
            warnings: pipeline.warnings.clone(),
            inputs: inputs.into_iter().flatten().collect(),
            tasks: state.close(&scheduler.hashes),
        }))
    }

    /// Does one process's part of the job. It makes no record, and only tells `observer`.
    /// Returns whether the cache held all the inputs that the assigned tasks need.
    pub fn work(
        &self,
        store: &Store,
        resources: impl Into<Resources>,
        assignment: &Assignment,
        delegated: &Delegated,
        observer: &dyn Observer,
    ) -> Result<bool> {
        let cancel = Cancel::new();
        let had_inputs =
            self.work_until(store, resources, assignment, delegated, observer, &cancel)?;
        Ok(had_inputs.expect("only cancelled work has no answer"))
    }

    /// The same as [`Self::work`], but it gives nothing if `cancel` stops it.
    pub fn work_until(
        &self,
        store: &Store,
        resources: impl Into<Resources>,
        assignment: &Assignment,
        delegated: &Delegated,
        observer: &dyn Observer,
        cancel: &Cancel,
    ) -> Result<Option<bool>> {
        let resources = resources.into();
        let scheduler = Scheduler {
            assignment: Some(assignment),
            ..self.scheduler(store, resources, observer, cancel)
        };
        let _entered = scheduler.span.enter();
        let mut state = RunState::new(self, &scheduler.history, delegated, observer);
        state.restrict_to(self.needed_by(&assignment.tasks));
        with_pool(resources.threads, |pool| scheduler.round(pool, &mut state))?;
        let had_inputs = || {
            assignment
                .tasks
                .iter()
                .all(|&task| !state.lacked_input(task))
        };
        Ok((!cancel.is_cancelled()).then(had_inputs))
    }

    fn scheduler<'r>(
        &'r self,
        store: &'r Store,
        resources: Resources,
        observer: &'r dyn Observer,
        cancel: &'r Cancel,
    ) -> Scheduler<'r> {
        Scheduler {
            job: self,
            store,
            hashes: self.file_hashes(store, cancel),
            history: Mutex::new(History::load(self, store)),
            budget: Budget::new(resources.memory),
            threads: resources.threads,
            foreseen: Once::new(),
            assignment: None,
            observer,
            cancel,
            span: tracing::info_span!("run", study = self.pipeline.home.name.as_str()),
        }
    }

    /// Runs rounds until one meets no damage, and the outputs for the report are undamaged.
    fn run_rounds<'r>(
        &self,
        scheduler: &Scheduler<'r>,
        pool: &ThreadPool,
        state: &mut RunState<'_, 'r>,
    ) {
        let shown: HashMap<String, Vec<String>> = self
            .stage_records()
            .into_iter()
            .map(|stage| (stage.name, stage.shown))
            .collect();
        let is_shown = |stage: &str, output: &String| shown[stage].contains(output);
        // Reading a damaged object removes it, so the next round recomputes it.
        for _ in 0..=self.stages.len() + 2 {
            scheduler.observer.begin(self.tasks.len());
            scheduler.round(pool, state);
            if scheduler.cancel.is_cancelled()
                || !state.met_damage() && state.are_undamaged(scheduler.store, is_shown)
            {
                break;
            }
            // Other objects may be damaged too. Finding them all now saves rounds.
            state.are_undamaged(scheduler.store, |_, _| true);
        }
    }
}

/// The time in UTC, and a random suffix.
fn run_id() -> String {
    let now = jiff::Timestamp::now();
    format!(
        "{}-{}",
        now.strftime("%Y%m%dT%H%M%SZ"),
        &Hash::unique().to_string()[..6]
    )
}
