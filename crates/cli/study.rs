//! What the commands that compute have in common: a pipeline, its cache, its
//! downloads, and an executor.

use epicycle_engine::{
    Config, Delegated, Fault, Home, Job, Pipeline, Problems, Run, Status, Store,
};
use epicycle_ops::Registry;
use epicycle_report::{Notice, Notices};

use crate::args::{Execution, Executor, Place, Selection};
use crate::progress::{Fetching, Progress};
use crate::{Stop, cluster, plan, say};

/// A checked pipeline, and the cache that it uses.
pub(crate) struct Study<'a> {
    pub(crate) pipeline: Pipeline,
    pub(crate) store: Store,
    pub(crate) registry: &'a Registry,
    pub(crate) config: Config,
}

impl<'a> Study<'a> {
    /// For reading: it leaves no trace but hashes of files.
    pub(crate) fn open(place: &Place, registry: &'a Registry) -> Result<Self, Stop> {
        let (config, pipeline) = (Config::load()?, place.file.load(registry)?);
        let store = place.store(&config, &pipeline.home)?;
        Ok(Self {
            pipeline,
            store,
            registry,
            config,
        })
    }

    /// For computing.
    pub(crate) fn leased(self) -> Result<Self, Stop> {
        Ok(Self {
            store: self.store.leased().map_err(Fault::from)?,
            ..self
        })
    }

    /// Brings `job` up to date. It is `selection` of `pipeline`, which is this
    /// study's or a variant of it.
    pub(crate) fn compute(
        &self,
        pipeline: &Pipeline,
        job: &Job<'_>,
        selection: &Selection,
        execution: &Execution,
    ) -> Result<Run, Stop> {
        let (threads, memory) = (execution.threads.count(), execution.memory);
        let (delegated, progress) = match execution.executor {
            Executor::Slurm => (
                cluster::delegate(self, pipeline, job, selection, execution)?,
                Progress::new(),
            ),
            Executor::Local if execution.profile.is_some() => {
                return Err(Problems::one(
                    "a profile is for a cluster\nhint: add --executor slurm",
                )
                .into());
            }
            Executor::Local => (Delegated::default(), Progress::foretelling(threads)),
        };
        let resources = epicycle_engine::Resources { threads, memory };
        Ok(job.run(&self.store, resources, &delegated, &progress)?)
    }
}

impl Place {
    /// A study and its cache, without checking its stages or looking for its data.
    pub(crate) fn locate(&self) -> Result<(Home, Store), Stop> {
        let home = Home::of(&self.file.file, &self.file.set)?;
        let store = self.store(&Config::load()?, &home)?;
        Ok((home, store))
    }

    pub(crate) fn store(&self, config: &Config, home: &Home) -> Result<Store, Stop> {
        Ok(config.store(home, self.cache.as_deref(), self.lab_cache.as_deref())?)
    }
}

/// Has the files of `job` that are named by URL found or fetched.
pub(crate) fn fetch(job: &Job<'_>, store: &Store, offline: bool) {
    job.fetch(|files| {
        let fetched = || match files.first() {
            Some(first) if offline => Err(Fault::new(
                format!(
                    "{} has not been fetched from {}",
                    first.name,
                    epicycle_engine::without_secrets(&first.url)
                ),
                "leave out --offline, or put a copy where its `path` says",
            )),
            _ => epicycle_fetch::fetch(files, store, &Fetching::new()),
        };
        Some(
            epicycle_fetch::find(files, store)
                .transpose()
                .unwrap_or_else(fetched),
        )
    });
}

/// Says each thing once, at the first stage that met it.
pub(crate) fn tell_trouble(run: &Run) {
    let notices = Notices::of(run);
    plan::tell_left_out(&run.left_out);
    for (word, notices) in [
        ("warning", notices.warnings),
        ("skipped", notices.skips),
        ("error", notices.failures),
    ] {
        for Notice {
            text,
            subjects,
            stages,
        } in notices
        {
            let subjects = (!subjects.is_empty()).then(|| subjects.join(", "));
            say(&format!(
                "{word}: {}: {text}",
                epicycle_engine::task_name(stages[0], subjects.as_deref())
            ));
        }
    }
}

/// Fails, saying what the `consequence` is, if any task did.
pub(crate) fn require_success<'r>(
    runs: impl IntoIterator<Item = &'r Run>,
    consequence: &str,
) -> Result<(), Stop> {
    if runs.into_iter().all(|run| run.count(Status::Failed) == 0) {
        return Ok(());
    }
    Err(Stop::Failed(format!(
        "{consequence}\nhint: mend the errors above and run again; finished work is kept"
    )))
}
