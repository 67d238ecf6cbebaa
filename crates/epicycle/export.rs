//! Exports a result for other tools.

use std::path::{Path, PathBuf};

use epicycle_data::{Table, Value};
use epicycle_engine::{Status, TaskRecord};
use epicycle_export::Format;
use epicycle_op::Problem;
use epicycle_report::subject_suffix;
use serde_json::json;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::loaded::{Loaded, require_success};
use crate::results::{Results, split};
use crate::study::{Selection, Study};

/// How to export a result.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The format. The default follows from the ending of `out`, or is CSV.
    pub format: Option<Format>,
    /// A folder for a file per subject, or one file for all subjects. The default is
    /// `exports/` beside the pipeline file.
    pub out: Option<PathBuf>,
    /// The subjects. An empty list means all.
    pub subjects: Vec<String>,
    /// A past run to take the result from, named as for [`History`](crate::History).
    pub run: Option<String>,
}

/// What an export wrote.
#[derive(Debug)]
pub struct Exported {
    /// The files.
    pub files: Vec<PathBuf>,
    completeness: Result<()>,
}

impl Exported {
    /// Fails if a task failed while the result was brought up to date.
    pub fn check(&self) -> Result<()> {
        self.completeness.clone()
    }
}

impl Study {
    /// Writes a result for other tools. `name` is `STAGE.OUTPUT`, or `STAGE` for its main
    /// output. Unless it comes from a past run, the result is first brought up to date.
    pub fn export(
        &self,
        name: &str,
        options: &ExportOptions,
        control: &Control<'_>,
    ) -> Result<Exported> {
        let implied = options.out.as_deref().and_then(format_of_file);
        if implied.zip(options.format).is_some_and(|(a, b)| a != b) {
            return Err(Error::usage(Problem::new(
                "--format and the ending of --out disagree",
                "give one of them",
            )));
        }
        let (results, home) = match &options.run {
            Some(run) => {
                let history = self.history()?.leased();
                (history.results(run)?, history.home)
            }
            None => {
                let loaded = Loaded::of(self)?.leased()?;
                let results = compute(&loaded, name, &options.subjects, control)?;
                (results, loaded.pipeline.home)
            }
        };
        let (stage, output) = results.split(name)?;
        let [tasks, lacking] = tasks_of(&results, stage, &options.subjects)?;
        let output = results.output(tasks[0], output)?;
        for task in lacking {
            let reason = task.reason.as_deref().unwrap_or_default();
            control.warn(format!("{} is not exported: {reason}", task.name()));
        }
        let export = Export {
            results: &results,
            name: format!("{stage}.{output}"),
            output,
            format: implied.or(options.format).unwrap_or(Format::Csv),
        };
        let files = match &options.out {
            Some(file) if implied.is_some() => export.to_file(&tasks, file)?,
            Some(folder) => export.to_folder(&tasks, folder)?,
            None => export.to_folder(&tasks, &home.folder().join("exports"))?,
        };
        let completeness = match options.run {
            Some(_) => Ok(()),
            None => require_success([&results.run], "the export is incomplete"),
        };
        Ok(Exported {
            files,
            completeness,
        })
    }
}

fn format_of_file(path: &Path) -> Option<Format> {
    let given = path.extension()?;
    let mut formats = Format::ALL.into_iter();
    formats.find_map(|(format, ending)| given.eq_ignore_ascii_case(ending).then_some(format))
}

/// Brings the stage up to date, so that no export is stale.
fn compute(
    loaded: &Loaded<'_>,
    name: &str,
    subjects: &[String],
    control: &Control<'_>,
) -> Result<Results> {
    let stages = loaded.pipeline.stages();
    let (stage, _) = split(name, stages.iter().map(|stage| stage.name.as_str()))?;
    let selection = Selection {
        targets: vec![stage.into()],
        subjects: subjects.to_vec(),
    };
    let job = selection.job(&loaded.pipeline)?;
    warn_of_missing_overrides(loaded, control);
    loaded.fetch(&job, control)?;
    let mut run = loaded.compute(&loaded.pipeline, &job, &selection, control)?;
    run.left_out.clear();
    control.emit_notices(&run);
    Ok(Results {
        run,
        number: None,
        settings: Vec::new(),
        store: loaded.store.clone(),
        registry: loaded.study.registry.clone(),
    })
}

/// Warns if the latest run had an override that this request lacks.
pub(crate) fn warn_of_missing_overrides(loaded: &Loaded<'_>, control: &Control<'_>) {
    let runs = loaded.runs();
    let latest = runs.find("latest").and_then(|number| runs.open(number));
    let arguments = latest.map(|past| past.arguments).unwrap_or_default();
    let is_missed = |argument: &&String| {
        argument
            .strip_prefix("--set ")
            .is_some_and(|set| !loaded.pipeline.sets.iter().any(|ours| ours == set))
    };
    if let Some(missed) = arguments.iter().find(is_missed) {
        control.warn(format!(
            "the latest run had `{missed}`, and this export does not; repeat it, or add `--run latest`"
        ));
    }
}

