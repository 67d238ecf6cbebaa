//! How results were made: the stages behind each, their parameters and their methods.

use std::collections::HashSet;

use epicycle_compare::only_draws;
use epicycle_engine::{Run, StageRecord, Status, Store};
use serde::Serialize;
use serde_json::Value;

/// One op, with each stage that ran it.
#[derive(Serialize)]
pub(crate) struct Method<'a> {
    op: &'a str,
    about: &'a str,
    /// Numbers in the list of references.
    cites: Vec<usize>,
    /// Stages, and their parameters as name, value and whether it was changed.
    uses: Vec<(Vec<&'a str>, Vec<Setting<'a>>)>,
}

type Setting<'a> = (&'a str, String, bool);

/// A stage as one step on the way to a result.
#[derive(Serialize)]
pub(crate) struct Step<'a> {
    name: &'a str,
    op: &'a str,
    /// Whether the page describes its op.
    explained: bool,
    reads: Vec<&'a str>,
    settings: Vec<Setting<'a>>,
}

/// Every stage of the run, in its order.
pub(crate) fn steps<'a>(run: &'a Run, methods: &[Method<'_>]) -> Vec<Step<'a>> {
    let step = |stage: &'a StageRecord| Step {
        name: &stage.name,
        op: &stage.op,
        explained: methods.iter().any(|method| method.op == stage.op),
        reads: stage.reads.values().map(String::as_str).collect(),
        settings: settings(stage),
    };
    run.stages.iter().map(step).collect()
}

/// The places of `last` and of every stage that leads to it. Stages must follow their inputs.
pub(crate) fn lineage(stages: &[StageRecord], last: &StageRecord) -> Vec<usize> {
    let (mut wanted, mut places) = (HashSet::from([&last.name]), Vec::new());
    for (place, stage) in stages.iter().enumerate().rev() {
        if wanted.contains(&stage.name) {
            wanted.extend(&stage.after);
            places.push(place);
        }
    }
    places.reverse();
    places
}

/// Each parameter of a chapter that the pipeline changed.
pub(crate) fn changed(run: &Run) -> Vec<String> {
    run.stages
        .iter()
        .filter(|stage| stage.split_name().0.is_some())
        .flat_map(|stage| {
            settings(stage)
                .into_iter()
                .filter(|setting| setting.2)
                .map(|(name, value, _)| format!("{}.{name} = {value}", stage.name))
        })
        .collect()
}

/// The methods of the stages that gave a result, and the works that they cite.
pub(crate) fn methods<'a>(run: &'a Run, store: &Store) -> (Vec<Method<'a>>, Vec<&'a str>) {
    let gave_result = |status| matches!(status, Status::Ran | Status::Cached);
    let ran: HashSet<&str> = run
        .tasks
        .iter()
        .filter(|task| gave_result(task.status))
        .map(|task| task.stage.as_str())
        .collect();
    let (mut methods, mut references): (Vec<Method<'_>>, Vec<&str>) = Default::default();
    // A figure's method is its caption.
    for stage in run
        .stages
        .iter()
        .filter(|stage| ran.contains(stage.name.as_str()) && !only_draws(run, stage, store))
    {
        if methods.iter().all(|method| method.op != stage.op) {
            references.extend(
                stage
                    .cites
                    .iter()
                    .map(String::as_str)
                    .filter(|cite| !references.contains(cite))
                    .collect::<Vec<_>>(),
            );
            let cites = stage
                .cites
                .iter()
                .filter_map(|cite| references.iter().position(|known| known == cite))
                .map(|i| i + 1);
            methods.push(Method {
                op: &stage.op,
                about: &stage.about,
                cites: cites.collect(),
                uses: Vec::new(),
            });
        }
        for method in methods.iter_mut().filter(|method| method.op == stage.op) {
            let settings = settings(stage);
            match method.uses.iter_mut().find(|(_, known)| *known == settings) {
                Some((stages, _)) => stages.push(&stage.name),
                None => method.uses.push((vec![&stage.name], settings)),
            }
        }
    }
    (methods, references)
}

fn settings(stage: &StageRecord) -> Vec<Setting<'_>> {
    let params = stage.params.as_object().into_iter().flatten();
    params
        .map(|(name, value)| {
            (
                name.as_str(),
                flow_text(value),
                stage.changed.contains(name),
            )
        })
        .collect()
}

/// A value as one line of YAML.
pub fn flow_text(value: &Value) -> String {
    match value {
        Value::String(text)
            if !text.is_empty()
                && text
                    .chars()
                    .all(|c| c.is_alphanumeric() || " -_.".contains(c)) =>
        {
            text.clone()
        }
        Value::Number(number) => number
            .as_f64()
            .map_or(number.to_string(), epicycle_data::number_text),
        Value::Array(items) => format!(
            "[{}]",
            items.iter().map(flow_text).collect::<Vec<_>>().join(", ")
        ),
        Value::Object(fields) => format!(
            "{{{}}}",
            fields
                .iter()
                .map(|(name, value)| format!("{name}: {}", flow_text(value)))
                .collect::<Vec<_>>()
                .join(", ")
        ),
        other => other.to_string(),
    }
}
