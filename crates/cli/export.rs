//! `export`.

mod bundle;

use std::path::{Path, PathBuf};

use epicycle_compare::load;
use epicycle_data::{Table, Value};
use epicycle_engine::{Catalog, Fault, Problems, Run, Runs, Store, TaskRecord, nearest};
use epicycle_export::Format;
use epicycle_ops::Registry;
use epicycle_report::subject_suffix;
use serde_json::json;

use crate::args::{self, Selection};
use crate::runs::{lost, reading};
use crate::study::{Study, fetch, require_success, tell_trouble};
use crate::{Stop, print, say, shown, usage};

pub(crate) fn export(args: &args::Export, registry: &Registry) -> Result<(), Stop> {
    let Some(wanted) = &args.result else {
        return bundle::bundle(args, registry);
    };
    let by_ending = |path: &PathBuf| {
        Format::ALL.into_iter().find(|(_, ending)| {
            path.extension()
                .is_some_and(|given| given.eq_ignore_ascii_case(ending))
        })
    };
    let (implied, chosen) = (
        args.out
            .as_ref()
            .and_then(by_ending)
            .map(|(format, _)| format),
        args.format,
    );
    if implied
        .zip(chosen)
        .is_some_and(|(implied, chosen)| implied != chosen)
    {
        return Err(Problems::one(
            "--format and the ending of --out disagree\nhint: give one of them",
        )
        .into());
    }
    let (run, store, home) = match &args.run {
        Some(run) => {
            let (home, store) = args.place.locate()?;
            let store = reading(store);
            let runs = Runs::of(&home, &store);
            (runs.open(runs.find(run).map_err(usage)?)?.run, store, home)
        }
        None => {
            let study = Study::open(&args.place, registry)?.leased()?;
            (
                compute(args, &study, wanted)?,
                study.store,
                study.pipeline.home,
            )
        }
    };
    let (stage, output) = split(wanted, run.stages.iter().map(|stage| stage.name.as_str()))?;
    if let Some(stranger) = args
        .subjects
        .iter()
        .find(|subject| !run.subjects.contains(subject))
    {
        return Err(Problems::one(format!(
            "the run has no subject `{stranger}`\nhint: choose from {}",
            run.subjects.join(", ")
        ))
        .into());
    }
    let is_chosen = |task: &&TaskRecord| {
        task.stage == stage
            && task
                .subject
                .as_ref()
                .is_none_or(|subject| args.subjects.is_empty() || args.subjects.contains(subject))
    };
    let (tasks, lacking): (Vec<_>, Vec<_>) = run
        .tasks
        .iter()
        .filter(is_chosen)
        .partition(|task| !task.outputs.is_empty());
    let Some(first) = tasks.first() else {
        let reason = lacking
            .first()
            .and_then(|task| task.reason.as_deref())
            .filter(|_| {
                lacking[0].key.is_none() || lacking[0].status == epicycle_engine::Status::Skipped
            });
        return Err(Fault::new(
            format!(
                "`{stage}` has no result to export: {}",
                reason.unwrap_or("a recording is never stored")
            ),
            "choose another stage; `epicycle graph` lists them",
        )
        .into());
    };
    let outputs = || first.outputs.keys().map(String::as_str).collect::<Vec<_>>();
    let op = run
        .stages
        .iter()
        .find(|other| other.name == stage)
        .and_then(|stage| registry.ops().iter().find(|op| op.name == stage.op));
    let main = op
        .map(|op| op.outputs[0].name)
        .filter(|name| first.outputs.contains_key(*name));
    let output = output.or(main).unwrap_or_else(|| outputs()[0]);
    if !first.outputs.contains_key(output) {
        return Err(Problems::one(format!(
            "`{stage}` has no output `{output}`\nhint: choose from {}",
            outputs().join(", ")
        ))
        .into());
    }
    for task in &lacking {
        say(&format!(
            "warning: {} is not exported: {}",
            task.name(),
            task.reason.as_deref().unwrap_or_default()
        ));
    }

    let export = Export {
        run: &run,
        store: &store,
        name: format!("{stage}.{output}"),
        output,
        format: implied.or(chosen).unwrap_or(Format::Csv),
    };
    let written = match args.out.as_ref().filter(|_| implied.is_some()) {
        Some(file) => export.to_file(&tasks, file),
        None => export.to_folder(
            &tasks,
            &args
                .out
                .clone()
                .unwrap_or_else(|| home.folder().join("exports")),
        ),
    };
    written
        .map_err(|fault| lost(fault, "that run"))?
        .iter()
        .try_for_each(|path| print(&shown(path)))?;
    args.run.as_ref().map_or_else(
        || require_success([&run], "the export is incomplete"),
        |_| Ok(()),
    )
}

