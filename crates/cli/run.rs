//! `run` and `apply`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use epicycle_compare::Headline;
use epicycle_engine::{
    Delegated, Fault, Job, Past, Pipeline, Problems, Run, Runs, Status, Store, Swept, TaskRecord,
    Variant,
};
use epicycle_ops::Registry;
use epicycle_report::{Folder, flow_text};
use serde_json::{Value, json};

use crate::progress::{Progress, time_text};
use crate::study::{Study, fetch, require_success, tell_trouble};
use crate::{Stop, args, lock, print, say, usage};

pub(crate) fn run(args: &args::Run, registry: &Registry) -> Result<(), Stop> {
    let began = Instant::now();
    let study = Study::open(&args.selection.place, registry)?;
    if args.locked && study.pipeline.sweeps() {
        say("the pipeline's sweep is left out, since a lock fixes one variant");
    }
    let variants = if args.locked {
        Vec::new()
    } else {
        study.pipeline.variants(&args.sweep.sweep, registry)?
    };
    args.selection.job(&study.pipeline)?;
    let study = study.leased()?;
    if let Some(name) = &args.name {
        Runs::of(&study.pipeline.home, &study.store)
            .check_name(name)
            .map_err(usage)?;
    }
    let folder = args
        .out
        .clone()
        .unwrap_or_else(|| study.pipeline.home.report());
    let outcome = if variants.is_empty() {
        run_once(args, &study, &folder, began)
    } else {
        sweep(args, &study, &variants, &folder, began)
    };
    discard(study.pipeline);
    outcome
}

fn run_once(
    args: &args::Run,
    study: &Study<'_>,
    folder: &Path,
    began: Instant,
) -> Result<(), Stop> {
    let job = args.selection.job(&study.pipeline)?;
    fetch(&job, &study.store, args.execution.offline);
    let lock = args
        .locked
        .then(|| lock::enforce(study, &job, &args.selection))
        .transpose()?;
    let run = study.compute(&study.pipeline, &job, &args.selection, &args.execution)?;
    tell_trouble(&run);
    let past = Past {
        arguments: arguments(args, &[]),
        sweep: Vec::new(),
        run,
    };
    let (number, run) = (record(args, study, &past, job.is_whole(), true)?, &past.run);
    let mut files = Folder::open(folder)?;
    let report = epicycle_report::write_report(run, &study.store, &mut files)?;
    files.finish()?;

    say(&format!("run {}: {}", number, summary(&[run], began)));
    if let Some(tally) = report.published {
        say(&format!(
            "published values: {} match, {} differ, {} not computed",
            tally.matching, tally.differing, tally.not_computed
        ));
    }
    answer(
        args,
        report.page,
        || json!({"run": run.id, "number": number, "tasks": run.tasks.iter().map(task_json).collect::<Value>()}),
    )?;
    require_success([run], "the report is incomplete")?;
    lock.iter()
        .try_for_each(|lock| lock::require_same_results(lock, run, &study.store))?;
    discard(past);
    Ok(())
}

/// The process is about to end, and freeing plain data piece by piece would only delay that.
fn discard(data: impl Sized) {
    std::mem::forget(data);
}

fn sweep(
    args: &args::Run,
    study: &Study<'_>,
    variants: &[Variant],
    folder: &Path,
    began: Instant,
) -> Result<(), Stop> {
    let jobs = variants
        .iter()
        .map(|variant| args.selection.job(&variant.pipeline))
        .collect::<Result<Vec<_>, _>>()?;
    let (mut swept, mut described): (Vec<Swept>, _) = (Vec::new(), Vec::new());
    for (index, (variant, job)) in variants.iter().zip(&jobs).enumerate() {
        let settings = settings_text(variant);
        say(&format!(
            "variant {} of {}: {}",
            index + 1,
            variants.len(),
            settings.join(", ")
        ));
        fetch(job, &study.store, args.execution.offline);
        let run = study.compute(&variant.pipeline, job, &args.selection, &args.execution)?;
        tell_trouble(&run);
        swept.push(Swept {
            settings: variant.settings.clone(),
            run: run.clone(),
        });
        let is_last = index + 1 == variants.len();
        let past = Past {
            arguments: arguments(args, &settings),
            sweep: if is_last { swept.clone() } else { Vec::new() },
            run,
        };
        let number = record(args, study, &past, job.is_whole(), is_last)?;
        described.push(json!({"run": past.run.id, "number": number, "settings": variant.settings.iter().cloned().collect::<Value>()}));
    }
    let mut files = Folder::open(folder)?;
    let (page, headlines) = epicycle_report::write_sweep(&swept, &study.store, &mut files)?;
    files.finish()?;

    let runs: Vec<&Run> = swept.iter().map(|variant| &variant.run).collect();
    say(&format!(
        "{} variants: {}",
        runs.len(),
        summary(&runs, began)
    ));
    let count =
        |is: fn(&Headline) -> bool| headlines.iter().filter(|headline| is(headline)).count();
    say(&format!(
        "headline results that vary: {} of {}; conclusions that flip: {}",
        count(Headline::has_moved),
        headlines.len(),
        count(Headline::has_flipped)
    ));
    let mut tasks = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        tasks.extend(run.tasks.iter().map(task_json).map(|mut task| {
            task["variant"] = json!(index + 1);
            task
        }));
    }
    answer(
        args,
        page,
        || json!({"run": runs.last().map(|run| &run.id), "variants": described, "tasks": tasks}),
    )?;
    require_success(runs, "the report is incomplete")
}

