//! `plan` and `graph`.

use std::collections::BTreeMap;

use epicycle_engine::{Forecast, Job, LeftOut, Planned};
use epicycle_ops::Registry;
use serde_json::json;

use crate::args::{Graph, GraphFormat, Selection};
use crate::{Stop, print, say};

const WORDS: [(Forecast, &str); 5] = [
    (Forecast::WillRun, "will run"),
    (Forecast::MayRun, "may run"),
    (Forecast::Cached, "cached"),
    (Forecast::Skipped, "skipped"),
    (Forecast::WillFail, "will fail"),
];

pub(crate) fn plan(args: &Selection, registry: &Registry) -> Result<(), Stop> {
    let pipeline = args.study.load(registry)?;
    let job = Job::select(&pipeline, &args.targets, &args.subjects)?;
    let plan = job.plan(&args.store(&pipeline));
    if args.json {
        return print(&format!(
            "{:#}",
            json!({"tasks": plan, "left_out": job.left_out()})
        ));
    }
    let width = plan
        .iter()
        .map(|task| task.stage.chars().count())
        .max()
        .unwrap_or(0);
    let mut text = String::new();
    for stage in plan.chunk_by(|a, b| a.stage == b.stage) {
        for (status, word) in WORDS {
            let mut by_reason: BTreeMap<&str, Vec<&Planned>> = BTreeMap::new();
            for task in stage.iter().filter(|task| task.status == status) {
                by_reason
                    .entry(task.reason.as_deref().unwrap_or_default())
                    .or_default()
                    .push(task);
            }
            for (reason, tasks) in by_reason {
                let subjects: Vec<&str> = tasks
                    .iter()
                    .filter_map(|task| task.subject.as_deref())
                    .collect();
                let who = if subjects.len() > 1 && subjects.len() == stage.len() {
                    format!("{} subjects", subjects.len())
                } else {
                    subjects.join(", ")
                };
                text += format!(
                    "{word:<9}  {:<width$}  {who:<11}  {}",
                    stage[0].stage,
                    reason.replace('\n', "; ")
                )
                .trim_end();
                text.push('\n');
            }
        }
    }
    let counts = WORDS.iter().filter_map(|(status, word)| {
        let count = plan.iter().filter(|task| task.status == *status).count();
        (count > 0).then(|| format!("{count} {word}"))
    });
    tell_left_out(job.left_out());
    print(&format!(
        "{text}\ntasks: {}",
        counts.collect::<Vec<_>>().join(", ")
    ))
}

pub(crate) fn graph(args: &Graph, registry: &Registry) -> Result<(), Stop> {
    let stages = args.study.load(registry)?.stages();
    print(&match args.format {
        GraphFormat::Dot => epicycle_report::graph_dot(&stages),
        GraphFormat::Svg => epicycle_report::graph_svg(&stages),
        GraphFormat::Text => {
            let arrow = |after: &[String]| {
                if after.is_empty() {
                    String::new()
                } else {
                    format!(" <- {}", after.join(", "))
                }
            };
            stages
                .iter()
                .map(|stage| format!("{} ({}){}\n", stage.name, stage.op, arrow(&stage.after)))
                .collect()
        }
    })
}

pub(crate) fn tell_left_out(left_out: &[LeftOut]) {
    let mut by_reason: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    left_out
        .iter()
        .for_each(|left| by_reason.entry(&left.reason).or_default().push(&left.stage));
    for (reason, stages) in by_reason {
        say(&format!(
            "left out, because {reason}: {}",
            stages.join(", ")
        ));
    }
}
