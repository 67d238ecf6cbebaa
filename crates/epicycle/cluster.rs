//! Both ends of a run on Slurm: submitting the jobs, and doing one.

use std::path::Path;

use epicycle_engine::{Config, Delegated, Job, Pipeline, Store};
use epicycle_op::{Catalog, Fault, ParamSpec, Problem};
use epicycle_slurm::{Profile, Request, Submission};
use serde::Deserialize;

use crate::control::{Control, TaskEvents};
use crate::error::{Error, Result};
use crate::event::{ClusterEvent, Event};
use crate::registry::Registry;
use crate::study::{Selection, Study};

/// Does one job of a run on Slurm. A program that submits jobs with `serves_jobs` calls this
/// when it is started as `PROGRAM worker ORDERS INDEX`, with the same registry as it
/// submitted them with. See [`Executor::Slurm`](crate::Executor::Slurm).
pub fn work(orders: &Path, index: usize, registry: &Registry, control: &Control<'_>) -> Result<()> {
    let events = TaskEvents {
        control,
        plan_for: None,
    };
    let outcome = epicycle_slurm::work_until(orders, index, registry, &events, &control.cancel);
    control.emit(Event::TasksEnded);
    outcome?.ok_or_else(Error::cancelled)
}

/// What a study needs to submit jobs.
pub(crate) struct Cluster<'a> {
    pub(crate) study: &'a Study,
    pub(crate) config: &'a Config,
    pub(crate) store: &'a Store,
    pub(crate) profile: Option<&'a Path>,
    pub(crate) serves_jobs: bool,
}

impl Cluster<'_> {
    /// Has the cluster compute what the cache lacks of `job`, which is `selection` of `pipeline`.
    pub(crate) fn compute(
        &self,
        pipeline: &Pipeline,
        job: &Job<'_>,
        selection: &Selection,
        control: &Control<'_>,
    ) -> Result<Delegated> {
        let spec = ParamSpec::of::<Profile>();
        let settings = self.config.slurm(pipeline, self.profile, spec)?;
        let catalog = self.workers_catalog(pipeline, !settings["program"].is_null())?;
        let profile = Profile::deserialize(settings).map_err(Fault::from)?;
        for name in profile.unused(&pipeline.stages()) {
            control.warn(format!(
                "`slurm.stages` names `{name}`, which is no stage, chapter or op of this study"
            ));
        }
        let request = Request {
            pipeline: pipeline.freeze(catalog)?,
            targets: selection.targets.clone(),
            subjects: selection.subjects.clone(),
        };
        control.emit(Event::Cluster(ClusterEvent::Began));
        let submission = Submission {
            job,
            request,
            store: self.store,
            profile: &profile,
            interrupted: control.cancel.flag(),
            tell: &|event| control.emit(Event::Cluster(owned(event))),
        };
        let outcome = submission.run_until(self.study.threads(), &control.cancel);
        control.emit(Event::Cluster(ClusterEvent::Ended));
        outcome?.ok_or_else(Error::cancelled)
    }

    /// The ops that the jobs' program has, unless that program cannot do the pipeline.
    fn workers_catalog(&self, pipeline: &Pipeline, names_program: bool) -> Result<&dyn Catalog> {
        let registry = &self.study.registry;
        if self.serves_jobs {
            return Ok(registry);
        }
        let is_added = |op: &str| registry.added().iter().any(|added| added.name == op);
        if let Some(stage) = pipeline.stages().iter().find(|stage| is_added(&stage.op)) {
            return Err(Error::usage(Problem::new(
                format!(
                    "`{}` uses the op `{}`, which only this program has, so no job on the cluster can run it",
                    stage.name, stage.op
                ),
                "run the study locally; or have this program call `epicycle::work` when it is started as a worker, and set `serves_jobs`",
            )));
        }
        if !names_program {
            return Err(Error::usage(Problem::new(
                "the jobs on the cluster have no program to run",
                "set `slurm.program` to the path of the `epicycle` command of this version",
            )));
        }
        Ok(registry.built_in())
    }
}

fn owned(event: epicycle_slurm::Event<'_>) -> ClusterEvent {
    use epicycle_slurm::Event as Slurm;
    match event {
        Slurm::Waiting => ClusterEvent::Awaited,
        Slurm::Adopted(jobs) => ClusterEvent::Adopted { jobs },
        Slurm::Submitted(tasks, jobs, arrays) => ClusterEvent::Submitted {
            tasks,
            jobs,
            arrays: arrays.to_vec(),
        },
        Slurm::Retrying(task) => ClusterEvent::Retrying {
            stage: task.stage.clone(),
            subject: task.subject.clone(),
        },
        Slurm::Queue {
            done,
            total,
            running,
            pending,
            reason,
        } => ClusterEvent::Queue {
            done,
            total,
            running,
            pending,
            reason: reason.map(Into::into),
        },
    }
}