/// The stage's tasks for these subjects: first those with a result, of which there must be
/// one, and then those without.
fn tasks_of<'a>(
    results: &'a Results,
    stage: &str,
    subjects: &[String],
) -> Result<[Vec<&'a TaskRecord>; 2]> {
    let run = &results.run;
    if let Some(unknown) = subjects.iter().find(|id| !run.subjects.contains(id)) {
        return Err(Error::usage(Problem::new(
            format!("the run has no subject `{unknown}`"),
            format!("choose from {}", run.subjects.join(", ")),
        )));
    }
    let is_chosen = |subject: &String| subjects.is_empty() || subjects.contains(subject);
    let (tasks, lacking): (Vec<_>, Vec<_>) = run
        .tasks
        .iter()
        .filter(|task| task.stage == stage && task.subject.as_ref().is_none_or(is_chosen))
        .partition(|task| !task.outputs.is_empty());
    if !tasks.is_empty() {
        return Ok([tasks, lacking]);
    }
    let reason = lacking
        .first()
        .filter(|task| task.key.is_none() || task.status == Status::Skipped)
        .and_then(|task| task.reason.as_deref())
        .unwrap_or("a recording is never stored");
    Err(Error::failed(Problem::new(
        format!("`{stage}` has no result to export: {reason}"),
        "choose another stage; `epicycle graph` lists them",
    )))
}

/// One output of one stage, and the format to write it in.
struct Export<'a> {
    results: &'a Results,
    name: String,
    output: &'a str,
    format: Format,
}

impl Export<'_> {
    fn to_folder(&self, tasks: &[&TaskRecord], folder: &Path) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for task in tasks {
            let subject = subject_suffix(task.subject.as_deref());
            paths.extend(self.write(self.value(task)?, &[task], |ending| {
                folder.join(format!("{}{subject}.{ending}", self.name))
            })?);
        }
        Ok(paths)
    }

    /// Several subjects go into one file one below another, in long form.
    fn to_file(&self, tasks: &[&TaskRecord], file: &Path) -> Result<Vec<PathBuf>> {
        let path = |ending: &str| match ending.split_once('.') {
            Some((_, "json")) => file.with_added_extension("json"),
            _ => file.into(),
        };
        let values = tasks
            .iter()
            .map(|task| self.value(task))
            .collect::<Result<Vec<_>>>()?;
        let is_table = |value: &Value| matches!(value, Value::Table(_));
        if values.iter().any(|value| matches!(value, Value::Figure(_)))
            || values.len() > 1
                && !values.iter().all(is_table)
                && matches!(self.format, Format::Npy | Format::Mat)
        {
            return Err(Error::failed(Problem::new(
                format!("{} does not fit in one such file", self.name),
                "name a folder with --out, or choose one subject's array with --subject",
            )));
        }
        if let [value] = &values[..] {
            return self.write(value.clone(), tasks, path);
        }
        let unit = |value: &Value| match value {
            Value::Array(array) => Some(array.unit.clone()),
            Value::Compact(array) => Some(array.unit.clone()),
            _ => None,
        };
        let units: Vec<Option<String>> = values.iter().map(unit).collect();
        let tables: Vec<Table> = values
            .into_iter()
            .zip(units)
            .filter_map(|(value, unit)| {
                let table = value.into_table()?;
                let rows = table.rows();
                Some(match unit {
                    Some(unit) => table.with_text("unit", vec![unit; rows]),
                    None => table,
                })
            })
            .collect();
        let stacked = Table::stack(
            "subject",
            tasks
                .iter()
                .map(|task| task.subject.as_deref().unwrap_or_default())
                .zip(&tables),
        );
        self.write(stacked.into(), tasks, path)
    }

    fn value(&self, task: &TaskRecord) -> Result<Value> {
        self.results.load(task, self.output)
    }

    fn write(
        &self,
        value: Value,
        tasks: &[&TaskRecord],
        path: impl Fn(&str) -> PathBuf,
    ) -> Result<Vec<PathBuf>> {
        let origin = json!({
            "result": self.name,
            "subjects": tasks.iter().filter_map(|task| task.subject.as_ref()).collect::<Vec<_>>(),
            "simulated": self.results.run.simulated,
            "epicycle": self.results.run.epicycle,
            "warnings": tasks.iter().flat_map(|task| &task.warnings).collect::<Vec<_>>(),
        });
        let files = epicycle_export::export(value, self.format, origin)?;
        files
            .iter()
            .map(|(ending, bytes)| {
                epicycle_report::replace(&path(ending), bytes)?;
                Ok(path(ending))
            })
            .collect()
    }
}
