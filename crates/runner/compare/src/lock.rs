//! The lock file: a study's setup, and a hash and a sketch of every result.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::Path;

use epicycle_engine::{Changes, Fault, Hash, Result, Run, Setup, Status, Store, task_name};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::sketch::Sketch;
use crate::{content_hash, load};

const FORMAT: u64 = 1;

/// A study as it was when it was locked.
#[derive(Serialize, Deserialize)]
pub struct Lock {
    format: u64,
    #[serde(flatten)]
    setup: Setup,
    results: Vec<Locked>,
    /// The stages whose results a selection of subjects alters.
    #[serde(skip)]
    unjudged: HashSet<String>,
}

#[derive(Serialize, Deserialize)]
struct Locked {
    stage: String,
    subject: Option<String>,
    output: String,
    /// Of the result's content: see [`content_hash`].
    hash: Hash,
    sketch: Sketch,
}

/// How one result compares with the lock.
#[derive(Debug, Serialize)]
pub struct Finding {
    /// `STAGE.OUTPUT`, and the subject if it has one.
    pub result: String,
    /// The outcome.
    pub verdict: Verdict,
    /// The greatest relative difference, where a number can say.
    pub size: Option<f64>,
    /// Where and how much.
    pub detail: String,
}

/// How close a result is to its locked self.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// The same bytes.
    Identical,
    /// Equal within the tolerance.
    Close,
    /// Neither.
    Different,
}

impl Lock {
    /// Of a run, whose results must be in `store`.
    pub fn of(run: &Run, setup: Setup, store: &Store) -> Result<Self> {
        Self::of_checked(run, setup, store, |_, _| Ok(()))
    }

    /// The same, unless `check` refuses one of the results, which it gets with its stage.
    pub fn of_checked(
        run: &Run,
        setup: Setup,
        store: &Store,
        check: impl Fn(&str, &epicycle_data::Value) -> Result<()>,
    ) -> Result<Self> {
        let mut results = Vec::new();
        for task in &run.tasks {
            for (output, &hash) in &task.outputs {
                let value = load(store, hash)?;
                check(&task.stage, &value)?;
                results.push(Locked {
                    stage: task.stage.clone(),
                    subject: task.subject.clone(),
                    output: output.clone(),
                    hash: content_hash(store, hash)?,
                    sketch: Sketch::of(&value),
                });
            }
        }
        Ok(Self {
            format: FORMAT,
            setup,
            results,
            unjudged: HashSet::new(),
        })
    }

