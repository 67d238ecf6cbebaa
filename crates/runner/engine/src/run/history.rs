//! Why a task runs, and how long it will take: its recipe against the one that
//! it last had in this study.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};

use super::key::{Ingredient, Recipe};
use super::written::Written;
use super::{Bound, Call, Job, Link};
use crate::Store;
use crate::change::{READERS_CHANGED, changed_code, changed_files, changed_values, each_once};
use crate::pipeline::Stage;

const NEW: &str = "not run before";
/// The most causes that a reason spells out.
const MAX_CAUSES: usize = 6;

/// What each task last was. It explains reruns, and never decides them.
pub(super) struct History<'r> {
    job: &'r Job<'r>,
    /// By stage, then by subject.
    earlier: BTreeMap<String, BTreeMap<String, Memory<'r>>>,
    /// The seconds that each stage took for a subject.
    means: HashMap<String, f64>,
    /// For this run's tasks, the root causes of how they differ from then.
    causes: HashMap<usize, Vec<String>>,
    latest: HashMap<usize, Memory<'r>>,
}

/// What each input of a stage is connected to.
type Reads = BTreeMap<String, String>;

#[derive(PartialEq, Serialize, Deserialize)]
struct Memory<'r> {
    recipe: Written<Recipe<'r>>,
    reads: Written<Reads>,
    seconds: f64,
    /// Why it last changed.
    causes: Vec<String>,
}

impl<'r> History<'r> {
    pub(super) fn load(job: &'r Job<'r>, store: &Store) -> Self {
        let memory = job.pipeline.home.journal(store).memory();
        let earlier = memory.and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let earlier: BTreeMap<String, BTreeMap<String, Memory>> = earlier.unwrap_or_default();
        let mean = |(name, stage): (&String, &BTreeMap<String, Memory>)| {
            let seconds: f64 = stage.values().map(|memory| memory.seconds).sum();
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

    pub(super) fn save(mut self, store: &Store) {
        let mut changed = false;
        for (task, memory) in self.latest {
            let stage = self
                .earlier
                .entry(self.job.stage(task).name.clone())
                .or_default();
            let subject = self.job.subject(task).unwrap_or_default();
            changed |= stage.get(subject) != Some(&memory);
            stage.insert(subject.into(), memory);
        }
        if let Some(bytes) = changed
            .then(|| serde_json::to_vec(&self.earlier).ok())
            .flatten()
        {
            self.job.pipeline.home.journal(store).remember(&bytes);
        }
    }

    /// Whether a task has the recipe that it last had. A plan need not note such a one.
    pub(super) fn knows(&self, task: usize, recipe: &Recipe<'r>) -> bool {
        self.memory(task)
            .is_some_and(|old| old.recipe == Written::of(recipe))
    }

    /// Notes a task's recipe, after those of its inputs, with the `seconds` that
    /// it takes if it has a result.
    pub(super) fn note(
        &mut self,
        task: usize,
        call: &Call<'_>,
        recipe: &Recipe<'r>,
        seconds: Option<f64>,
    ) {
        let (old, written) = (self.memory(task), Written::of(recipe));
        let reads = || Written::of(&self.reads(call.stage));
        // Nearly every task of a rerun is as it was.
        let is_same = |old: &Memory<'r>| {
            old.recipe == written && seconds == Some(old.seconds) && old.reads == reads()
        };
        if old.is_some_and(is_same) {
            self.causes.remove(&task);
            self.latest.remove(&task);
            return;
        }
        let differences = |old: &Memory<'r>| {
            let (read, old) = (old.reads.read()?, old.recipe.read()?);
            Some(self.differences(call, self.job.subject(task), &read, &old, recipe))
        };
        let mut causes = old.and_then(differences).unwrap_or(vec![NEW.into()]);
        each_once(&mut causes);
        if let Some(seconds) = seconds {
            let lasting = old
                .filter(|_| causes.is_empty())
                .map_or(&causes, |old| &old.causes)
                .clone();
            self.latest.insert(
                task,
                Memory {
                    recipe: written,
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
        let stage = self.job.stage(task);
        let own = match self.memory(task).and_then(|memory| memory.recipe.read()) {
            Some(old) => own_differences(
                stage,
                stage.op.seeded.then_some(self.job.pipeline.seed),
                &old,
            ),
            None if stage.op.view => Vec::new(),
            None => vec![NEW.into()],
        };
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

    /// Notes a task whose recipe was not worth the wait.
    pub(super) fn note_cause(&mut self, task: usize, cause: &str) {
        self.causes.insert(task, vec![cause.into()]);
    }

    pub(super) fn causes(&self, task: usize) -> &[String] {
        self.causes.get(&task).map_or(&[], Vec::as_slice)
    }

    /// Why a task that was noted is not in the cache.
    pub(super) fn reason(&self, task: usize) -> String {
        match self.causes(task) {
            [] => "its result is no longer in the cache".into(),
            causes if causes.len() <= MAX_CAUSES => causes.join("; "),
            causes => format!(
                "{}; and {} more",
                causes[..MAX_CAUSES].join("; "),
                causes.len() - MAX_CAUSES
            ),
        }
    }

    /// The seconds that it last took, or else that its stage takes on average.
    pub(super) fn estimate(&self, task: usize) -> Option<f64> {
        let own = self.memory(task).map(|memory| memory.seconds);
        own.or_else(|| self.means.get(&self.job.stage(task).name).copied())
    }

    fn memory(&self, task: usize) -> Option<&Memory<'r>> {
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
        let earlier = self.memory(task).map_or(&[][..], |memory| &memory.causes);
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

    /// `read` is what its inputs were connected to, which is not known of a view.
    fn differences(
        &self,
        call: &Call<'_>,
        subject: Option<&str>,
        read: &Reads,
        old: &Recipe,
        new: &Recipe,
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
        changes
    }

    fn input_differences(
        &self,
        bound: &Bound<'_>,
        subject: Option<&str>,
        old: &Ingredient,
        new: &Ingredient,
    ) -> Vec<String> {
        match (old, new, &bound.link) {
            (Ingredient::View(before), Ingredient::View(now), Link::View(view)) => {
                self.differences(view, subject, &Reads::new(), before, now)
            }
            (
                Ingredient::Files {
                    reader,
                    options,
                    content,
                    names,
                },
                Ingredient::Files {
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
                        changes.push(format!("the files of `{}` mean something else now, by their names or the recording's start", bound.port));
                    }
                }
                changes
            }
            (Ingredient::Stored(_), Ingredient::Stored(_), _) => bound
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

fn own_differences(stage: &Stage, seed: Option<u64>, old: &Recipe) -> Vec<String> {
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
        (stage.op.code(), &probe),
    ));
    let seeds = old.seed.zip(seed).filter(|(before, now)| before != now);
    changes.extend(seeds.map(|(before, now)| format!("seed: {before} -> {now}")));
    changes
}