/// Brings the stage up to date, so that no export is stale.
fn compute(args: &args::Export, study: &Study<'_>, wanted: &str) -> Result<Run, Stop> {
    let stages = study.pipeline.stages();
    let (stage, _) = split(wanted, stages.iter().map(|stage| stage.name.as_str()))?;
    let selection = Selection {
        targets: vec![stage.into()],
        subjects: args.subjects.clone(),
        ..Selection::all(&args.place)
    };
    let job = selection.job(&study.pipeline)?;
    tell_other_settings(study);
    fetch(&job, &study.store, args.execution.offline);
    let mut run = study.compute(&study.pipeline, &job, &selection, &args.execution)?;
    run.left_out.clear();
    tell_trouble(&run);
    Ok(run)
}

fn tell_other_settings(study: &Study<'_>) {
    let runs = Runs::of(&study.pipeline.home, &study.store);
    let latest = runs.find("latest").and_then(|number| runs.open(number));
    let arguments = latest.map(|past| past.arguments).unwrap_or_default();
    let is_missed = |argument: &&String| {
        argument
            .strip_prefix("--set ")
            .is_some_and(|set| !study.pipeline.sets.iter().any(|ours| ours == set))
    };
    if let Some(missed) = arguments.iter().find(is_missed) {
        say(&format!(
            "warning: the latest run had `{missed}`, and this export does not; repeat it, or add `--run latest`"
        ));
    }
}

/// `STAGE.OUTPUT` or `STAGE`, where a stage's name may have a dot of its own.
fn split<'a, 's>(
    wanted: &'a str,
    stages: impl Iterator<Item = &'s str> + Clone,
) -> Result<(&'a str, Option<&'a str>), Stop> {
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
            Err(Problems::one(format!(
                "`{wanted}` names no stage that can run\nhint: {hint}"
            ))
            .into())
        }
    }
}

struct Export<'a> {
    run: &'a Run,
    store: &'a Store,
    name: String,
    output: &'a str,
    format: Format,
}

impl Export<'_> {
    fn to_folder(&self, tasks: &[&TaskRecord], folder: &Path) -> Result<Vec<PathBuf>, Fault> {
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
    fn to_file(&self, tasks: &[&TaskRecord], file: &Path) -> Result<Vec<PathBuf>, Fault> {
        let path = |ending: &str| match ending.split_once('.') {
            Some((_, "json")) => file.with_added_extension("json"),
            _ => file.into(),
        };
        let values = tasks
            .iter()
            .map(|task| self.value(task))
            .collect::<Result<Vec<_>, _>>()?;
        let is_table = |value: &Value| matches!(value, Value::Table(_));
        if values.iter().any(|value| matches!(value, Value::Figure(_)))
            || values.len() > 1
                && !values.iter().all(is_table)
                && matches!(self.format, Format::Npy | Format::Mat)
        {
            return Err(Fault::new(
                format!("{} does not fit in one such file", self.name),
                "name a folder with --out, or choose one subject's array with --subject",
            ));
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

    fn value(&self, task: &TaskRecord) -> Result<Value, Fault> {
        load(self.store, task.outputs[self.output])
    }

    fn write(
        &self,
        value: Value,
        tasks: &[&TaskRecord],
        path: impl Fn(&str) -> PathBuf,
    ) -> Result<Vec<PathBuf>, Fault> {
        let origin = json!({
            "result": self.name,
            "subjects": tasks.iter().filter_map(|task| task.subject.as_ref()).collect::<Vec<_>>(),
            "simulated": self.run.simulated,
            "epicycle": self.run.epicycle,
            "warnings": tasks.iter().flat_map(|task| &task.warnings).collect::<Vec<_>>(),
        });
        let files = epicycle_export::export(value, self.format, origin)?;
        files
            .iter()
            .map(|(ending, bytes)| {
                epicycle_report::replace(&path(ending), bytes).map(|()| path(ending))
            })
            .collect()
    }
}
