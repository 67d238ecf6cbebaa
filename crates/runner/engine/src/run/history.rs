//! Says why a task runs and how long it will take, by comparing the parts of its key
//! with those of its last run in this study.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};

use super::call::{BoundInput, Call, Link};
use super::job::Job;
use super::key::{InputPart, KeyParts};
use super::raw_json::RawJson;
use crate::Store;
use crate::difference::{READERS_CHANGED, changed_code, changed_files, changed_values, each_once};
use crate::pipeline::Stage;

pub(super) const NEW: &str = "not run before";
pub(super) const NEW_FILES: &str = "some files are new to this cache";
/// The most causes that a reason spells out.
const MAX_CAUSES: usize = 6;

/// The last run of each task. The history explains reruns, and never decides them.
pub(super) struct History<'r> {
    job: &'r Job<'r>,
    /// The last runs as they were loaded, by stage and then by subject.
    earlier: BTreeMap<String, BTreeMap<String, LastRun<'r>>>,
    /// The mean seconds of each stage's tasks.
    means: HashMap<String, f64>,
    /// For each task of this run, the root causes of its differing from its last run.
    causes: HashMap<usize, Vec<String>>,
    /// What [`Self::save`] will add to `earlier`.
    latest: HashMap<usize, LastRun<'r>>,
}

/// What each input of a stage is connected to.
type Reads = BTreeMap<String, String>;

/// What is kept of a task's last run.
#[derive(PartialEq, Serialize, Deserialize)]
struct LastRun<'r> {
    #[serde(rename = "recipe")]
    key_parts: RawJson<KeyParts<'r>>,
    reads: RawJson<Reads>,
    seconds: f64,
    /// Why the task's key last changed.
    causes: Vec<String>,
}

impl<'r> History<'r> {
    pub(super) fn load(job: &'r Job<'r>, store: &Store) -> Self {
        let saved = job.pipeline.home.journal(store).memory();
        let earlier = saved.and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let earlier: BTreeMap<String, BTreeMap<String, LastRun>> = earlier.unwrap_or_default();
        let mean = |(name, stage): (&String, &BTreeMap<String, LastRun>)| {
            let seconds: f64 = stage.values().map(|last_run| last_run.seconds).sum();
            (name.clone(), seconds / stage.len() as f64)
        };
        Self {
            job,
            means: earlier.iter().map(mean).collect(),
            earlier,
            causes: HashMap::new(),
            latest: HashMap::new(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.earlier.is_empty()
    }

    pub(super) fn save(&mut self, store: &Store) {
        let mut changed = false;
        for (task, last_run) in self.latest.drain() {
            let stage = self
                .earlier
                .entry(self.job.stage(task).name.clone())
                .or_default();
            let subject = self.job.subject(task).unwrap_or_default();
            changed |= stage.get(subject) != Some(&last_run);
            stage.insert(subject.into(), last_run);
        }
        if let Some(bytes) = changed
            .then(|| serde_json::to_vec(&self.earlier).ok())
            .flatten()
        {
            self.job.pipeline.home.journal(store).remember(&bytes);
        }
    }

    /// Whether a task's key has the same parts as in its last run. Such a task need not be noted.
    pub(super) fn knows(&self, task: usize, key_parts: &KeyParts<'r>) -> bool {
        self.last_run(task)
            .is_some_and(|old| old.key_parts == RawJson::of(key_parts))
    }

    /// Notes how a task differs from its last run. Its inputs must have been noted before.
    /// If it has a result, `seconds` is the time that it takes, and this becomes its last run.
    pub(super) fn note(
        &mut self,
        task: usize,
        call: &Call<'_>,
        key_parts: &KeyParts<'r>,
        seconds: Option<f64>,
    ) {
        let (old, json) = (self.last_run(task), RawJson::of(key_parts));
        let reads = || RawJson::of(&self.reads(call.stage));
        // Nearly every task of a rerun is unchanged, so that case parses nothing.
        let is_same = |old: &LastRun<'r>| {
            old.key_parts == json && seconds == Some(old.seconds) && old.reads == reads()
        };
        if old.is_some_and(is_same) {
            self.causes.remove(&task);
            self.latest.remove(&task);
            return;
        }
        let causes = self.find_causes(task, call, key_parts);
        if let Some(seconds) = seconds {
            let lasting = old
                .filter(|_| causes.is_empty())
                .map_or(&causes, |old| &old.causes)
                .clone();
            self.latest.insert(
                task,
                LastRun {
                    key_parts: json,
                    reads: reads(),
                    seconds,
                    causes: lasting,
                },
            );
        }
        self.causes.insert(task, causes);
    }

    /// Notes a task whose inputs are not known yet, and says whether it differs
    /// by itself, rather than through the `awaited` tasks alone.
    pub(super) fn note_waiting(&mut self, task: usize, awaited: &[usize]) -> bool {
        let own = self.own_causes(task);
        let differs = !own.is_empty();
        let inherited = awaited
            .iter()
            .filter(|_| own != [NEW])
            .flat_map(|&input| self.causes_from(input));
        let mut causes: Vec<String> = own.iter().cloned().chain(inherited).collect();
        each_once(&mut causes);
        self.causes.insert(task, causes);
        differs
    }

    /// Notes the `cause` for a task whose key is not known, because its files were not hashed.
    pub(super) fn note_cause(&mut self, task: usize, cause: &str) {
        self.causes.insert(task, vec![cause.into()]);
    }

    pub(super) fn causes(&self, task: usize) -> &[String] {
        self.causes.get(&task).map_or(&[], Vec::as_slice)
    }

    /// Why a task that was noted is not in the cache.
    pub(super) fn reason(&self, task: usize) -> String {
        joined(self.causes(task))
    }

    /// Why a task that is about to start is not in the cache. This notes nothing.
    /// `key_parts` is none for a pass over new files, whose key is known only at its end.
    pub(super) fn explain(
        &self,
        task: usize,
        call: &Call<'_>,
        key_parts: Option<&KeyParts<'r>>,
    ) -> String {
        let mut causes = match key_parts {
            Some(key_parts) => self.find_causes(task, call, key_parts),
            None => self.own_causes(task),
        };
        if key_parts.is_none() && causes != [NEW] {
            causes.push(NEW_FILES.into());
        }
        joined(&causes)
    }

    /// The seconds that a task last took, or else that its stage takes on average.
    pub(super) fn estimate(&self, task: usize) -> Option<f64> {
        let own = self.last_run(task).map(|last_run| last_run.seconds);
        own.or_else(|| self.means.get(&self.job.stage(task).name).copied())
    }

    /// The root causes of a task's differing from its last run.
    fn find_causes(&self, task: usize, call: &Call<'_>, key_parts: &KeyParts<'r>) -> Vec<String> {
        let differences = |old: &LastRun<'r>| {
            let (read, old) = (old.reads.read()?, old.key_parts.read()?);
            Some(self.differences(call, self.job.subject(task), &read, &old, key_parts))
        };
        let mut causes = self
            .last_run(task)
            .and_then(differences)
            .unwrap_or(vec![NEW.into()]);
        each_once(&mut causes);
        causes
    }

