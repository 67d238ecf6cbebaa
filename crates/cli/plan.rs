//! `plan` and `graph`.

use std::collections::{BTreeMap, HashSet};
use std::time::Duration;

use epicycle::text::{graph_dot, graph_svg, indented, settings_text};
use epicycle::{Control, Forecast, LeftOut, Plan, Planned, VariantPlan};
use serde_json::{Value, json};

use crate::args::{self, Graph, GraphFormat};
use crate::stop::Stop;
use crate::terminal::{note, print};
use crate::words::time_text;

const WORDS: [(Forecast, &str); 5] = [
    (Forecast::WillRun, "will run"),
    (Forecast::MayRun, "may run"),
    (Forecast::Cached, "cached"),
    (Forecast::Skipped, "skipped"),
    (Forecast::WillFail, "will fail"),
];

pub(crate) fn plan(args: &args::Plan) -> Result<(), Stop> {
    let study = args.threads.limit(args.selection.place.study());
    let variants = study.plan(&args.selection.chosen(), &args.sweep.sweep, &Control::new())?;
    let threads = study.threads();
    if let [VariantPlan { settings, plan, .. }] = &variants[..]
        && settings.is_empty()
    {
        return print(&if args.selection.json {
            format!("{:#}", json!(plan))
        } else {
            describe(plan, threads)
        });
    }
    let (mut texts, mut values) = (Vec::new(), Vec::new());
    for (index, VariantPlan { settings, plan, .. }) in variants.iter().enumerate() {
        texts.push(format!(
            "variant {}: {}\n{}\n\n",
            index + 1,
            settings_text(settings).join(", "),
            totals(plan, threads)
        ));
        values.push(
            json!({"settings": settings.iter().cloned().collect::<Value>(), "tasks": plan.tasks}),
        );
    }
    let text =
        texts.concat() + "Each is counted by itself; what they have in common is computed once.";
    print(&if args.selection.json {
        format!("{:#}", json!({"variants": values}))
    } else {
        text
    })
}

/// Before a run, says why there is work, and about how much.
pub(crate) fn announce_work(plan: &Plan, threads: usize) {
    let (all, mut seen) = (
        plan.tasks.iter().flat_map(|task| &task.causes),
        HashSet::new(),
    );
    let causes: Vec<&String> = all.filter(|cause| seen.insert(*cause)).collect();
    if causes.iter().any(|cause| *cause != Planned::NOT_RUN_BEFORE) {
        note(&format!("there is work to do:{}", indented(causes)));
    }
    if plan.tasks.iter().any(Planned::is_work) {
        note(&totals(plan, threads));
    }
}

fn describe(whole: &Plan, threads: usize) -> String {
    let plan = &whole.tasks;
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
    tell_left_out(&whole.left_out);
    format!("{text}\n{}", totals(whole, threads))
}

fn totals(plan: &Plan, threads: usize) -> String {
    let counts = WORDS.iter().filter_map(|(status, word)| {
        let count = plan
            .tasks
            .iter()
            .filter(|task| task.status == *status)
            .count();
        (count > 0).then(|| format!("{count} {word}"))
    });
    let counts = format!("tasks: {}", counts.collect::<Vec<_>>().join(", "));
    if plan.tasks.iter().all(|task| task.estimate_s.is_none()) {
        return counts;
    }
    let (sure, _) = plan.estimate_s(&[Forecast::WillRun], threads);
    let (all, untimed) = plan.estimate_s(&[Forecast::WillRun, Forecast::MayRun], threads);
    let [sure, all] = [sure, all].map(|seconds| time_text(Duration::from_secs_f64(seconds)));
    let range = if sure == all {
        all
    } else {
        format!("{sure} to {all}")
    };
    let more = if untimed > 0 {
        format!(", and more for {untimed} tasks that have never run")
    } else {
        String::new()
    };
    format!("{counts}\ntime: about {range} by earlier runs{more}")
}

pub(crate) fn graph(args: &Graph) -> Result<(), Stop> {
    let stages = args.file.study().stages()?;
    print(&match args.format {
        GraphFormat::Dot => graph_dot(&stages),
        GraphFormat::Svg => graph_svg(&stages),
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
        let stages = match stages.split_at_checked(4) {
            Some((first, rest)) if rest.len() > 1 => {
                format!("{} and {} more", first.join(", "), rest.len())
            }
            _ => stages.join(", "),
        };
        note(&format!("left out, because {reason}: {stages}"));
    }
}
