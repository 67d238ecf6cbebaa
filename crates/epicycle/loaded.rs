//! What all requests that compute have in common: a checked pipeline, its cache and an executor.

use epicycle_engine::{Config, Delegated, Job, Pipeline, Problems, Resources, Run, Runs, Store};

use crate::cluster::Cluster;
use crate::control::{Control, TaskEvents};
use crate::error::{Error, Result};
use crate::event::Event;
use crate::fetch::fetch;
use crate::results::failures_of;
use crate::study::{Executor, Selection, Study};

/// A study as it was read for one request.
///
/// It must not outlive the request, because a pipeline remembers the versions of the programs
/// that it calls, and a store remembers the objects that it found damaged.
pub(crate) struct Loaded<'a> {
    pub(crate) study: &'a Study,
    pub(crate) pipeline: Pipeline,
    pub(crate) store: Store,
    config: Config,
}

impl<'a> Loaded<'a> {
    /// Reads a study. Until it is [`Self::leased`], it writes nothing but hashes of files.
    pub(crate) fn of(study: &'a Study) -> Result<Self> {
        let (config, pipeline) = (Config::load()?, study.pipeline()?);
        let store = study.store(&config, &pipeline.home)?;
        Ok(Self {
            study,
            pipeline,
            store,
            config,
        })
    }

    /// Prepares the cache for writing, and keeps what is used from being collected.
    pub(crate) fn leased(self) -> Result<Self> {
        Ok(Self {
            store: self.store.leased()?,
            ..self
        })
    }

    pub(crate) fn runs(&self) -> Runs<'_> {
        Runs::of(&self.pipeline.home, &self.store)
    }

    pub(crate) fn fetch(&self, job: &Job<'_>, control: &Control<'_>) -> Result<()> {
        fetch(job, &self.store, self.study.offline, control)
    }

    /// Brings `job` up to date. It is `selection` of `pipeline`, which is this study's or a
    /// variant of it.
    pub(crate) fn compute(
        &self,
        pipeline: &Pipeline,
        job: &Job<'_>,
        selection: &Selection,
        control: &Control<'_>,
    ) -> Result<Run> {
        let (threads, memory) = (self.study.threads(), self.study.memory);
        let (delegated, plan_for) = match &self.study.executor {
            Executor::Local => (Delegated::default(), Some(threads)),
            Executor::Slurm {
                profile,
                serves_jobs,
            } => {
                let cluster = Cluster {
                    study: self.study,
                    config: &self.config,
                    store: &self.store,
                    profile: profile.as_deref(),
                    serves_jobs: *serves_jobs,
                };
                (cluster.compute(pipeline, job, selection, control)?, None)
            }
        };
        let (resources, events) = (
            Resources { threads, memory },
            TaskEvents { control, plan_for },
        );
        run_tasks(job, &self.store, resources, &delegated, &events)
    }
}

/// Computes all of `job` in this process, in a `store` that is not the study's cache.
pub(crate) fn compute_afresh(
    job: &Job<'_>,
    store: &Store,
    resources: Resources,
    control: &Control<'_>,
) -> Result<Run> {
    let events = TaskEvents {
        control,
        plan_for: None,
    };
    run_tasks(job, store, resources, &Delegated::default(), &events)
}

fn run_tasks(
    job: &Job<'_>,
    store: &Store,
    resources: Resources,
    delegated: &Delegated,
    events: &TaskEvents<'_>,
) -> Result<Run> {
    let run = job.run_until(store, resources, delegated, events, &events.control.cancel);
    events.control.emit(Event::TasksEnded);
    run?.ok_or_else(Error::cancelled)
}

/// Fails with the error of each task of `runs` that failed, and with their `consequence`.
pub(crate) fn require_success<'a>(
    runs: impl IntoIterator<Item = &'a Run>,
    consequence: &'static str,
) -> Result<()> {
    let problems: Problems = runs.into_iter().flat_map(failures_of).collect();
    if problems.list().is_empty() {
        return Ok(());
    }
    Err(Error::of_failed_tasks(problems, consequence))
}
