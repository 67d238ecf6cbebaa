//! Binds a task to the values of its inputs, once those are known.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Job;
use crate::pipeline::{From, Stage, Wire};
use crate::source::{Listings, Source};
use crate::{Fault, Hash, SourceFile, Store, Surroundings};

/// An op with everything that it receives.
pub(crate) struct Call<'a> {
    pub(crate) stage: &'a Stage,
    pub(crate) inputs: Vec<Bound<'a>>,
    pub(crate) absent: Vec<(&'a str, &'static str)>,
    pub(crate) seed: Option<u64>,
    pub(crate) label: Option<(Option<&'a str>, bool)>,
    /// Warnings about lacking subjects. They name stages, so they are not cached.
    pub(super) notes: Vec<String>,
    /// The subjects whose files it gathers but cannot find, each with the error.
    pub(super) unfound: Vec<(&'a str, String)>,
}

pub(crate) struct Bound<'a> {
    pub(crate) port: &'a str,
    /// Whose value this is, in a gathered input.
    pub(crate) subject: Option<&'a str>,
    pub(crate) link: Link<'a>,
    /// The task that gave it, if one did.
    pub(super) producer: Option<usize>,
    /// What the reader of its files is told, if anything.
    pub(crate) around: Option<Surroundings>,
}

pub(crate) enum Link<'a> {
    Stored(Hash),
    Files(&'a Source, Vec<SourceFile>),
    View(Arc<Call<'a>>),
}

/// What tasks are bound to.
#[derive(Default)]
pub(super) struct Known<'a> {
    /// For each task.
    pub(super) offers: Vec<Option<Offer<'a>>>,
    pub(super) files: Listings<'a>,
}

/// What a finished task offers to later ones.
#[derive(Clone)]
pub(super) enum Offer<'a> {
    Outputs(BTreeMap<String, Hash>),
    View(Arc<Call<'a>>),
    Lacking(Lacking),
}

/// Why a value does not exist.
#[derive(Clone)]
pub(super) struct Lacking {
    pub(super) cause: Cause,
    pub(super) reason: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Skipped,
    NotSelected,
    /// One of this task's own files is missing, or its program.
    NoFile,
    /// An earlier task failed.
    Failed,
    /// An earlier task has yet to run, or a file to be fetched.
    Pending,
}

/// What the cache holds under a task's key.
#[derive(Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) outputs: BTreeMap<String, Hash>,
    pub(super) warnings: Vec<String>,
    pub(super) skipped: Option<String>,
    /// About how long it takes from nothing.
    pub(super) seconds: f64,
    /// The keys of its pieces, so that they are kept as long as it is.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) pieces: Vec<Hash>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) log: Option<String>,
}

impl<'a> Job<'a> {
    /// `known` has an offer for every task that `task` reads.
    pub(super) fn bind(&self, task: usize, known: &Known<'a>) -> Result<Call<'a>, Lacking> {
        let stage = self.stage(task);
        let mut call = Call {
            stage,
            inputs: Vec::new(),
            absent: Vec::new(),
            seed: stage.op.seeded.then_some(self.pipeline.seed),
            label: stage
                .op
                .labelled
                .then(|| (self.subject(task), self.pipeline.simulated)),
            notes: Vec::new(),
            unfound: Vec::new(),
        };
        let (gathered, single): (Vec<&Wire>, _) =
            stage.inputs.iter().partition(|wire| wire.port.gathers);
        if !single.is_empty() {
            let (inputs, lacks) = self.bind_for(&single, self.tasks[task].subject, known)?;
            if let Some(lack) = lacks
                .into_iter()
                .map(|(_, lack)| lack)
                .find(|lack| lack.cause != Cause::Skipped)
            {
                return Err(lack);
            }
            call.inputs = inputs;
        }
        if !gathered.is_empty() {
            self.gather(&gathered, &mut call, known)?;
        }
        if let Err(reason) = stage.probe().clone() {
            return Err(Lacking {
                cause: Cause::NoFile,
                reason,
            });
        }
        Ok(call)
    }

    /// A cohort task goes on without a subject, but never silently.
    fn gather(
        &self,
        wires: &[&'a Wire],
        call: &mut Call<'a>,
        known: &Known<'a>,
    ) -> Result<(), Lacking> {
        let mut lacking: Vec<(&str, Lacking)> = Vec::new();
        let mut any = false;
        for (index, name) in self.pipeline.subjects.iter().enumerate() {
            match self.bind_for(wires, Some(index), known) {
                Ok((inputs, lacks)) => {
                    any = true;
                    call.inputs.extend(inputs);
                    for (port, lack) in lacks
                        .into_iter()
                        .filter(|(_, lack)| lack.cause != Cause::Skipped)
                    {
                        call.notes
                            .push(format!("lacks `{port}` for {name}: {}", lack.headline()));
                        call.unfound.extend(
                            (lack.cause == Cause::NoFile).then_some((name.as_str(), lack.reason)),
                        );
                    }
                }
                Err(lack) if lack.cause == Cause::Pending => return Err(lack),
                Err(lack) => lacking.push((name, lack)),
            }
        }
        if !any {
            // No earlier task has reported these files, so this one must.
            if let Some((_, lack)) = lacking.iter().find(|(_, lack)| lack.cause == Cause::NoFile) {
                return Err(lack.clone());
            }
            let failed = lacking.iter().any(|(_, lack)| lack.cause == Cause::Failed);
            let cause = if failed {
                Cause::Failed
            } else {
                Cause::Skipped
            };
            return Err(Lacking {
                cause,
                reason: "no subject has its inputs".into(),
            });
        }
        let mut groups: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (name, lack) in &lacking {
            let word = match lack.cause {
                Cause::Skipped => "skipped",
                Cause::NotSelected => "not selected",
                _ => "failed",
            };
            call.absent.push((name, word));
            groups.entry(word).or_default().push(name);
            if lack.cause == Cause::NoFile {
                call.unfound.push((name, lack.reason.clone()));
            }
        }
        call.notes.extend(
            groups
                .iter()
                .map(|(word, names)| format!("computed without {} ({word})", names.join(", "))),
        );
        Ok(())
    }

    /// One subject's values for `wires`, and the optional ones that it lacks.
    #[expect(
        clippy::type_complexity,
        reason = "a private pair, named where it is used"
    )]
    fn bind_for(
        &self,
        wires: &[&'a Wire],
        subject: Option<usize>,
        known: &Known<'a>,
    ) -> Result<(Vec<Bound<'a>>, Vec<(&'a str, Lacking)>), Lacking> {
        let name = subject.map(|index| self.pipeline.subjects[index].as_str());
        let (mut inputs, mut lacks) = (Vec::new(), Vec::new());
        for wire in wires {
            match self.link(&wire.from, subject, known) {
                Ok(link) => inputs.push(Bound {
                    port: &wire.name,
                    subject: name.filter(|_| wire.port.gathers),
                    around: self.surroundings(wire, wires, subject, &link, &known.files),
                    producer: match wire.from {
                        From::Stage { stage, .. } => self.task_of(stage, subject),
                        _ => None,
                    },

                    link,
                }),
                Err(lack) => lacks.push((wire, lack)),
            }
        }
        let stops = |(wire, lack): &&(&&Wire, Lacking)| {
            !wire.port.optional || inputs.is_empty() || lack.cause == Cause::Pending
        };
        // A failure explains more than a skip, and either settles a pending task.
        let rank = |cause| {
            [
                Cause::NoFile,
                Cause::Failed,
                Cause::NotSelected,
                Cause::Skipped,
            ]
            .iter()
            .position(|&c| c == cause)
            .unwrap_or(4)
        };
        match lacks.iter().filter(stops).min_by_key(|(wire, lack)| {
            (
                wire.port.optional && lack.cause != Cause::Pending,
                rank(lack.cause),
            )
        }) {
            Some((_, lack)) => Err(lack.clone()),
            None => Ok((
                inputs,
                lacks
                    .into_iter()
                    .map(|(wire, lack)| (wire.name.as_str(), lack))
                    .collect(),
            )),
        }
    }

