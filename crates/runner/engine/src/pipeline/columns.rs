//! Refuses a stage whose input is known, before the run, to lack a column that it needs.
//!
//! Each op declares its outputs' columns from its parameters and its inputs' columns.
//! Nothing is known of a file, or of an output that its op does not declare.

use std::collections::HashMap;

use epicycle_data::is_typo_of;
use epicycle_op::{Columns, Port, Problem};

use super::declare::Declared;
use super::stage::{From, Stage};
use crate::problem::Problems;
use crate::yaml::{Entry, Place};
use crate::{Chapter, Published};

/// Checks `stages`, each of which comes after the stages that it reads.
pub(super) fn check(
    declared: &[Declared],
    stages: &[Stage],
    chapters: &[Chapter],
    problems: &mut Problems,
) {
    // A refused parameter has its default, from which false mismatches could follow.
    if problems.count() > 0 {
        return;
    }
    let written: HashMap<&str, &Declared> = declared
        .iter()
        .map(|stage| (stage.name.as_str(), stage))
        .collect();
    let mut earlier: Vec<Columns> = Vec::new();
    for stage in stages {
        let known = stage.inputs.iter().filter_map(|wire| {
            let (index, output) = producer(stage, &wire.name)?;
            Some((wire.name.clone(), earlier[index].output(output)?.clone()))
        });
        let columns = stage.op.columns(&stage.params, known.collect());
        let written = written[stage.name.as_str()];
        let mut report = |port: &str, param: Option<&str>, problem: Problem| {
            problems.add(place(written, port, param), problem);
        };
        for mismatch in columns.mismatches() {
            let Some((index, output)) = producer(stage, &mismatch.port) else {
                continue;
            };
            let mut problem = mismatch.problem(&format!("`{}.{output}`", stages[index].name));
            problem.cause += &match mismatch.param {
                Some(param) => format!(", which `{param}` of `{}` names", stage.name),
                None => format!(", which `{}` needs in `{}`", stage.op.name, mismatch.port),
            };
            report(&mismatch.port, mismatch.param, problem);
        }
        // Where the user names the inputs, a parameter can name one that does not exist.
        if stage.ports.input(Port::ANY).is_some() {
            let inputs = || written.inputs.iter().map(|entry| entry.key.as_str());
            for (port, param) in columns.needed_inputs() {
                if inputs().all(|name| name != port) {
                    let lead = format!("`{}` has no input", stage.name);
                    report(port, param, Problem::unknown(&lead, port, inputs()));
                }
            }
        }
        let published = chapters.iter().flat_map(|chapter| &chapter.published);
        for problem in published.filter_map(|value| misspelt(value, &stage.name, &columns)) {
            problems.add(&written.place, problem);
        }
        earlier.push(columns);
    }
}

/// A misspelt column in a published value that comes from `stage`. Any other absent column is
/// reported as not computed, because the study may have changed the stage's parameters.
fn misspelt(value: &Published, stage: &str, columns: &Columns) -> Option<Problem> {
    let (_, output) = value.from.rsplit_once('.').filter(|from| from.0 == stage)?;
    let schema = columns.output(output).filter(|schema| !schema.is_open())?;
    let known = || schema.fields().iter().map(|field| field.name());
    let named = value.row.keys().chain([&value.column]);
    let mut absent = named.filter(|name| known().all(|known| known != name.as_str()));
    absent.find_map(|name| {
        let meant = known().find(|known| is_typo_of(name, known))?;
        let cause = format!(
            "`{}` has no column `{name}`, which the published value `{}` names",
            value.from, value.name
        );
        Some(Problem::new(cause, format!("did you mean `{meant}`?")))
    })
}

/// The index of the stage that feeds the input `port`, and the name of its output.
fn producer<'a>(stage: &'a Stage, port: &str) -> Option<(usize, &'a str)> {
    match &stage.inputs.iter().find(|wire| wire.name == port)?.from {
        From::Stage { stage, output } => Some((*stage, output)),
        _ => None,
    }
}

/// Where the parameter is written, or else the input, or else the stage.
fn place<'a>(stage: &'a Declared, port: &str, param: Option<&str>) -> &'a Place {
    let find = |entries: &'a [Entry], key: &str| entries.iter().rfind(|entry| entry.key == key);
    param
        .and_then(|param| find(&stage.with, param))
        .or_else(|| find(&stage.inputs, port))
        .map_or(&stage.place, |entry| &entry.node.place)
}
