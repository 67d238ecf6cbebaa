//! A pipeline after it has been checked.

use std::path::PathBuf;

use serde_json::Value;

use super::home::Home;
use super::stage::{From, Stage};
use crate::source::Source;
use crate::yaml::Entry;
use crate::{Chapter, LeftOut, StageRecord};

/// A pipeline with no mistakes in it.
#[derive(Default)]
pub struct Pipeline {
    /// The study's name, and the paths of its files.
    pub home: Home,
    /// The overrides that it was loaded with.
    pub sets: Vec<String>,
    /// Its file's content with those overrides, and its variables not yet filled in.
    pub written: Value,
    /// The files of the lab's own chapters that it uses.
    pub chapter_files: Vec<PathBuf>,
    pub(super) sweep: Vec<Entry>,
    pub(crate) slurm: Vec<Entry>,
    pub(crate) seed: u64,
    pub(crate) simulated: bool,
    pub(crate) subjects: Vec<String>,
    /// The name of the field that [`crate::Catalog::timeline`] gives.
    pub(crate) timeline: Option<&'static str>,
    /// Each subject's files for that field, whether or not a stage reads them.
    pub(crate) timelines: Vec<Option<Source>>,
    pub(crate) chapters: Vec<Chapter>,
    /// Each stage comes after the stages that it reads.
    pub(crate) stages: Vec<Stage>,
    pub(crate) left_out: Vec<LeftOut>,
    pub(crate) warnings: Vec<String>,
}

impl Pipeline {
    /// Every stage that can run, each after its inputs.
    pub fn stages(&self) -> Vec<StageRecord> {
        self.stages
            .iter()
            .map(|stage| self.describe(stage, Vec::new()))
            .collect()
    }

    pub(crate) fn describe(&self, stage: &Stage, shown: Vec<String>) -> StageRecord {
        let mut after: Vec<usize> = stage.upstream().collect();
        after.sort_unstable();
        after.dedup();
        StageRecord {
            name: stage.name.clone(),
            op: stage.op.name.into(),
            about: stage.op.about.into(),
            cites: stage.op.cites.iter().map(|&cite| cite.into()).collect(),
            code: stage.code(),
            probe: stage.probe.get().cloned().and_then(|answer| answer.ok()?),
            reads: stage
                .inputs
                .iter()
                .map(|wire| (wire.name.clone(), self.name_of(&wire.from)))
                .collect(),
            params: stage.params.clone(),
            changed: stage.changed.clone(),
            after: after
                .into_iter()
                .map(|index| self.stages[index].name.clone())
                .collect(),
            shown,
            show: stage.show.clone().unwrap_or_default().0,
        }
    }

    /// What an input is connected to, in words that hold no path.
    pub(crate) fn name_of(&self, from: &From) -> String {
        match from {
            From::Stage { stage, output } => format!("{}.{output}", self.stages[*stage].name),
            From::Field { name, .. } => format!("subject.{name}"),
            From::Files(_) => "files".into(),
        }
    }
}