/// Adds a run to the study's, and returns its number. The command's last run takes its name and pin.
fn record(
    args: &args::Run,
    study: &Study<'_>,
    past: &Past,
    whole: bool,
    last: bool,
) -> Result<u64, Stop> {
    let runs = Runs::of(&study.pipeline.home, &study.store);
    let number = runs.add(past, whole)?;
    args.name
        .iter()
        .filter(|_| last)
        .try_for_each(|name| runs.name(number, name))?;
    if last && args.pin {
        runs.pin(number, true)?;
    }
    Ok(number)
}

fn arguments(args: &args::Run, swept: &[String]) -> Vec<String> {
    let flagged = |flag: &str, values: &[String]| {
        values
            .iter()
            .map(|value| format!("{flag} {value}"))
            .collect::<Vec<_>>()
    };
    let selection = &args.selection;
    [
        selection.targets.clone(),
        flagged("--subject", &selection.subjects),
        flagged("--set", &selection.place.file.set),
        flagged("--sweep", swept),
    ]
    .concat()
}

pub(crate) fn settings_text(variant: &Variant) -> Vec<String> {
    variant
        .settings
        .iter()
        .map(|(key, value)| format!("{key}={}", flow_text(value)))
        .collect()
}

fn summary(runs: &[&Run], began: Instant) -> String {
    let count = |status| runs.iter().map(|run| run.count(status)).sum::<usize>();
    let [ran, cached, skipped, failed] =
        [Status::Ran, Status::Cached, Status::Skipped, Status::Failed].map(count);
    format!(
        "{ran} ran, {cached} cached, {skipped} skipped, {failed} failed, in {}",
        time_text(began.elapsed())
    )
}

fn task_json(task: &TaskRecord) -> Value {
    json!({"stage": task.stage, "subject": task.subject, "status": task.status, "reason": task.reason, "warnings": task.warnings})
}

fn answer(args: &args::Run, page: PathBuf, json: impl FnOnce() -> Value) -> Result<(), Stop> {
    let page = crate::shown(&page);
    if !args.selection.json {
        return print(&page);
    }
    let mut json = json();
    json["report"] = page.into();
    print(&format!("{json:#}"))
}

pub(crate) fn apply(args: &args::Apply, registry: &Registry) -> Result<(), Stop> {
    let pipeline = Pipeline::of_op(&args.op, &args.inputs, &args.set, registry)?;
    let scratch = tempfile::tempdir().map_err(Fault::from)?;
    let (store, job) = (
        Store::new(scratch.path()),
        Job::select(&pipeline, &[], &[])?,
    );
    fetch(&job, &store, false);
    let run = job.run(
        &store,
        args.threads.count(),
        &Delegated::default(),
        &Progress::without_reasons(),
    )?;
    if run.stages.iter().all(|stage| stage.shown.is_empty()) {
        return Err(Problems::one(format!("`{}` gives a recording, which is never written out\nhint: use it in a pipeline, before an op that reads recordings", args.op)).into());
    }
    run.tasks
        .iter()
        .flat_map(|task| &task.warnings)
        .for_each(|warning| say(&format!("warning: {warning}")));
    if let Some(task) = run.tasks.iter().find(|task| task.outputs.is_empty()) {
        return Err(Stop::Failed(task.reason.clone().unwrap_or_default()));
    }
    let paths = epicycle_report::write_outputs(&run, &store, &args.out)?;
    paths
        .iter()
        .try_for_each(|path| print(&path.display().to_string()))
}
