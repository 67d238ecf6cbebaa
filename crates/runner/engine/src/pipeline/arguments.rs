//! Parses command-line arguments of the form `KEY=VALUE`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::problem::Problems;
use crate::source::Source;
use crate::yaml::{self, Entry, Node, Place};
use crate::{Catalog, ParamSpec, Problem};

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
        .map_err(|fault| Problems::from(fault.problem()))?;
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
            Problem::new(
                "this needs a name and a value",
                "write NAME=VALUE, with no space between",
            ),
        );
        return None;
    }
    parts
}

fn typed_yaml(text: &str, place: &Place, problems: &mut Problems) -> Option<Node> {
    let parsed = yaml::parse("", Path::new(""), text).ok();
    if parsed.is_none() {
        problems.add(place, Problem::new("the value is not valid YAML", "write it as in a pipeline file, such as `128`, `30s`, `[a, b]` or `{path: a.mat, rate: 512}`"));
    }
    Some(Node::from_json(&parsed?.to_json(), place))
}
