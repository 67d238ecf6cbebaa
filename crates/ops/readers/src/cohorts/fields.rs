//! A subject's fields, as they would be written in a pipeline.

use std::collections::BTreeMap;
use std::path::Path;

use epicycle_formats::SubjectRow;
use serde_json::{Value, json};

/// Options that a cohort hands on to a field of every subject.
pub(crate) type Options = BTreeMap<String, Value>;

/// A path as a pipeline in `folder` names it.
pub(crate) fn relative(path: &Path, folder: &Path) -> String {
    path.strip_prefix(folder)
        .unwrap_or(path)
        .to_string_lossy()
        .into_owned()
}

/// These files, each once, with `options`; null if there are none.
pub(crate) fn field<'a>(
    files: impl IntoIterator<Item = &'a Path>,
    options: &Options,
    folder: &Path,
) -> Value {
    let mut seen = std::collections::HashSet::new();
    let paths: Vec<String> = files
        .into_iter()
        .filter(|path| seen.insert(*path))
        .map(|path| relative(path, folder))
        .collect();
    if paths.is_empty() {
        return Value::Null;
    }
    let mut field = json!(options);
    field["path"] = paths.into();
    field
}

/// The row of a table of participants that is a subject's.
pub(crate) fn row_of<'a>(rows: &'a [SubjectRow], subject: &str) -> Option<&'a SubjectRow> {
    rows.iter().find(|row| row.is_of(subject))
}

/// The options that pick a subject's facts from a table of participants.
pub(crate) fn facts(row: &SubjectRow, keep: impl Fn(&str) -> bool) -> Option<Options> {
    let headings: Vec<&String> = row
        .cells
        .iter()
        .map(|cell| &cell.0)
        .filter(|heading| keep(heading))
        .collect();
    (!headings.is_empty()).then(|| [("facts".into(), json!(headings))].into())
}