    /// The causes that can be found without knowing a task's inputs.
    fn own_causes(&self, task: usize) -> Vec<String> {
        let stage = self.job.stage(task);
        let seed = stage.op.seeded.then_some(self.job.pipeline.seed);
        match self
            .last_run(task)
            .and_then(|last_run| last_run.key_parts.read())
        {
            Some(old) => own_differences(stage, seed, &old),
            None if stage.op.view => Vec::new(),
            None => vec![NEW.into()],
        }
    }

    fn last_run(&self, task: usize) -> Option<&LastRun<'r>> {
        self.earlier
            .get(&self.job.stage(task).name)?
            .get(self.job.subject(task).unwrap_or_default())
    }

    fn reads(&self, stage: &Stage) -> Reads {
        stage
            .inputs
            .iter()
            .map(|wire| (wire.name.clone(), self.job.pipeline.name_of(&wire.from)))
            .collect()
    }

    /// Why the result of `task` is not what its readers last had.
    fn causes_from(&self, task: usize) -> Vec<String> {
        let stage = &self.job.stage(task).name;
        let earlier = self
            .last_run(task)
            .map_or(&[][..], |last_run| &last_run.causes);
        match (self.causes(task), earlier) {
            ([only], _) if only == NEW => vec![format!("`{stage}` is new")],
            ([], []) => vec![format!("`{stage}` was computed again")],
            ([], [only]) if only == NEW => vec![format!("`{stage}` was computed again")],
            ([], earlier) => earlier
                .iter()
                .map(|cause| {
                    format!(
                        "in an earlier run, {}",
                        cause.trim_start_matches("in an earlier run, ")
                    )
                })
                .collect(),
            (causes, _) => causes.to_vec(),
        }
    }

    /// How `new` differs from `old`. `read` is what the call's inputs were connected to
    /// then. It is empty for a view, since views have no last run of their own.
    fn differences(
        &self,
        call: &Call<'_>,
        subject: Option<&str>,
        read: &Reads,
        old: &KeyParts,
        new: &KeyParts,
    ) -> Vec<String> {
        let stage = call.stage;
        let mut changes = own_differences(stage, new.seed, old);
        if old.label != new.label {
            changes.push("its labels changed".into());
        }
        let absent = new
            .absent
            .iter()
            .filter(|absent| !old.absent.contains(absent));
        changes.extend(
            absent.map(|(subject, why)| format!("the subject {subject} is absent ({why})")),
        );
        let reads = self.reads(stage);
        for (bound, now) in call
            .inputs
            .iter()
            .filter_map(|bound| Some((bound, new.inputs.get(&bound.name())?)))
        {
            let was = read
                .get(bound.port)
                .filter(|was| **was != reads[bound.port]);
            match (old.inputs.get(&bound.name()), was) {
                (Some(before), _) if before == now => {}
                (None, _) => changes.push(bound.subject.map_or(
                    format!("{}.in.{} is new", stage.name, bound.port),
                    |subject| format!("the subject {subject} is new"),
                )),
                (Some(_), Some(was)) => changes.push(format!(
                    "{}.in.{}: {was} -> {}",
                    stage.name, bound.port, reads[bound.port]
                )),
                (Some(before), None) => changes.extend(self.input_differences(
                    bound,
                    bound.subject.or(subject),
                    before,
                    now,
                )),
            }
        }
        for name in old
            .inputs
            .keys()
            .filter(|name| !new.inputs.contains_key(*name))
        {
            match name.split_once(": ") {
                Some((_, subject)) if new.absent.iter().any(|absent| absent.0 == subject) => {}
                Some((_, subject))
                    if !self
                        .job
                        .pipeline
                        .subjects
                        .iter()
                        .any(|other| other == subject) =>
                {
                    changes.push(format!("the subject {subject} is gone"))
                }
                _ => changes.push(format!("{}.in.{name} is gone", stage.name)),
            }
        }
        if changes.is_empty() && old.absent != new.absent {
            changes.push("its absent subjects changed".into());
        }
        if changes.is_empty() && old.order != new.order {
            changes.push("the order of its inputs changed".into());
        }
        changes
    }

    fn input_differences(
        &self,
        bound: &BoundInput<'_>,
        subject: Option<&str>,
        old: &InputPart,
        new: &InputPart,
    ) -> Vec<String> {
        match (old, new, &bound.link) {
            (InputPart::View(before), InputPart::View(now), Link::View(view)) => {
                self.differences(view, subject, &Reads::new(), before, now)
            }
            (
                InputPart::Files {
                    reader,
                    options,
                    content,
                    names,
                },
                InputPart::Files {
                    reader: reader_now,
                    options: options_now,
                    content: content_now,
                    names: names_now,
                },
                _,
            ) => {
                let mut changes = changed_values(bound.port, options, options_now);
                changes.extend((reader != reader_now).then(|| READERS_CHANGED.into()));
                if content != content_now {
                    changes.extend(changed_files(subject, names, names_now));
                    if changes.is_empty() {
                        changes.push(format!("the files of `{}` mean something else now, by their names, the recording's start or a change to their reader", bound.port));
                    }
                }
                changes
            }
            (InputPart::Stored(_), InputPart::Stored(_), _) => bound
                .producer
                .into_iter()
                .flat_map(|task| self.causes_from(task))
                .collect(),
            _ => vec![format!(
                "the input `{}` is connected to something else",
                bound.port
            )],
        }
    }
}

/// The causes of a task's running, as one line.
fn joined(causes: &[String]) -> String {
    match causes.len() {
        0 => "its result is no longer in the cache".into(),
        1..=MAX_CAUSES => causes.join("; "),
        count => format!(
            "{}; and {} more",
            causes[..MAX_CAUSES].join("; "),
            count - MAX_CAUSES
        ),
    }
}

/// How a stage's op, parameters, code and seed differ from those in `old`.
fn own_differences(stage: &Stage, seed: Option<u64>, old: &KeyParts) -> Vec<String> {
    if old.op != stage.op.name {
        return vec![format!(
            "{}.op: {} -> {}",
            stage.name, old.op, stage.op.name
        )];
    }
    let mut changes = changed_values(&stage.name, &old.params, &stage.params);
    let probe = stage.probe().clone().unwrap_or_default();
    changes.extend(changed_code(
        &stage.name,
        &old.op,
        (&old.code, &old.probe),
        (&stage.code(), &probe),
    ));
    let seeds = old.seed.zip(seed).filter(|(before, now)| before != now);
    changes.extend(seeds.map(|(before, now)| format!("seed: {before} -> {now}")));
    changes
}
