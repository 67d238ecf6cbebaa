//! Everything that decides a study's results, and how that differs between two runs.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::difference::{READERS_CHANGED, changed_code, changed_files, changed_values, each_once};
use crate::{InputRecord, Run, StageRecord};

/// All that decides a study's results.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Setup {
    /// The version of Epicycle.
    pub epicycle: String,
    /// The seed.
    pub seed: u64,
    /// The subjects.
    pub subjects: Vec<String>,
    /// The stages, by name.
    pub stages: BTreeMap<String, StageSetup>,
    /// The inputs.
    pub inputs: Vec<InputRecord>,
}

/// What decides one stage's results, apart from its inputs' content.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StageSetup {
    op: String,
    code: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    probe: Option<String>,
    reads: BTreeMap<String, String>,
    params: Value,
}

/// The differences between two setups, each a line for people.
#[derive(Debug, Default, Serialize)]
pub struct Changes {
    /// Changes to the seed, stages and parameters.
    pub parameters: Vec<String>,
    /// Changes to subjects, files and how they are read.
    pub inputs: Vec<String>,
    /// Changes to Epicycle, and to the programs that stages call.
    pub code: Vec<String>,
}

impl Run {
    /// All that decided its results.
    pub fn setup(&self) -> Setup {
        Setup::new(
            &self.epicycle,
            self.seed,
            self.subjects.clone(),
            &self.stages,
            self.inputs.clone(),
        )
    }
}

impl Setup {
    pub(crate) fn new(
        epicycle: &str,
        seed: u64,
        subjects: Vec<String>,
        stages: &[StageRecord],
        inputs: Vec<InputRecord>,
    ) -> Self {
        let stage = |stage: &StageRecord| {
            let StageRecord {
                name,
                op,
                code,
                probe,
                reads,
                params,
                ..
            } = stage.clone();
            (
                name,
                StageSetup {
                    op,
                    code,
                    probe,
                    reads,
                    params,
                },
            )
        };
        Self {
            epicycle: epicycle.into(),
            seed,
            subjects,
            stages: stages.iter().map(stage).collect(),
            inputs,
        }
    }

    /// Leaves out the stages and subjects that are not chosen, with their inputs.
    pub fn retain(&mut self, stage: impl Fn(&str) -> bool, subject: impl Fn(&str) -> bool) {
        self.stages.retain(|name, _| stage(name));
        self.subjects.retain(|name| subject(name));
        let wires = self.stages.iter().flat_map(|(name, stage)| {
            stage
                .reads
                .iter()
                .map(move |(port, from)| [format!("{name}.{port}"), from.clone()])
        });
        let read: HashSet<String> = wires.flatten().collect();
        self.inputs.retain(|input| {
            read.contains(&input.name) && input.subject.as_deref().is_none_or(&subject)
        });
    }

    /// These stages, and all that depend on them.
    pub fn downstream(&self, mut stages: HashSet<String>) -> HashSet<String> {
        loop {
            let reads_one = |stage: &StageSetup| {
                stage.reads.values().any(|from| {
                    from.rsplit_once('.')
                        .is_some_and(|(stage, _)| stages.contains(stage))
                })
            };
            let Some((next, _)) = self
                .stages
                .iter()
                .find(|(name, stage)| !stages.contains(*name) && reads_one(stage))
            else {
                return stages;
            };
            stages.insert(next.clone());
        }
    }

