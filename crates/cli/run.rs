//! `run` and `apply`.

use std::time::Instant;

use epicycle_engine::{Fault, Job, Pipeline, Problems, Run, Status, Store};
use epicycle_ops::Registry;
use epicycle_report::{Notice, Notices};
use serde_json::json;

use crate::progress::{Progress, task_name, time_text};
use crate::{Stop, args, print, say};

pub(crate) fn run(args: &args::Run, registry: &Registry) -> Result<(), Stop> {
    let began = Instant::now();
    let selection = &args.selection;
    let pipeline = selection.study.load(registry)?;
    let job = Job::select(&pipeline, &selection.targets, &selection.subjects)?;
    let store = selection.store(&pipeline);
    let run = job.run(&store, args.threads.count(), &Progress::new())?;
    tell_trouble(&run);
    let report =
        epicycle_report::write_report(&run, &store, args.out.as_ref().unwrap_or(&pipeline.report))?;

    let [ran, cached, skipped, failed] =
        [Status::Ran, Status::Cached, Status::Skipped, Status::Failed]
            .map(|status| run.count(status));
    say(&format!(
        "{ran} ran, {cached} cached, {skipped} skipped, {failed} failed, in {}",
        time_text(began.elapsed())
    ));
    if let Some(tally) = report.published {
        say(&format!(
            "published values: {} match, {} differ, {} not computed",
            tally.matching, tally.differing, tally.not_computed
        ));
    }
    let page = std::path::absolute(&report.page)
        .unwrap_or(report.page)
        .display()
        .to_string();
    if selection.json {
        let tasks = run.tasks.iter().map(|t| json!({"stage": t.stage, "subject": t.subject, "status": t.status, "reason": t.reason, "warnings": t.warnings}));
        print(&format!(
            "{:#}",
            json!({"run": run.id, "report": page, "tasks": tasks.collect::<Vec<_>>()})
        ))?;
    } else {
        print(&page)?;
    }
    if failed > 0 {
        return Err(Stop::Failed("the report is incomplete\nhint: mend the errors above and run again; finished work is kept".into()));
    }
    Ok(())
}

pub(crate) fn apply(args: &args::Apply, registry: &Registry) -> Result<(), Stop> {
    let pipeline = Pipeline::of_op(&args.op, &args.inputs, &args.set, registry)?;
    let scratch = tempfile::tempdir().map_err(Fault::from)?;
    let store = Store::new(scratch.path());
    let run =
        Job::select(&pipeline, &[], &[])?.run(&store, args.threads.count(), &Progress::new())?;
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

/// Says each thing once, at the first stage that met it.
fn tell_trouble(run: &Run) {
    let notices = Notices::of(run);
    crate::plan::tell_left_out(&run.left_out);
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
                task_name(stages[0], subjects.as_deref())
            ));
        }
    }
}
