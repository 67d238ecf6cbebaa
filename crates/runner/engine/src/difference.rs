//! Describes how code, files and parameters have changed, giving the old and the new.

use std::collections::{BTreeMap, HashSet};

use serde_json::Value;

use crate::Hash;

pub(crate) const READERS_CHANGED: &str = "the code that reads files changed";

/// Compares `old` and `new`, which each hold an op's fingerprint and the answer to its probe.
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

/// Compares two lists of file names and hashes. A file that was only renamed has not changed.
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

/// Compares two mappings key by key. Each line begins with `prefix` and the key.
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

/// Removes repeated items, and keeps the order of the rest.
pub(crate) fn each_once<T: Clone + Eq + std::hash::Hash>(items: &mut Vec<T>) {
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.clone()));
}
