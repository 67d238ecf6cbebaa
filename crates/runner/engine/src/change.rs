//! What changed between two runs, in words that give the old and the new.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Hash, InputRecord, Run, StageRecord};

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

/// What decides one stage's results, but for its inputs' content.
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
    /// Of the seed, stages and parameters.
    pub parameters: Vec<String>,
    /// Of subjects, files and how they are read.
    pub inputs: Vec<String>,
    /// Of Epicycle, and of the programs that stages call.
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

pub(crate) const READERS_CHANGED: &str = "the code that reads files changed";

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
    /// All of them.
    pub fn all(&self) -> Vec<&str> {
        self.parameters
            .iter()
            .chain(&self.inputs)
            .chain(&self.code)
            .map(String::as_str)
            .collect()
    }
}

/// A parameter that a later version adds is a change of code, not of the study.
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

/// Of an op's fingerprint and the answer to its probe.
pub(crate) fn changed_code(
    stage: &str,
    op: &str,
    old: (&str, &Option<String>),
    new: (&str, &Option<String>),
) -> Vec<String> {
    let mut changes =
        Vec::from_iter((old.0 != new.0).then(|| format!("the code of `{op}` changed")));
    if old.1 != new.1 {
        let [before, now] = [old.1, new.1].map(|probe| {
            probe
                .as_deref()
                .unwrap_or_default()
                .lines()
                .collect::<Vec<_>>()
        });
        let only = |these: &[&str], others: &[&str]| {
            these
                .iter()
                .filter(|line| !others.contains(line))
                .copied()
                .collect::<Vec<_>>()
                .join(", ")
        };
        changes.push(format!(
            "the program of `{stage}` changed: {} -> {}",
            only(&before, &now),
            only(&now, &before)
        ));
    }
    changes
}

/// A file that was only renamed has not changed.
pub(crate) fn changed_files(
    subject: Option<&str>,
    old: &[(String, Option<Hash>)],
    new: &[(String, Option<Hash>)],
) -> Vec<String> {
    let [before, now] = [old, new].map(|files| files.iter().map(|file| file.1).collect::<Vec<_>>());
    if before == now && !now.contains(&None) {
        return Vec::new();
    }
    let whose = subject
        .map(|subject| format!(" of {subject}"))
        .unwrap_or_default();
    let [old_names, new_names] =
        [old, new].map(|files| files.iter().cloned().collect::<BTreeMap<_, _>>());
    let mut changes = Vec::new();
    for (name, hash) in new.iter().filter(|file| !old.contains(file)) {
        match (old_names.get(name), hash) {
            (None, _) => changes.push(format!("the file {name}{whose} is new")),
            (Some(Some(earlier)), Some(hash)) => changes.push(format!(
                "the file {name}{whose} changed: {} -> {}",
                earlier.short(),
                hash.short()
            )),
            _ => {}
        }
    }
    let gone = old.iter().filter(|(name, _)| !new_names.contains_key(name));
    changes.extend(gone.map(|(name, _)| format!("the file {name}{whose} is gone")));
    if changes.is_empty() && before.iter().chain(&now).all(Option::is_some) {
        changes.push(format!("the order or number of the files{whose} changed"));
    }
    changes
}

pub(crate) fn changed_values(prefix: &str, old: &Value, new: &Value) -> Vec<String> {
    let plain = |value: &Value| {
        value
            .as_str()
            .map_or_else(|| value.to_string(), String::from)
    };
    let mut names: Vec<&String> = [new, old]
        .into_iter()
        .filter_map(Value::as_object)
        .flat_map(|fields| fields.keys())
        .collect();
    each_once(&mut names);
    let mut changes = Vec::new();
    for name in names.into_iter().filter(|name| old[name] != new[name]) {
        let (before, now, name) = (&old[name], &new[name], format!("{prefix}.{name}"));
        if before.is_object() && now.is_object() && !changed_values("", before, now).is_empty() {
            changes.extend(changed_values(&name, before, now));
        } else {
            changes.push(format!("{name}: {} -> {}", plain(before), plain(now)));
        }
    }
    changes
}

pub(crate) fn each_once<T: Clone + Eq + std::hash::Hash>(items: &mut Vec<T>) {
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.clone()));
}
