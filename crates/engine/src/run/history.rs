//! Why a task runs: its recipe against the one that it last had in this study.

use std::collections::{BTreeMap, BTreeSet};

use epicycle_store::Key;
use serde_json::Value;

use super::key::{Ingredient, Recipe};
use super::{Call, Link};
use crate::pipeline::Stage;
use crate::{Hash, Pipeline, Store};

/// The latest recipe of each task. It explains reruns, and never decides them.
pub(super) struct History {
    key: Hash,
    recipes: BTreeMap<String, Recipe>,
}

impl History {
    pub(super) fn load(pipeline: &Pipeline, store: &Store) -> Self {
        let key = Key::new("history").text(&pipeline.identity).finish();
        let recipes = store
            .note(key)
            .and_then(|bytes| serde_json::from_slice(&bytes).ok());
        Self {
            key,
            recipes: recipes.unwrap_or_default(),
        }
    }

    pub(super) fn save<'a>(
        mut self,
        store: &Store,
        latest: impl Iterator<Item = (&'a str, Option<&'a str>, Recipe)>,
    ) {
        let mut changed = false;
        for (stage, subject, recipe) in latest {
            changed |= self.recipes.insert(name(stage, subject), recipe.clone()) != Some(recipe);
        }
        if let Some(bytes) = changed
            .then(|| serde_json::to_vec(&self.recipes).ok())
            .flatten()
        {
            store.put_note(self.key, &bytes);
        }
    }

    pub(super) fn explain(&self, call: &Call<'_>, subject: Option<&str>, new: &Recipe) -> String {
        let Some(old) = self.recipes.get(&name(&call.stage.name, subject)) else {
            return "not run before".into();
        };
        let changes = differences(call, old, new);
        if changes.is_empty() {
            "its result is no longer in the cache".into()
        } else {
            changes.join("; ")
        }
    }

    /// What can be said before a task's inputs are known: none if it is as it was.
    pub(super) fn explain_stage(&self, stage: &Stage, subject: Option<&str>) -> Option<String> {
        let Some(old) = self.recipes.get(&name(&stage.name, subject)) else {
            return Some("not run before".into());
        };
        let changes = own_differences(stage, old);
        (!changes.is_empty()).then(|| changes.join("; "))
    }
}

fn name(stage: &str, subject: Option<&str>) -> String {
    format!("{stage} {}", subject.unwrap_or_default())
}

fn own_differences(stage: &Stage, old: &Recipe) -> Vec<String> {
    if old.op != stage.op.name {
        return vec![format!(
            "{}.op: {} -> {}",
            stage.name, old.op, stage.op.name
        )];
    }
    let mut changes = changed_values(&stage.name, &old.params, &stage.params);
    if old.code != stage.op.code {
        changes.push(format!("the code of `{}` changed", old.op));
    }
    changes
}

fn differences(call: &Call<'_>, old: &Recipe, new: &Recipe) -> Vec<String> {
    let mut changes = own_differences(call.stage, old);
    if let (Some(before), Some(now)) = (old.seed, new.seed)
        && before != now
    {
        changes.push(format!("seed: {before} -> {now}"));
    }
    if old.labels != new.labels {
        changes.push("its labels or its absent subjects changed".into());
    }
    for name in old
        .inputs
        .keys()
        .chain(new.inputs.keys())
        .collect::<BTreeSet<_>>()
    {
        let port = name.split(": ").next().unwrap_or_default();
        let link = call
            .inputs
            .iter()
            .find(|bound| bound.port == port)
            .map(|bound| &bound.link);
        match (old.inputs.get(name), new.inputs.get(name), link) {
            (before, now, _) if before == now => {}
            (None, ..) => changes.push(format!("input `{name}` is new")),
            (_, None, _) => changes.push(format!("input `{name}` is gone")),
            (
                Some(Ingredient::View(before)),
                Some(Ingredient::View(now)),
                Some(Link::View(view)),
            ) => {
                changes.extend(differences(view, before, now));
            }
            (
                Some(Ingredient::Files {
                    reader,
                    options,
                    content,
                }),
                Some(Ingredient::Files {
                    reader: reader_now,
                    options: options_now,
                    content: content_now,
                }),
                _,
            ) => {
                changes.extend(changed_values(port, options, options_now));
                changes.extend(
                    (content != content_now).then(|| format!("the files of `{name}` changed")),
                );
                changes.extend(
                    (reader != reader_now).then(|| "the code that reads files changed".into()),
                );
            }
            _ => changes.push(format!("input `{port}` changed")),
        }
    }
    changes.dedup();
    changes
}

fn changed_values(prefix: &str, old: &Value, new: &Value) -> Vec<String> {
    let plain = |value: &Value| {
        value
            .as_str()
            .map_or_else(|| value.to_string(), String::from)
    };
    let mut changes = Vec::new();
    for (name, now) in new
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(name, now)| old[name] != **now)
    {
        let (name, before) = (format!("{prefix}.{name}"), &old[name]);
        if before.is_object() && now.is_object() && !changed_values("", before, now).is_empty() {
            changes.extend(changed_values(&name, before, now));
        } else {
            changes.push(format!("{name}: {} -> {}", plain(before), plain(now)));
        }
    }
    changes
}
