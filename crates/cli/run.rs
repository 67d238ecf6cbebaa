//! `run`, `apply`, and the `worker` that a cluster's jobs run.

use std::time::Instant;

use epicycle::{
    Cancel, Control, Finished, Headline, Problem, Registry, Results, RunOptions, Status, Study,
    TaskRecord,
};
use serde_json::{Value, json};

use crate::args::{self, Execution, Executor, Place};
use crate::interrupt::Interrupt;
use crate::progress::{Detail, Progress, control};
use crate::stop::Stop;
use crate::terminal::{note, print};
use crate::words::{shown, time_text};

pub(crate) fn run(args: &args::Run) -> Result<(), Stop> {
    let began = Instant::now();
    let (study, control) = prepare(&args.selection.place, &args.execution)?;
    let mut options = RunOptions::default();
    options.selection = args.selection.chosen();
    options.sweep.clone_from(&args.sweep.sweep);
    options.out.clone_from(&args.out);
    options.locked = args.locked;
    options.name.clone_from(&args.name);
    options.pin = args.pin;
    let finished = study.run(&options, &control)?;
    summarise(&finished, began);
    print(&if args.selection.json {
        format!("{:#}", finished_json(&finished))
    } else {
        shown(&finished.page)
    })?;
    finished.check()?;
    // The process is about to end, and freeing plain data piece by piece would only delay that.
    std::mem::forget(finished.release());
    Ok(())
}

pub(crate) fn apply(args: &args::Apply, registry: &Registry) -> Result<(), Stop> {
    let paths = epicycle::apply_to_files(
        &args.op,
        &args.inputs,
        &args.set,
        &args.out,
        args.threads.jobs,
        registry,
        &control(Detail::Plain),
    )?;
    paths
        .iter()
        .try_for_each(|path| print(&path.display().to_string()))
}

pub(crate) fn work(args: &args::Worker, registry: &Registry) -> Result<(), Stop> {
    let control = control(Detail::Starts);
    Ok(epicycle::work(
        &args.orders,
        args.index,
        registry,
        &control,
    )?)
}

/// The study that the flags describe, and a control that shows its progress and handles Ctrl-C.
pub(crate) fn prepare(
    place: &Place,
    execution: &Execution,
) -> Result<(Study, Control<'static>), Stop> {
    let study = execution.threads.limit(place.study());
    let study = study.with_offline(execution.offline);
    let study = execution.memory.into_iter().fold(study, Study::with_memory);
    match execution.executor {
        Executor::Local if execution.profile.is_some() => Err(Stop::usage(&Problem::new(
            "a profile is for a cluster",
            "add --executor slurm",
        ))),
        Executor::Local => Ok((study, control(Detail::Reasons))),
        Executor::Slurm => {
            let (cancel, progress) = (Cancel::new(), Progress::new(Detail::Reasons));
            let interrupt = Interrupt::install(&cancel).map_err(epicycle::Error::from)?;
            let control = Control::new().with_cancel(cancel).on_event(move |event| {
                interrupt.follow(&event);
                progress.show(event);
            });
            let executor = epicycle::Executor::Slurm {
                profile: execution.profile.clone(),
                serves_jobs: true,
            };
            Ok((study.with_executor(executor), control))
        }
    }
}

fn summarise(finished: &Finished, began: Instant) {
    let [ran, cached, skipped, failed] =
        [Status::Ran, Status::Cached, Status::Skipped, Status::Failed]
            .map(|status| finished.count(status));
    let what = match finished.headlines {
        Some(_) => format!("{} variants", finished.runs.len()),
        None => format!("run {}", finished.runs[0].number().unwrap_or_default()),
    };
    note(&format!(
        "{what}: {ran} ran, {cached} cached, {skipped} skipped, {failed} failed, in {}",
        time_text(began.elapsed())
    ));
    if let Some(tally) = finished.published {
        note(&format!(
            "published values: {} match, {} differ, {} not computed",
            tally.matching, tally.differing, tally.not_computed
        ));
    }
    if let Some(headlines) = &finished.headlines {
        let count = |is: fn(&Headline) -> bool| headlines.iter().filter(|each| is(each)).count();
        note(&format!(
            "headline results that vary: {} of {}; conclusions that flip: {}",
            count(Headline::has_moved),
            headlines.len(),
            count(Headline::has_flipped)
        ));
    }
}

fn finished_json(finished: &Finished) -> Value {
    let (runs, page) = (&finished.runs, shown(&finished.page));
    let last = &runs[runs.len() - 1];
    if finished.headlines.is_none() {
        let tasks: Value = last.run().tasks.iter().map(task_json).collect();
        return json!({"run": last.run().id, "number": last.number(), "tasks": tasks, "report": page});
    }
    let mut tasks = Vec::new();
    for (index, results) in runs.iter().enumerate() {
        tasks.extend(results.run().tasks.iter().map(task_json).map(|mut task| {
            task["variant"] = json!(index + 1);
            task
        }));
    }
    let variants: Value = runs.iter().map(variant_json).collect();
    json!({"run": last.run().id, "variants": variants, "tasks": tasks, "report": page})
}

fn variant_json(results: &Results) -> Value {
    let settings: Value = results.settings().iter().cloned().collect();
    json!({"run": results.run().id, "number": results.number(), "settings": settings})
}

fn task_json(task: &TaskRecord) -> Value {
    json!({"stage": task.stage, "subject": task.subject, "status": task.status, "reason": task.reason, "warnings": task.warnings})
}
