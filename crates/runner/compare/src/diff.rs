//! What changed from one run to another.

use std::collections::HashMap;

use epicycle_data::Value;
use epicycle_engine::{Changes, Hash, Result, Run, Status, Store, TaskRecord};
use serde::Serialize;

use crate::sketch::Sketch;
use crate::{Headline, content_hash, headlines, load};

/// The differences between two runs.
#[derive(Serialize)]
pub struct Diff {
    /// Of what went in.
    pub changes: Changes,
    /// The conclusions that flipped.
    pub flipped: Vec<Headline>,
    /// The other headline results that moved.
    pub moved: Vec<Headline>,
    /// How many did neither.
    pub steady: usize,
    /// The tasks that have a result in only one of the runs, each with what became of it.
    pub outcomes: Vec<String>,
    /// The figures of the report that differ.
    pub figures: Vec<Changed>,
    /// Its tables that do.
    pub tables: Vec<Changed>,
}

/// A figure or table that two runs both have, and that differs.
#[derive(Serialize)]
pub struct Changed {
    /// `STAGE.OUTPUT`.
    pub name: String,
    /// Its label in the report.
    pub label: String,
    /// Whose it is.
    pub subject: Option<String>,
    /// Its greatest change.
    pub greatest: String,
    /// The objects that hold it.
    pub objects: [Hash; 2],
}

impl Diff {
    /// From `old` to `new`, whose results must be in `store`.
    pub fn between(old: &Run, new: &Run, store: &Store) -> Result<Self> {
        let (changed, steady): (Vec<_>, Vec<_>) = headlines(&[old, new], store)?
            .into_iter()
            .partition(Headline::has_moved);
        let (flipped, moved) = changed.into_iter().partition(Headline::has_flipped);
        let mut diff = Self {
            changes: old.setup().changes(&new.setup()),
            flipped,
            moved,
            steady: steady.len(),
            outcomes: Vec::new(),
            figures: Vec::new(),
            tables: Vec::new(),
        };
        let earlier: HashMap<_, _> = old
            .tasks
            .iter()
            .map(|task| ((&task.stage, &task.subject), task))
            .collect();
        let stages: HashMap<_, _> = new
            .stages
            .iter()
            .map(|stage| (&stage.name, stage))
            .collect();
        for task in &new.tasks {
            let (Some(before), Some(stage)) = (
                earlier.get(&(&task.stage, &task.subject)),
                stages.get(&task.stage),
            ) else {
                continue;
            };
            if outcome(before) != outcome(task) {
                let reason = [task, before]
                    .into_iter()
                    .find(|task| outcome(task) != "a result")
                    .and_then(|task| task.reason.as_deref()?.lines().next());
                diff.outcomes.push(format!(
                    "{}: {} -> {} ({})",
                    task.name(),
                    outcome(before),
                    outcome(task),
                    reason.unwrap_or_default()
                ));
            }
            for output in &stage.shown {
                let Some((&was, &is)) = before
                    .outputs
                    .get(output)
                    .zip(task.outputs.get(output))
                    .filter(|(was, is)| was != is)
                else {
                    continue;
                };
                if content_hash(store, was)? == content_hash(store, is)? {
                    continue;
                }
                let (name, value) = (format!("{}.{output}", task.stage), load(store, is)?);
                let kind = if matches!(value, Value::Figure(_)) {
                    &mut diff.figures
                } else {
                    &mut diff.tables
                };
                kind.push(Changed {
                    label: if stage.show.label.is_empty() {
                        name.clone()
                    } else {
                        stage.show.label.clone()
                    },
                    name,
                    subject: task.subject.clone(),
                    greatest: Sketch::exact(&load(store, was)?).against(&value).text,
                    objects: [was, is],
                });
            }
        }
        Ok(diff)
    }
}

fn outcome(task: &TaskRecord) -> &'static str {
    match task.status {
        Status::Ran | Status::Cached => "a result",
        Status::Skipped => "skipped",
        Status::Failed => "failed",
    }
}
