//! What a reader must be told about a run, each thing once.

use std::collections::HashMap;

use epicycle_engine::{Run, Status, natural_order};
use serde::Serialize;

/// Everything about a run that is not a result.
#[derive(Serialize)]
pub struct Notices<'a> {
    /// The errors of failed tasks.
    pub failures: Vec<Notice<'a>>,
    /// Warnings, of cached tasks too.
    pub warnings: Vec<Notice<'a>>,
    /// Why tasks were skipped.
    pub skips: Vec<Notice<'a>>,
    left_out: Vec<Notice<'a>>,
}

/// One text, with everybody that it is about.
#[derive(Serialize)]
pub struct Notice<'a> {
    /// The text.
    pub text: &'a str,
    /// Its subjects, if any.
    pub subjects: Vec<&'a str>,
    /// Its stages, the earliest first; there is at least one.
    pub stages: Vec<&'a str>,
}

impl<'a> Notices<'a> {
    /// Gathers them from a run's record.
    pub fn of(run: &'a Run) -> Self {
        let reasons = |status| {
            let tasks = run.tasks.iter().filter(move |task| task.status == status);
            group(tasks.map(|task| {
                (
                    task.reason.as_deref().unwrap_or_default(),
                    task.subject.as_deref(),
                    task.stage.as_str(),
                )
            }))
        };
        let of_tasks = run.tasks.iter().flat_map(|task| {
            task.warnings
                .iter()
                .map(|text| (text.as_str(), task.subject.as_deref(), task.stage.as_str()))
        });
        Self {
            failures: reasons(Status::Failed),
            warnings: group(
                run.warnings
                    .iter()
                    .map(|text| (text.as_str(), None, "the pipeline"))
                    .chain(of_tasks),
            ),
            skips: reasons(Status::Skipped),
            left_out: group(
                run.left_out
                    .iter()
                    .map(|left| (left.reason.as_str(), None, left.stage.as_str())),
            ),
        }
    }
}

fn group<'a>(all: impl Iterator<Item = (&'a str, Option<&'a str>, &'a str)>) -> Vec<Notice<'a>> {
    let mut notices: Vec<Notice<'a>> = Vec::new();
    let mut places = HashMap::new();
    for (text, subject, stage) in all {
        let index = *places.entry(text).or_insert_with(|| {
            notices.push(Notice {
                text,
                subjects: Vec::new(),
                stages: Vec::new(),
            });
            notices.len() - 1
        });
        notices[index].subjects.extend(subject);
        notices[index].stages.push(stage);
    }
    for notice in &mut notices {
        notice.subjects.sort_by(|a, b| natural_order(a, b));
        notice.subjects.dedup();
        notice.stages.dedup();
    }
    notices
}