    fn link(
        &self,
        from: &'a From,
        subject: Option<usize>,
        known: &Known<'a>,
    ) -> Result<Link<'a>, Lacking> {
        let lacking = |cause, reason| Lacking { cause, reason };
        if subject.is_some_and(|index| self.subjects.binary_search(&index).is_err()) {
            return Err(lacking(Cause::NotSelected, "it was not selected".into()));
        }
        let source = match from {
            From::Stage { stage, output } => {
                let offer = self
                    .task_of(*stage, subject)
                    .and_then(|task| known.offers[task].as_ref());
                return match offer.expect("a task is bound after its inputs") {
                    Offer::Outputs(outputs) => Ok(Link::Stored(outputs[output])),
                    Offer::View(call) => Ok(Link::View(call.clone())),
                    Offer::Lacking(lack) => Err(lack.clone()),
                };
            }
            From::Field { name, sources } => subject
                .and_then(|index| sources[index].as_ref())
                .ok_or_else(|| lacking(Cause::Skipped, format!("the subject has no `{name}`")))?,
            From::Files(source) => source,
        };
        let name = subject.map(|index| self.pipeline.subjects[index].as_str());
        if source
            .remote
            .as_ref()
            .is_some_and(|remote| remote.is_awaited(source, name))
        {
            return Err(lacking(Cause::Pending, "once its files are fetched".into()));
        }
        match known.files.find(source, name) {
            Ok(files) => Ok(Link::Files(source, files)),
            Err(Fault::Skipped(reason)) => Err(lacking(Cause::Skipped, reason)),
            Err(fault) => Err(lacking(Cause::NoFile, fault.to_string())),
        }
    }
}

impl Call<'_> {
    /// Every file that it reads, itself or through a view.
    pub(crate) fn files(&self) -> Vec<&Path> {
        let mut paths = Vec::new();
        for bound in &self.inputs {
            match &bound.link {
                Link::Stored(_) => {}
                Link::Files(_, files) => paths.extend(files.iter().map(|file| file.path.as_path())),
                Link::View(call) => paths.extend(call.files()),
            }
        }
        paths
    }
}

impl Lacking {
    /// What later tasks are told when `stage` has failed.
    pub(super) fn after_failure(stage: &str) -> Self {
        Self {
            cause: Cause::Failed,
            reason: format!("`{stage}` failed"),
        }
    }

    fn headline(&self) -> &str {
        self.reason.lines().next().unwrap_or_default()
    }
}

impl Entry {
    /// The entry in `bytes`, if all its objects are still there.
    pub(super) fn usable(bytes: &[u8], store: &Store) -> Option<Self> {
        let entry: Self = serde_json::from_slice(bytes).ok()?;
        entry
            .outputs
            .values()
            .all(|&hash| store.has(hash))
            .then_some(entry)
    }

    pub(super) fn find(key: Hash, store: &Store) -> Option<Self> {
        Self::usable(&store.record(key)?, store)
    }

    pub(super) fn offer<'a>(&self) -> Offer<'a> {
        match &self.skipped {
            Some(reason) => Offer::Lacking(Lacking {
                cause: Cause::Skipped,
                reason: reason.clone(),
            }),
            None => Offer::Outputs(self.outputs.clone()),
        }
    }
}