    /// Reads a lock file.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display();
        let bytes = fs::read(path).map_err(|error| {
            Fault::new(
                format!("cannot read {name}: {error}"),
                "`epicycle lock` writes it",
            )
        })?;
        let damaged = |error: serde_json::Error| {
            Fault::new(
                format!("{name} is not a whole lock file: {error}"),
                "restore it from a copy, or write it anew with `epicycle lock`",
            )
        };
        let json: Value =
            serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes))
                .map_err(damaged)?;
        if json["format"]
            .as_u64()
            .is_some_and(|format| format > FORMAT)
        {
            return Err(Fault::new(
                format!(
                    "{name} was written by Epicycle {}",
                    json["epicycle"].as_str().unwrap_or_default()
                ),
                "upgrade this one",
            ));
        }
        Self::deserialize(json).map_err(damaged)
    }

    /// The file's text: JSON with a line for each stage, input and result, so
    /// that version control shows which have changed.
    pub fn text(&self) -> Result<String> {
        let field = |(name, value): (&String, &Value)| {
            let (open, lines, close): (_, Vec<String>, _) = match value {
                Value::Array(items) if items.iter().any(Value::is_object) => {
                    ('[', items.iter().map(Value::to_string).collect(), ']')
                }
                Value::Object(fields) => (
                    '{',
                    fields
                        .iter()
                        .map(|(name, value)| format!("{}: {value}", Value::from(name.as_str())))
                        .collect(),
                    '}',
                ),
                _ => return format!("\"{name}\": {value}"),
            };
            format!(
                "\"{name}\": {open}\n    {}\n  {close}",
                lines.join(",\n    ")
            )
        };
        let json = serde_json::to_value(self)?;
        let fields: Vec<String> = json.as_object().into_iter().flatten().map(field).collect();
        Ok(format!("{{\n  {}\n}}\n", fields.join(",\n  ")))
    }

    /// Whether it has a stage of this name.
    pub fn has_stage(&self, name: &str) -> bool {
        self.setup.stages.contains_key(name)
    }

    /// Leaves out what `setup` has not selected. Where that is some subjects,
    /// no result that draws on the cohort can be compared.
    pub fn narrow(&mut self, setup: &Setup, stages: bool, subjects: bool) {
        let has_stage = |name: &str| !stages || setup.stages.contains_key(name);
        let has_subject =
            |name: &str| !subjects || setup.subjects.iter().any(|subject| subject == name);
        let lacks_some = !self
            .setup
            .subjects
            .iter()
            .all(|subject| has_subject(subject));
        self.setup.retain(has_stage, has_subject);
        self.results.retain(|result| {
            has_stage(&result.stage) && result.subject.as_deref().is_none_or(has_subject)
        });
        if lacks_some {
            let cohort = self
                .results
                .iter()
                .filter(|result| result.subject.is_none())
                .map(|result| result.stage.clone());
            let pooled = self.setup.downstream(cohort.collect());
            self.results
                .retain(|result| !pooled.contains(&result.stage));
            self.unjudged = pooled;
        }
    }

    /// How `setup` differs from the locked one.
    pub fn drift(&self, setup: &Setup) -> Changes {
        self.setup.changes(setup)
    }

    /// Compares each result with that of `run`, earlier stages first. A
    /// `tolerance` of 0 lets only the same bytes pass.
    pub fn judge(&self, run: &Run, store: &Store, tolerance: f64) -> Result<Vec<Finding>> {
        let tasks: HashMap<_, _> = run
            .tasks
            .iter()
            .map(|task| ((&task.stage, &task.subject), task))
            .collect();
        let different = |result, detail| Finding {
            result,
            verdict: Verdict::Different,
            size: None,
            detail,
        };
        let mut findings = Vec::new();
        for locked in &self.results {
            let result = task_name(
                &format!("{}.{}", locked.stage, locked.output),
                locked.subject.as_deref(),
            );
            let task = tasks.get(&(&locked.stage, &locked.subject));
            findings.push(
                match task.and_then(|task| task.outputs.get(&locked.output)) {
                    Some(&hash)
                        if hash == locked.hash || content_hash(store, hash)? == locked.hash =>
                    {
                        Finding {
                            result,
                            verdict: Verdict::Identical,
                            size: Some(0.0),
                            detail: String::new(),
                        }
                    }
                    Some(&hash) => {
                        let difference = locked.sketch.against(&load(store, hash)?);
                        let verdict = if tolerance > 0.0 && difference.size <= tolerance {
                            Verdict::Close
                        } else {
                            Verdict::Different
                        };
                        Finding {
                            result,
                            verdict,
                            size: Some(difference.size).filter(|size| size.is_finite()),
                            detail: difference.text,
                        }
                    }
                    None => {
                        let lacking = task
                            .filter(|task| matches!(task.status, Status::Failed | Status::Skipped));
                        let reason =
                            lacking.and_then(|task| task.reason.as_deref()?.lines().next());
                        different(
                            result,
                            format!(
                                "there is none now: {}",
                                reason.unwrap_or("the pipeline does not make it")
                            ),
                        )
                    }
                },
            );
        }
        let known: HashSet<_> = self
            .results
            .iter()
            .map(|result| (&result.stage, &result.subject))
            .collect();
        for task in run.tasks.iter().filter(|task| {
            !task.outputs.is_empty() && !known.contains(&(&task.stage, &task.subject))
        }) {
            if self.setup.stages.contains_key(&task.stage) && !self.unjudged.contains(&task.stage) {
                findings.push(different(
                    task.name(),
                    "it had no result when the study was locked".into(),
                ));
            }
        }
        Ok(findings)
    }
}
