//! `--set` and a chapter's `set:`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::KEYS;
use super::declare::Declared;
use crate::problem::{Problems, unknown};
use crate::source::Source;
use crate::yaml::{self, Entry, Node, Place};
use crate::{Catalog, ParamSpec};

/// The files and options of a value of `kind` that a command line names, by a
/// path or by the mapping that a pipeline would use.
pub fn typed_files(
    text: &str,
    kind: &str,
    catalog: &dyn Catalog,
) -> Result<(Vec<PathBuf>, Value), Problems> {
    let mut problems = Problems::default();
    let node = typed_file(text, &Place::typed(text, Path::new("")), &mut problems);
    let Some(source) = node.and_then(|node| Source::parse(&node, kind, catalog, &mut problems))
    else {
        return Err(problems);
    };
    let files = source
        .find(None)
        .map_err(|fault| Problems::one(fault.to_string()))?;
    Ok((
        files.into_iter().map(|file| file.path).collect(),
        source.options,
    ))
}

/// The parameters of `owner`, from `KEY=VALUE` arguments.
pub fn typed_params(sets: &[String], spec: ParamSpec, owner: &str) -> Result<Value, Problems> {
    let (here, mut problems) = (Path::new(""), Problems::default());
    let given: Vec<Entry> = sets
        .iter()
        .filter_map(|set| parse(set, here, &mut problems))
        .collect();
    let params = crate::params::resolve(
        spec,
        &given,
        owner,
        &Place::typed(owner, here),
        &mut problems,
    );
    problems.or(params)
}

/// Applies the `--set`s that address the file's own keys, such as `vars.data`
/// or `seed`, and returns the rest, which address stages.
pub(super) fn apply_to_file(
    root: &mut Node,
    sets: Vec<Entry>,
    problems: &mut Problems,
) -> Vec<Entry> {
    let mut rest = Vec::new();
    for set in sets {
        let path: Vec<&str> = set.key.split('.').collect();
        let is_stage = ["stages", "chapters"]
            .iter()
            .any(|key| root.get(key).and_then(|all| all.get(path[0])).is_some());
        if (is_stage && path.len() > 1) || !KEYS.contains(&path[0]) {
            rest.push(set);
            continue;
        }
        if let ["vars", name, ..] = path[..] {
            let vars = root.section("vars", problems);
            if vars.iter().all(|var| var.key != name) {
                problems.add(
                    &set.place,
                    unknown("`vars` has no", name, vars.iter().map(|var| &var.key)),
                );
            }
        }
        root.set(&path, set.node);
    }
    rest
}

/// The file as it would have to be written to need none of these overrides of stages.
pub(super) fn written_out(mut root: Node, sets: &[Entry]) -> Value {
    for set in sets {
        let (first, rest) = set.key.split_once('.').unwrap_or_default();
        let in_chapter = root
            .get("chapters")
            .is_some_and(|all| all.get(first).is_some());
        let path = if in_chapter {
            ["chapters", first, "set", rest]
        } else {
            ["stages", first, "with", rest]
        };
        root.set(&path, set.node.clone());
    }
    root.to_json()
}

/// Applies entries whose keys are `STAGE.PARAMETER`, with stages named in full.
pub(super) fn apply_to_stages(stages: &mut [Declared], sets: Vec<Entry>, problems: &mut Problems) {
    for set in sets {
        let Some((name, param)) = set.key.rsplit_once('.') else {
            problems.add(&set.place, format!("`{}` names no stage\nhint: write STAGE.PARAMETER, or CHAPTER.STAGE.PARAMETER on the command line", set.key));
            continue;
        };
        let Some(stage) = stages.iter_mut().find(|stage| stage.name == name) else {
            let names = stages.iter().map(|stage| &stage.name);
            let message = match names
                .clone()
                .find(|full| full.ends_with(&format!(".{name}")))
            {
                Some(full) => format!("there is no stage `{name}`\nhint: did you mean `{full}`?"),
                None => unknown("there is no stage", name, names),
            };
            problems.add(&set.place, message);
            continue;
        };
        if stage
            .set(Entry {
                key: param.into(),
                ..set.clone()
            })
            .is_none()
        {
            problems.add(&set.place, format!("`{name}` is replaced, so it has no parameters\nhint: remove this setting or the replacement"));
        }
    }
}

/// Reads every `--set` for the pipeline at `root`.
pub(super) fn parse_all(sets: &[String], root: &Node, problems: &mut Problems) -> Vec<Entry> {
    sets.iter()
        .filter_map(|set| parse(set, &root.place.document.folder, problems))
        .collect()
}

/// Reads `KEY=A,B,C`, where the values are YAML.
pub(super) fn parse_sweep(argument: &str, folder: &Path, problems: &mut Problems) -> Option<Entry> {
    let place = Place::typed(&format!("--sweep {argument}"), folder);
    let (key, values) = split(argument, &place, problems)?;
    Some(Entry::new(
        key,
        typed_yaml(&format!("[{values}]"), &place, problems)?,
    ))
}

/// Reads `KEY=VALUE`, where the value is YAML.
pub(super) fn parse(argument: &str, folder: &Path, problems: &mut Problems) -> Option<Entry> {
    let place = Place::typed(&format!("--set {argument}"), folder);
    let (key, value) = split(argument, &place, problems)?;
    Some(Entry::new(key, typed_yaml(value, &place, problems)?))
}

/// Reads `NAME=FILE`, where the file is a plain path, or a YAML mapping or list.
pub(super) fn parse_input(argument: &str, problems: &mut Problems) -> Option<(String, Node)> {
    let place = Place::typed(&format!("--in {argument}"), Path::new(""));
    let (name, file) = split(argument, &place, problems)?;
    Some((name.into(), typed_file(file, &place, problems)?))
}

fn typed_file(file: &str, place: &Place, problems: &mut Problems) -> Option<Node> {
    if file.starts_with(['{', '[']) && !Path::new(file).exists() {
        return typed_yaml(file, place, problems);
    }
    Some(Node::from_json(&json!({"path": file}), place))
}

fn split<'a>(
    argument: &'a str,
    place: &Place,
    problems: &mut Problems,
) -> Option<(&'a str, &'a str)> {
    let parts = argument
        .split_once('=')
        .map(|(key, value)| (key.trim(), value.trim()));
    if parts.is_none_or(|(key, value)| key.is_empty() || value.is_empty()) {
        problems.add(
            place,
            "this needs a name and a value\nhint: write NAME=VALUE, with no space between",
        );
        return None;
    }
    parts
}

fn typed_yaml(text: &str, place: &Place, problems: &mut Problems) -> Option<Node> {
    let parsed = yaml::parse("", Path::new(""), text).ok();
    if parsed.is_none() {
        problems.add(place, "the value is not valid YAML\nhint: write it as in a pipeline file, such as `128`, `30s`, `[a, b]` or `{path: a.mat, rate: 512}`");
    }
    Some(Node::from_json(&parsed?.to_json(), place))
}
