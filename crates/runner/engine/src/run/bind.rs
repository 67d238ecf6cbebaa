//! Binds a task to the values of its inputs, once those are known.

use std::collections::BTreeMap;

use super::call::{BoundInput, Call, Link};
use super::job::Job;
use super::upstream::{Cause, Missing, Produced, Upstream};
use crate::Fault;
use crate::pipeline::{From, Wire};

impl<'a> Job<'a> {
    /// Finds the values of the inputs of `task`. Every task that it reads must be in `upstream`.
    pub(super) fn bind(&self, task: usize, upstream: &Upstream<'a>) -> Result<Call<'a>, Missing> {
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
            let (inputs, missing_inputs) =
                self.bind_for(&single, self.tasks[task].subject, upstream)?;
            if let Some(missing) = missing_inputs
                .into_iter()
                .map(|(_, missing)| missing)
                .find(|missing| missing.cause != Cause::Skipped)
            {
                return Err(missing);
            }
            call.inputs = inputs;
        }
        if !gathered.is_empty() {
            self.gather(&gathered, &mut call, upstream)?;
        }
        if let Err(reason) = stage.probe().clone() {
            return Err(Missing {
                cause: Cause::NoFile,
                reason,
            });
        }
        Ok(call)
    }

    /// Binds every subject's values for `wires`. A subject that has none is left out, with a warning.
    fn gather(
        &self,
        wires: &[&'a Wire],
        call: &mut Call<'a>,
        upstream: &Upstream<'a>,
    ) -> Result<(), Missing> {
        let mut absent: Vec<(&str, Missing)> = Vec::new();
        let mut any = false;
        for (index, name) in self.pipeline.subjects.iter().enumerate() {
            match self.bind_for(wires, Some(index), upstream) {
                Ok((inputs, missing_inputs)) => {
                    any = true;
                    call.inputs.extend(inputs);
                    for (port, missing) in missing_inputs
                        .into_iter()
                        .filter(|(_, missing)| missing.cause != Cause::Skipped)
                    {
                        call.notes
                            .push(format!("lacks `{port}` for {name}: {}", missing.headline()));
                        call.unfound.extend(
                            (missing.cause == Cause::NoFile)
                                .then_some((name.as_str(), missing.reason)),
                        );
                    }
                }
                Err(missing) if missing.cause == Cause::Pending => return Err(missing),
                Err(missing) => absent.push((name, missing)),
            }
        }
        if !any {
            // No earlier task has reported these files, so this one must.
            if let Some((_, missing)) = absent
                .iter()
                .find(|(_, missing)| missing.cause == Cause::NoFile)
            {
                return Err(missing.clone());
            }
            let failed = absent
                .iter()
                .any(|(_, missing)| missing.cause == Cause::Failed);
            let cause = if failed {
                Cause::Failed
            } else {
                Cause::Skipped
            };
            return Err(Missing {
                cause,
                reason: "no subject has its inputs".into(),
            });
        }
        let mut groups: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (name, missing) in &absent {
            let word = match missing.cause {
                Cause::Skipped => "skipped",
                Cause::NotSelected => "not selected",
                _ => "failed",
            };
            call.absent.push((name, word));
            groups.entry(word).or_default().push(name);
            if missing.cause == Cause::NoFile {
                call.unfound.push((name, missing.reason.clone()));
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
        upstream: &Upstream<'a>,
    ) -> Result<(Vec<BoundInput<'a>>, Vec<(&'a str, Missing)>), Missing> {
        let name = subject.map(|index| self.pipeline.subjects[index].as_str());
        let (mut inputs, mut missing_inputs) = (Vec::new(), Vec::new());
        for wire in wires {
            match self.link(&wire.from, subject, upstream) {
                Ok(link) => inputs.push(BoundInput {
                    port: &wire.name,
                    subject: name.filter(|_| wire.port.gathers),
                    surroundings: self.surroundings(wire, wires, subject, &link, &upstream.files),
                    producer: match wire.from {
                        From::Stage { stage, .. } => self.task_of(stage, subject),
                        _ => None,
                    },
                    link,
                }),
                Err(missing) => missing_inputs.push((wire, missing)),
            }
        }
        let stops = |(wire, missing): &&(&&Wire, Missing)| {
            !wire.port.optional || inputs.is_empty() || missing.cause == Cause::Pending
        };
        // Of several missing inputs, a failure is reported before a skip. Either comes before
        // a pending input, since the task cannot run whatever that input turns out to be.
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
        match missing_inputs
            .iter()
            .filter(stops)
            .min_by_key(|(wire, missing)| {
                (
                    wire.port.optional && missing.cause != Cause::Pending,
                    rank(missing.cause),
                )
            }) {
            Some((_, missing)) => Err(missing.clone()),
            None => Ok((
                inputs,
                missing_inputs
                    .into_iter()
                    .map(|(wire, missing)| (wire.name.as_str(), missing))
                    .collect(),
            )),
        }
    }

    fn link(
        &self,
        from: &'a From,
        subject: Option<usize>,
        upstream: &Upstream<'a>,
    ) -> Result<Link<'a>, Missing> {
        let missing = |cause, reason| Missing { cause, reason };
        if subject.is_some_and(|index| self.subjects.binary_search(&index).is_err()) {
            return Err(missing(Cause::NotSelected, "it was not selected".into()));
        }
        let source = match from {
            From::Stage { stage, output } => {
                let produced = self
                    .task_of(*stage, subject)
                    .and_then(|task| upstream.produced[task].as_ref());
                return match produced.expect("a task is bound after its inputs") {
                    Produced::Outputs(outputs) => Ok(Link::Stored(outputs[output])),
                    Produced::View(call) => Ok(Link::View(call.clone())),
                    Produced::Missing(missing) => Err(missing.clone()),
                };
            }
            From::Field { name, sources } => subject
                .and_then(|index| sources[index].as_ref())
                .ok_or_else(|| missing(Cause::Skipped, format!("the subject has no `{name}`")))?,
            From::Files(source) => source,
        };
        let name = subject.map(|index| self.pipeline.subjects[index].as_str());
        if source.awaits_download(name) {
            return Err(missing(Cause::Pending, "once its files are fetched".into()));
        }
        match upstream.files.find(source, name) {
            Ok(files) => Ok(Link::Files(source, files)),
            Err(Fault::Skipped(reason)) => Err(missing(Cause::Skipped, reason)),
            Err(fault) => Err(missing(Cause::NoFile, fault.to_string())),
        }
    }
}
