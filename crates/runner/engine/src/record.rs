//! The record of a run, as `run.json` holds it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Hash;

/// One execution of a pipeline.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    /// The version of this record's format.
    pub format: u32,
    /// The start time in UTC, and a suffix that keeps runs apart.
    pub id: String,
    /// The version of Epicycle.
    pub epicycle: String,
    /// The study's name.
    pub name: String,
    /// The study's seed.
    pub seed: u64,
    /// Whether the data is simulated.
    pub simulated: bool,
    /// The subjects that were selected.
    pub subjects: Vec<String>,
    /// The chapters, in the pipeline's order.
    pub chapters: Vec<Chapter>,
    /// The stages that were selected, each after its inputs.
    pub stages: Vec<StageRecord>,
    /// The stages that lack an input.
    pub left_out: Vec<LeftOut>,
    /// Warnings about the pipeline as a whole.
    pub warnings: Vec<String>,
    /// The inputs that came from files or a simulation.
    pub inputs: Vec<InputRecord>,
    /// What became of each task.
    pub tasks: Vec<TaskRecord>,
}

/// A chapter as a pipeline uses it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Chapter {
    /// Its name in the pipeline.
    pub name: String,
    /// Its heading.
    pub title: String,
    /// What it asks, and how to read it.
    pub about: String,
    /// The publication that it follows.
    pub citation: String,
    /// The values to score; none unless the study runs on the publication's data.
    pub published: Vec<Published>,
}

/// One published quantity, and where this chapter computes it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Published {
    /// What it is, and where it was published.
    pub name: String,
    /// The table, as `STAGE.OUTPUT`.
    pub from: String,
    /// Selects the row by the text of its cells.
    #[serde(default, rename = "where")]
    pub row: BTreeMap<String, String>,
    /// The column.
    pub column: String,
    /// The largest difference that still matches.
    #[serde(default)]
    pub tolerance: f64,
    /// The value for each subject, or under `cohort`.
    pub values: BTreeMap<String, Expected>,
}

/// A published value.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Expected {
    /// A number.
    Number(f64),
    /// A verdict or a list.
    Text(String),
}

/// A stage, with the parameters that it really received.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StageRecord {
    /// `STAGE`, or `CHAPTER.STAGE`.
    pub name: String,
    /// The op's name.
    pub op: String,
    /// The op's method.
    pub about: String,
    /// The op's citations.
    pub cites: Vec<String>,
    /// The fingerprint of the op's code.
    pub code: String,
    /// What else its result depends on, such as a program's version.
    pub probe: Option<String>,
    /// What each input is connected to.
    pub reads: BTreeMap<String, String>,
    /// All parameters.
    pub params: Value,
    /// The names of the parameters that differ from the chapter's or the op's default.
    pub changed: Vec<String>,
    /// The stages that it reads.
    pub after: Vec<String>,
    /// The outputs that the report holds.
    pub shown: Vec<String>,
    /// How the report presents those outputs.
    pub show: Show,
}

/// One subject's field, or the files that a stage names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputRecord {
    /// `subject.FIELD`, or `STAGE.INPUT`.
    pub name: String,
    /// Whose it is.
    pub subject: Option<String>,
    /// What it is read as.
    pub kind: String,
    /// The fingerprint of its reader's code.
    pub reader: String,
    /// All its reader's options.
    pub options: Value,
    /// Each file's name, without its folder, and its hash, unless it was never read.
    pub files: Vec<(String, Option<Hash>)>,
    /// A hash of what the reader takes from the files' names.
    pub roles: Hash,
    /// Identifies the folder where the cache keeps the files, if they are named by URL.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub download: Option<Hash>,
}

/// A stage's `report:` entry.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Show {
    /// Such as "Figure 2.1".
    pub label: String,
    /// The caption.
    pub caption: String,
    /// Where on the page it goes.
    pub section: Section,
}

/// A part of the report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Section {
    /// The top of the page.
    Findings,
    /// The chapter's figures and tables.
    #[default]
    Results,
    /// Data quality.
    Quality,
}

/// A stage that cannot run in this pipeline.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LeftOut {
    /// Its name.
    pub stage: String,
    /// The root cause: the input that it lacks, directly or through earlier stages.
    pub reason: String,
}

/// What became of one task.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TaskRecord {
    /// The stage's name.
    pub stage: String,
    /// The subject; none for a cohort task.
    pub subject: Option<String>,
    /// The outcome.
    pub status: Status,
    /// Why it was skipped or failed; or why it ran, with `; ` between root causes.
    pub reason: Option<String>,
    /// Its cache key.
    pub key: Option<Hash>,
    /// The time that it took in this run.
    pub seconds: f64,
    /// Its warnings, also when it was cached.
    pub warnings: Vec<String>,
    /// The object that holds each output.
    pub outputs: BTreeMap<String, Hash>,
    /// What its program printed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub log: Option<String>,
}

/// The outcome of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// Computed in this run.
    Ran,
    /// Found in the cache.
    Cached,
    /// Not possible with this subject's data, or an input is lacking.
    Skipped,
    /// An error.
    Failed,
}

impl Run {
    /// The date and the time of day at which it began, in UTC: `2021-03-04` and `14:30`.
    pub fn began(&self) -> [String; 2] {
        let [year, month, day, hour, minute] =
            [0..4, 4..6, 6..8, 9..11, 11..13].map(|digits| self.id.get(digits).unwrap_or_default());
        [format!("{year}-{month}-{day}"), format!("{hour}:{minute}")]
    }

    /// How many tasks have this outcome.
    pub fn count(&self, status: Status) -> usize {
        self.tasks
            .iter()
            .filter(|task| task.status == status)
            .count()
    }
}

impl TaskRecord {
    /// The record of a task that has no result.
    pub fn new(
        stage: String,
        subject: Option<String>,
        status: Status,
        reason: Option<String>,
    ) -> Self {
        Self {
            stage,
            subject,
            status,
            reason,
            key: None,
            seconds: 0.0,
            warnings: Vec::new(),
            outputs: BTreeMap::new(),
            log: None,
        }
    }

    /// Its stage, and its subject if it has one.
    pub fn name(&self) -> String {
        task_name(&self.stage, self.subject.as_deref())
    }
}

/// How a task is called in messages.
pub fn task_name(stage: &str, subject: Option<&str>) -> String {
    subject.map_or(stage.into(), |subject| format!("{stage} {subject}"))
}

impl StageRecord {
    /// The chapter that it belongs to, if any, and its name there.
    pub fn split_name(&self) -> (Option<&str>, &str) {
        self.name
            .split_once('.')
            .map_or((None, &self.name), |(chapter, stage)| {
                (Some(chapter), stage)
            })
    }
}