    /// How `new` differs from this.
    pub fn changes(&self, new: &Self) -> Changes {
        let mut changes = Changes::default();
        if self.epicycle != new.epicycle {
            changes
                .code
                .push(format!("Epicycle: {} -> {}", self.epicycle, new.epicycle));
        }
        if self.seed != new.seed {
            changes
                .parameters
                .push(format!("seed: {} -> {}", self.seed, new.seed));
        }
        for (name, now) in &new.stages {
            match self.stages.get(name) {
                Some(before) => before.compare(now, name, &mut changes),
                None => changes
                    .parameters
                    .push(format!("the stage `{name}` is new")),
            }
        }
        let gone = self
            .stages
            .keys()
            .filter(|name| !new.stages.contains_key(*name));
        changes
            .parameters
            .extend(gone.map(|name| format!("the stage `{name}` is gone")));
        for (these, others, word) in [(new, self, "new"), (self, new, "gone")] {
            let only = these
                .subjects
                .iter()
                .filter(|subject| !others.subjects.contains(subject));
            changes
                .inputs
                .extend(only.map(|subject| format!("the subject {subject} is {word}")));
        }
        let in_both = |input: &InputRecord| {
            input.subject.as_ref().is_none_or(|subject| {
                [self, new]
                    .iter()
                    .all(|setup| setup.subjects.contains(subject))
            })
        };
        let [before, now] = [self, new].map(|setup| {
            let inputs = setup.inputs.iter().filter(|input| in_both(input));
            inputs
                .map(|input| ((&input.name, &input.subject, &input.kind), input))
                .collect::<BTreeMap<_, _>>()
        });
        for (place, input) in &now {
            match before.get(place) {
                Some(earlier) => {
                    changes.inputs.extend(changed_values(
                        &input.label(),
                        &earlier.options,
                        &known(&earlier.options, &input.options),
                    ));
                    let files =
                        changed_files(input.subject.as_deref(), &earlier.files, &input.files);
                    if files.is_empty() && earlier.roles != input.roles {
                        let renamed = earlier
                            .files
                            .iter()
                            .zip(&input.files)
                            .filter(|(old, new)| old.0 != new.0);
                        let names: Vec<String> = renamed
                            .map(|(old, new)| format!("{} -> {}", old.0, new.0))
                            .collect();
                        changes.inputs.push(format!(
                            "the names of the files of {} mean something else now: {}",
                            input.label(),
                            names.join(", ")
                        ));
                    }
                    changes.inputs.extend(files);
                    changes
                        .code
                        .extend((earlier.reader != input.reader).then(|| READERS_CHANGED.into()));
                }
                None => changes
                    .inputs
                    .push(format!("the input {} is new", input.label())),
            }
        }
        let gone = before.iter().filter(|(place, _)| !now.contains_key(place));
        changes
            .inputs
            .extend(gone.map(|(_, input)| format!("the input {} is gone", input.label())));
        [&mut changes.inputs, &mut changes.code]
            .into_iter()
            .for_each(each_once);
        changes
    }
}

impl StageSetup {
    fn compare(&self, new: &Self, name: &str, changes: &mut Changes) {
        if self.op != new.op {
            return changes
                .parameters
                .push(format!("{name}.op: {} -> {}", self.op, new.op));
        }
        changes.parameters.extend(changed_values(
            name,
            &self.params,
            &known(&self.params, &new.params),
        ));
        changes.parameters.extend(changed_values(
            &format!("{name}.in"),
            &serde_json::json!(self.reads),
            &serde_json::json!(new.reads),
        ));
        changes.code.extend(changed_code(
            name,
            &self.op,
            (&self.code, &self.probe),
            (&new.code, &new.probe),
        ));
    }
}

impl InputRecord {
    /// Such as `P01.recording`.
    fn label(&self) -> String {
        match (&self.subject, self.name.strip_prefix("subject.")) {
            (Some(subject), Some(field)) => format!("{subject}.{field}"),
            (Some(subject), None) => format!("{subject}.{}", self.name),
            (None, _) => self.name.clone(),
        }
    }
}

impl Changes {
    /// All the changes.
    pub fn all(&self) -> Vec<&str> {
        self.parameters
            .iter()
            .chain(&self.inputs)
            .chain(&self.code)
            .map(String::as_str)
            .collect()
    }
}

/// The fields of `new` that `old` has too. A parameter that a later version adds is a
/// change of code, not of the study.
fn known(old: &Value, new: &Value) -> Value {
    let fields = new
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(name, _)| old.get(name).is_some());
    fields
        .map(|(name, value)| (name.as_str(), value.clone()))
        .collect()
}
