//! What a run would do, found without running anything.

use std::sync::Arc;

use epicycle_store::FileHashes;
use serde::Serialize;

use super::Job;
use super::bind::{Call, Cause, Entry, Lacking, Offer};
use super::history::History;
use crate::{Hash, LeftOut, Store};

/// One task in a plan.
#[derive(Debug, Serialize)]
pub struct Planned {
    /// The stage's name.
    pub stage: String,
    /// The subject; none for a cohort task.
    pub subject: Option<String>,
    /// What will become of it.
    pub status: Forecast,
    /// Why.
    pub reason: Option<String>,
    /// Its cache key, if its inputs are known.
    pub key: Option<Hash>,
}

/// What will become of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Forecast {
    /// Its result is in the cache.
    Cached,
    /// It is new or has changed.
    WillRun,
    /// It runs unless the tasks before it give the bytes that they gave before.
    MayRun,
    /// It lacks an input, or does not apply.
    Skipped,
    /// A file that it needs cannot be read.
    WillFail,
}

impl<'a> Job<'a> {
    /// Says what is cached, will run or may run, and why. Views, which run
    /// inside other tasks, appear only if they will fail.
    pub fn plan(&self, store: &Store) -> Vec<Planned> {
        let hashes = FileHashes::new(store.clone());
        let history = History::load(self.pipeline, store);
        let mut offers = vec![None; self.tasks.len()];
        let mut plan = Vec::new();
        for task in 0..self.tasks.len() {
            let (stage, subject) = (self.stage(task), self.subject(task));
            let mut key = None;
            let (status, reason) = match self.bind(task, &offers) {
                Ok(call) if stage.op.view => {
                    offers[task] = Some(Offer::View(Arc::new(call)));
                    continue;
                }
                Ok(call) => match self.look_up(task, &call, &hashes, &history) {
                    Ok((found, reason)) => {
                        key = found;
                        let entry = key.and_then(|key| Entry::find(key, store));
                        offers[task] = entry.as_ref().map(Entry::offer);
                        match entry.map(|entry| entry.skipped) {
                            Some(None) => (Forecast::Cached, None),
                            Some(skipped) => (Forecast::Skipped, skipped),
                            None => (Forecast::WillRun, Some(reason)),
                        }
                    }
                    Err(error) => (Forecast::WillFail, Some(error.to_string())),
                },
                Err(lack) => match lack.cause {
                    Cause::NoFile => (Forecast::WillFail, Some(lack.reason)),
                    Cause::Pending => match history.explain_stage(stage, subject) {
                        Some(reason) => (Forecast::WillRun, Some(reason)),
                        None => (Forecast::MayRun, Some(lack.reason)),
                    },
                    _ => {
                        offers[task] = Some(Offer::Lacking(lack.clone()));
                        (Forecast::Skipped, Some(lack.reason))
                    }
                },
            };
            offers[task].get_or_insert_with(|| {
                Offer::Lacking(match status {
                    Forecast::WillFail => Lacking {
                        cause: Cause::Failed,
                        reason: format!("`{}` will fail", stage.name),
                    },
                    _ => Lacking {
                        cause: Cause::Pending,
                        reason: format!("if `{}` gives a new result", stage.name),
                    },
                })
            });
            plan.push(Planned {
                stage: stage.name.clone(),
                subject: subject.map(String::from),
                status,
                reason,
                key,
            });
        }
        plan
    }

    /// The stages that lack an input in this pipeline.
    pub fn left_out(&self) -> &[LeftOut] {
        &self.pipeline.left_out
    }

    /// A task's key, and why it would run if nothing is stored under that key.
    fn look_up(
        &self,
        task: usize,
        call: &Call<'a>,
        hashes: &FileHashes,
        history: &History,
    ) -> std::io::Result<(Option<Hash>, String)> {
        // A first plan must not take hours to hash terabytes that nobody has
        // computed on. Otherwise hashing is how a copied study is recognised.
        const PATIENCE: u64 = 4 << 30;
        let mut unread = 0;
        for path in call.files() {
            if !hashes.is_known(path)? {
                unread += path.metadata()?.len();
            }
        }
        if unread > PATIENCE {
            return Ok((
                None,
                format!(
                    "{} GB of its files are new to this cache; pieces computed before are reused",
                    unread / 1_000_000_000
                ),
            ));
        }
        let recipe = call.recipe(hashes)?;
        Ok((
            Some(recipe.key()),
            history.explain(call, self.subject(task), &recipe),
        ))
    }
}
