//! The tasks that were selected from a pipeline. A task goes by its index in the job.

use std::collections::HashMap;

use crate::pipeline::{From, Pipeline, Stage};
use crate::problem::Problems;
use crate::{Problem, StageRecord};

/// The tasks of a pipeline that were asked for, with all that they depend on.
pub struct Job<'a> {
    pub(super) pipeline: &'a Pipeline,
    /// Indices into the pipeline's stages and subjects.
    pub(super) stages: Vec<usize>,
    pub(super) subjects: Vec<usize>,
    /// The stages that were asked for by name.
    named: Vec<usize>,
    /// Each task comes after the tasks that it reads.
    pub(super) tasks: Vec<Task>,
    index: HashMap<Task, usize>,
}

/// A stage for one subject, or for the cohort. Both are indices into the pipeline's lists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Task {
    pub(super) stage: usize,
    pub(super) subject: Option<usize>,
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
                return Err(Problems::from(
                    match pipeline.left_out.iter().find(|left| within(&left.stage)) {
                        Some(left) => Problem::new(
                            format!("`{target}` is left out: {}", left.reason),
                            "give the pipeline that input",
                        ),
                        None => Problem::unknown("there is no chapter or stage", target, names),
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
        if let Some(unknown) = subjects.iter().find(|id| !pipeline.subjects.contains(id)) {
            return Err(Problems::from(Problem::unknown(
                "there is no subject",
                unknown,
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

    /// Whether the job leaves out no stage and no subject.
    pub fn is_whole(&self) -> bool {
        self.stages.len() == self.pipeline.stages.len()
            && self.subjects.len() == self.pipeline.subjects.len()
    }

    pub(super) fn subject_names(&self) -> Vec<String> {
        self.subjects
            .iter()
            .map(|&index| self.pipeline.subjects[index].clone())
            .collect()
    }

    pub(super) fn stage(&self, task: usize) -> &'a Stage {
        &self.pipeline.stages[self.tasks[task].stage]
    }

    pub(super) fn subject(&self, task: usize) -> Option<&'a str> {
        self.tasks[task]
            .subject
            .map(|index| self.pipeline.subjects[index].as_str())
    }

    /// The task of `stage` that serves `subject`, if it was selected.
    pub(super) fn task_of(&self, stage: usize, subject: Option<usize>) -> Option<usize> {
        let subject = subject.filter(|_| self.pipeline.stages[stage].per_subject);
        self.index.get(&Task { stage, subject }).copied()
    }

    /// The tasks that `task` reads.
    pub(super) fn inputs_of(&self, task: usize) -> Vec<usize> {
        let mut inputs = Vec::new();
        for wire in &self.stage(task).inputs {
            let From::Stage { stage, .. } = wire.from else {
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

    /// The records of the selected stages. The report shows a stage if it has a `report:`
    /// entry, was asked for by name, or is the user's own and no stage reads it.
    pub(super) fn stage_records(&self) -> Vec<StageRecord> {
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
