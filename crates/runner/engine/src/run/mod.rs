//! Tasks: choosing them, keying them, planning them and running them.

mod bind;
mod board;
mod delegate;
mod execute;
mod history;
mod host;
mod inputs;
mod key;
mod memory;
mod parts;
mod plan;
mod pool;
mod schedule;
mod surroundings;
mod written;

use std::collections::HashMap;

pub(crate) use bind::{Bound, Call, Link};
pub use delegate::{Delegated, Duty, Outstanding};
pub use memory::Resources;
pub use plan::{Forecast, Plan, Planned};
pub use pool::with_pool;

use crate::pipeline::{Pipeline, Stage};
use crate::problem::{Problems, unknown};
use crate::{StageRecord, TaskRecord};

/// The tasks of a pipeline that were asked for, with all that they depend on.
pub struct Job<'a> {
    pipeline: &'a Pipeline,
    /// Indices into the pipeline's stages and subjects.
    stages: Vec<usize>,
    subjects: Vec<usize>,
    /// The stages that were asked for by name.
    named: Vec<usize>,
    /// Each after the tasks that it reads.
    tasks: Vec<Task>,
    index: HashMap<Task, usize>,
}

/// Is told how a run is going, from any thread. Tasks are numbered from 0.
pub trait Observer: Sync {
    /// A pass over this many tasks begins. Damage in the cache calls for another.
    fn begin(&self, tasks: usize);
    /// A task was not in the cache, and starts.
    fn start(&self, task: usize, stage: &str, subject: Option<&str>);
    /// Another process is computing a task, which is therefore put off.
    fn wait(&self, stage: &str, subject: Option<&str>);
    /// The first task that is not in the cache has been met. `plan` says why there is
    /// work, if the study has run before.
    fn foresee(&self, _plan: &dyn Fn() -> Option<Plan>) {}
    /// A task that has started is put off until there is memory for it.
    fn defer(&self, _task: usize) {}
    /// A task runs alone, since it needs more `bytes` than the `limit`. It is told again
    /// if the need grows by a quarter.
    fn exceed(&self, _task: usize, _bytes: u64, _limit: u64) {}
    /// A running task has done this fraction of its work.
    fn advance(&self, task: usize, fraction: f64);
    /// A task has its outcome.
    fn finish(&self, task: usize, record: &TaskRecord);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Task {
    stage: usize,
    subject: Option<usize>,
}

impl<'a> Job<'a> {
    /// Selects chapters or stages, and subjects; an empty list means all.
    pub fn select(
        pipeline: &'a Pipeline,
        targets: &[String],
        subjects: &[String],
    ) -> Result<Self, Problems> {
        let all = &pipeline.stages;
        let mut wanted = vec![targets.is_empty(); all.len()];
        let mut named = Vec::new();
        for target in targets {
            let within = |name: &str| {
                name == target
                    || name
                        .split_once('.')
                        .is_some_and(|(chapter, _)| chapter == target)
            };
            let found: Vec<usize> = (0..all.len()).filter(|&i| within(&all[i].name)).collect();
            if found.is_empty() {
                let names = all
                    .iter()
                    .map(|stage| &stage.name)
                    .chain(pipeline.chapters.iter().map(|chapter| &chapter.name));
                return Err(Problems::one(
                    match pipeline.left_out.iter().find(|left| within(&left.stage)) {
                        Some(left) => format!(
                            "`{target}` is left out: {}\nhint: give the pipeline that input",
                            left.reason
                        ),
                        None => unknown("there is no chapter or stage", target, names),
                    },
                ));
            }
            named.extend(found.iter().filter(|&&i| all[i].name == *target));
            found.into_iter().for_each(|i| wanted[i] = true);
        }
        for index in (0..all.len()).rev() {
            if wanted[index] {
                all[index]
                    .upstream()
                    .for_each(|earlier| wanted[earlier] = true);
            }
        }
        if let Some(stranger) = subjects.iter().find(|id| !pipeline.subjects.contains(id)) {
            return Err(Problems::one(unknown(
                "there is no subject",
                stranger,
                &pipeline.subjects,
            )));
        }
        let chosen =
            |&index: &usize| subjects.is_empty() || subjects.contains(&pipeline.subjects[index]);
        let subjects: Vec<usize> = (0..pipeline.subjects.len()).filter(chosen).collect();
        let stages: Vec<usize> = (0..all.len()).filter(|&index| wanted[index]).collect();
        let mut tasks = Vec::new();
        for &stage in &stages {
            if all[stage].per_subject {
                tasks.extend(subjects.iter().map(|&subject| Task {
                    stage,
                    subject: Some(subject),
                }));
            } else {
                tasks.push(Task {
                    stage,
                    subject: None,
                });
            }
        }
        let index = tasks
            .iter()
            .enumerate()
            .map(|(index, &task)| (task, index))
            .collect();
        Ok(Self {
            pipeline,
            stages,
            subjects,
            named,
            tasks,
            index,
        })
    }

    /// Whether it leaves out no stage and no subject.
    pub fn is_whole(&self) -> bool {
        self.stages.len() == self.pipeline.stages.len()
            && self.subjects.len() == self.pipeline.subjects.len()
    }

    fn subject_names(&self) -> Vec<String> {
        self.subjects
            .iter()
            .map(|&index| self.pipeline.subjects[index].clone())
            .collect()
    }

    fn stage(&self, task: usize) -> &'a Stage {
        &self.pipeline.stages[self.tasks[task].stage]
    }

    fn subject(&self, task: usize) -> Option<&'a str> {
        self.tasks[task]
            .subject
            .map(|index| self.pipeline.subjects[index].as_str())
    }

    /// The task of `stage` that serves `subject`, if it was selected.
    fn task_of(&self, stage: usize, subject: Option<usize>) -> Option<usize> {
        let subject = subject.filter(|_| self.pipeline.stages[stage].per_subject);
        self.index.get(&Task { stage, subject }).copied()
    }

    /// The tasks that `task` reads.
    fn inputs_of(&self, task: usize) -> Vec<usize> {
        let mut inputs = Vec::new();
        for wire in &self.stage(task).inputs {
            let crate::pipeline::From::Stage { stage, .. } = wire.from else {
                continue;
            };
            if wire.port.gathers {
                inputs.extend(
                    self.subjects
                        .iter()
                        .filter_map(|&subject| self.task_of(stage, Some(subject))),
                );
            } else {
                inputs.extend(self.task_of(stage, self.tasks[task].subject));
            }
        }
        inputs
    }

    /// The report holds what has a `report:` entry, what was asked for by name,
    /// and the user's own stages that nothing reads.
    fn stage_records(&self) -> Vec<StageRecord> {
        let all = &self.pipeline.stages;
        let mut read = vec![false; all.len()];
        self.stages
            .iter()
            .flat_map(|&index| all[index].upstream())
            .for_each(|index| read[index] = true);
        let describe = |&index: &usize| {
            let stage = &all[index];
            let shown = match &stage.show {
                _ if stage.op.view => Vec::new(),
                Some((_, output)) => vec![output.clone()],
                None if self.named.contains(&index)
                    || !(read[index] || stage.name.contains('.')) =>
                {
                    stage
                        .ports
                        .outputs
                        .iter()
                        .map(|port| port.name.to_string())
                        .collect()
                }
                None => Vec::new(),
            };
            self.pipeline.describe(stage, shown)
        };
        self.stages.iter().map(describe).collect()
    }
}
