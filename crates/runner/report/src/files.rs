//! Values as files, and the names of those files.

use std::path::{Path, PathBuf};

use epicycle_compare::load;
use epicycle_data::Value;
use epicycle_engine::{Result, Run, Store};
use epicycle_formats::write_csv;

use crate::folder::{replace, replace_parts};

/// Writes each output of each task as `OUTPUT.csv`, or as a figure's files.
pub fn write_outputs(run: &Run, store: &Store, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for (name, &hash) in run.tasks.iter().flat_map(|task| &task.outputs) {
        let value = load(store, hash)?;
        if !matches!(value, Value::Figure(_)) {
            paths.push(folder.join(format!("{name}.csv")));
            replace_parts(&paths[paths.len() - 1], csv_parts(&value))?;
            continue;
        }
        for (ending, bytes) in files_of(value) {
            paths.push(folder.join(format!("{name}.{ending}")));
            replace(&paths[paths.len() - 1], &bytes)?;
        }
    }
    Ok(paths)
}

/// A value's files, each with the end of its name.
pub fn files_of(value: Value) -> Vec<(String, Vec<u8>)> {
    let Value::Figure(figure) = value else {
        return vec![("csv".into(), csv_parts(&value).flatten().collect())];
    };
    let images = [
        ("svg", figure.svg),
        ("png", figure.png),
        ("pdf", figure.pdf),
    ];
    let numbers = figure
        .numbers
        .iter()
        .map(|(name, table)| (format!("{}.csv", file_safe(name)), write_csv(table)));
    images
        .into_iter()
        .filter(|(_, bytes)| !bytes.is_empty())
        .map(|(ending, bytes)| (ending.into(), bytes))
        .chain(numbers)
        .collect()
}

/// A table's or array's CSV, a few thousand rows at a time.
pub(crate) fn csv_parts(value: &Value) -> impl Iterator<Item = Vec<u8>> {
    let (heading, rows) = value.table_rows(0..0);
    let heading = write_csv(&heading);
    let (skipped, step) = (heading.len(), rows.div_ceil(256).max(2048));
    let part = move |first| write_csv(&value.table_rows(first..first + step).0).split_off(skipped);
    std::iter::once(heading).chain((0..rows).step_by(step).map(part))
}

/// What sets a subject's file apart from the others': `.P01`, or nothing for the cohort's.
pub fn subject_suffix(subject: Option<&str>) -> String {
    subject.map_or(String::new(), |subject| format!(".{}", file_safe(subject)))
}

/// Any text as part of a file name and of a link; different texts stay different.
fn file_safe(text: &str) -> String {
    let escape = |c: char| {
        if c.is_alphanumeric() || "-_".contains(c) {
            c.to_string()
        } else {
            format!("~{:x}~", u32::from(c))
        }
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_cannot_leave_the_folder() {
        assert_eq!(file_safe("../ü 1"), "~2e~~2e~~2f~ü~20~1");
        assert_eq!([Some("a/b"), None].map(subject_suffix), [".a~2f~b", ""]);
    }
}
