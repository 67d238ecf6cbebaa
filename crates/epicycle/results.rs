//! The results of a run, as values.

use epicycle_data::{Stored, Value, nearest};
use epicycle_engine::{Run, Status, Store, TaskRecord};
use epicycle_op::{Fault, Place, Problem};

use crate::error::{Error, ErrorKind, Result};
use crate::registry::Registry;

/// One run's record, and access to its results. Keeping it does not keep the results from being
/// collected: pin the run for that.
pub struct Results {
    pub(crate) run: Run,
    pub(crate) number: Option<u64>,
    pub(crate) settings: Vec<(String, serde_json::Value)>,
    pub(crate) store: Store,
    pub(crate) registry: Registry,
}

impl Results {
    /// The run's record: its stages, its inputs and the outcome of each task.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// Its number among the study's runs, if it was recorded there.
    pub fn number(&self) -> Option<u64> {
        self.number
    }

    /// Each swept key with its value, if it has just run as a variant of a sweep.
    pub fn settings(&self) -> &[(String, serde_json::Value)] {
        &self.settings
    }

    /// The error of each task that failed, with the task as its place.
    pub fn failures(&self) -> Vec<Problem> {
        failures_of(&self.run).collect()
    }

    /// A result as a table, an array or a figure. See [`Self::value`].
    pub fn get<T: Stored>(&self, name: &str, subject: Option<&str>) -> Result<T> {
        T::from_value(self.value(name, subject)?).map_err(|error| Error::usage(Fault::from(error)))
    }

    /// A result of any type. `name` is `STAGE.OUTPUT`, or `STAGE` for its main output.
    /// `subject` must be given if, and only if, the stage runs for each subject.
    pub fn value(&self, name: &str, subject: Option<&str>) -> Result<Value> {
        let (stage, output) = self.split(name)?;
        let task = self.task(stage, subject)?;
        let refusal = match task.status {
            Status::Failed => Error::failed(problem_of(task)),
            Status::Skipped => Error::new(ErrorKind::Skipped, problem_of(task)),
            _ if task.outputs.is_empty() => Error::usage(Problem::new(
                format!("`{stage}` gives a recording, which is never stored"),
                "choose a stage that reads that recording",
            )),
            _ => return self.load(task, self.output(task, output)?),
        };
        Err(refusal)
    }

    /// The stage and the output, if any, that `name` stands for.
    pub(crate) fn split<'a>(&self, name: &'a str) -> Result<(&'a str, Option<&'a str>)> {
        split(name, self.run.stages.iter().map(|s| s.name.as_str()))
    }

    /// The name of the `wanted` output of a task that has outputs, or else of its main one.
    pub(crate) fn output<'a>(
        &self,
        task: &'a TaskRecord,
        wanted: Option<&'a str>,
    ) -> Result<&'a str> {
        let names: Vec<&str> = task.outputs.keys().map(String::as_str).collect();
        let mut stages = self.run.stages.iter();
        let main = stages
            .find(|stage| stage.name == task.stage)
            .and_then(|stage| self.registry.op(&stage.op).ok())
            .map(|op| op.outputs[0].name)
            .filter(|name| names.contains(name));
        let output = wanted.or(main).unwrap_or(names[0]);
        if names.contains(&output) {
            return Ok(output);
        }
        Err(Error::usage(Problem::new(
            format!("`{}` has no output `{output}`", task.stage),
            format!("choose from {}", names.join(", ")),
        )))
    }

    pub(crate) fn load(&self, task: &TaskRecord, output: &str) -> Result<Value> {
        epicycle_compare::load(&self.store, task.outputs[output])
            .map_err(|fault| explain_loss(fault, "that run"))
    }

    fn task(&self, stage: &str, subject: Option<&str>) -> Result<&TaskRecord> {
        let tasks = || self.run.tasks.iter().filter(|task| task.stage == stage);
        if let Some(task) = tasks().find(|task| task.subject.as_deref() == subject) {
            return Ok(task);
        }
        let subjects: Vec<&str> = tasks().filter_map(|task| task.subject.as_deref()).collect();
        Err(Error::usage(match subject {
            Some(_) if subjects.is_empty() => Problem::new(
                format!("`{stage}` has one result for the whole cohort"),
                "name no subject",
            ),
            Some(subject) => Problem::unknown("the run has no subject", subject, subjects),
            None => Problem::new(
                format!("`{stage}` has a result for each subject"),
                format!("choose from {}", subjects.join(", ")),
            ),
        }))
    }
}

/// The error of each task of `run` that failed.
pub(crate) fn failures_of(run: &Run) -> impl Iterator<Item = Problem> {
    let tasks = run.tasks.iter();
    tasks
        .filter(|task| task.status == Status::Failed)
        .map(problem_of)
}

/// Why a task failed or was skipped.
fn problem_of(task: &TaskRecord) -> Problem {
    Problem::from_stored(task.reason.as_deref().unwrap_or_default()).at(Place::Task {
        stage: task.stage.clone(),
        subject: task.subject.clone(),
    })
}

/// Splits `STAGE.OUTPUT` or `STAGE`, where a stage's name may have a dot of its own.
pub(crate) fn split<'a, 's>(
    wanted: &'a str,
    stages: impl Iterator<Item = &'s str> + Clone,
) -> Result<(&'a str, Option<&'a str>)> {
    let is_stage = |name: &str| stages.clone().any(|stage| stage == name);
    match wanted.rsplit_once('.') {
        _ if is_stage(wanted) => Ok((wanted, None)),
        Some((stage, output)) if is_stage(stage) => Ok((stage, Some(output))),
        parts => {
            let stage = parts.map_or(wanted, |(stage, _)| stage);
            let in_chapter = stages.clone().find(|full| {
                full.split_once('.')
                    .is_some_and(|(_, own)| own == stage || own == wanted)
            });
            let near = in_chapter
                .map(String::from)
                .or_else(|| nearest(stage, stages.clone()))
                .or_else(|| nearest(wanted, stages.clone()));
            let hint = near.map_or("`epicycle graph` lists them".into(), |near| {
                format!("did you mean `{near}`?")
            });
            let cause = format!("`{wanted}` names no stage that can run");
            Err(Error::usage(Problem::new(cause, hint)))
        }
    }
}

/// Rewords the fault of a missing object, since a finished `run` does not recompute it.
pub(crate) fn explain_loss(fault: Fault, run: &str) -> Error {
    match fault {
        Fault::Damaged => Error::failed(Problem::new(
            format!("results of {run} are no longer in the cache"),
            "run it again with the same settings; `epicycle runs pin` keeps a run from being collected",
        )),
        other => other.into(),
    }
}
