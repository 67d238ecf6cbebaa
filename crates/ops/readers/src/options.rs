//! What readers have in common.

use std::path::{Path, PathBuf};

use epicycle_formats::{Pattern, parse_start};
use epicycle_op::{Check, Fault, Input, Params, Result, Sees, SourceFile, Surroundings};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The options of one kind of file, which know how to read it.
pub(crate) trait Read: Params {
    /// What it is told of the files' surroundings.
    const SEES: Sees = Sees::Files;

    /// The value, and warnings about its files.
    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)>;

    /// The same, for a reader that [sees](Self::SEES) more than its files.
    fn read_in(&self, files: &[PathBuf], _around: &Surroundings) -> Result<(Input, Vec<String>)> {
        self.read(files)
    }

    /// Adds sidecars, and says what is taken from each file's name.
    fn describe(files: Vec<PathBuf>) -> Vec<SourceFile> {
        by_extension(files)
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TimeAlong {
    Rows,
    Columns,
}

impl From<TimeAlong> for epicycle_formats::TimeAlong {
    fn from(along: TimeAlong) -> Self {
        match along {
            TimeAlong::Rows => Self::Rows,
            TimeAlong::Columns => Self::Columns,
        }
    }
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

pub(crate) fn only(files: &[PathBuf]) -> Result<&Path> {
    match files {
        [file] => Ok(file),
        _ => {
            let names: Vec<_> = files
                .iter()
                .take(2)
                .map(|file| file.display().to_string())
                .collect();
            Err(Fault::new(
                format!(
                    "{} files are named where one is needed: {}",
                    files.len(),
                    names.join(", ")
                ),
                "name just one",
            ))
        }
    }
}

/// Files of which only the extension is taken from the name.
pub(crate) fn by_extension(files: Vec<PathBuf>) -> Vec<SourceFile> {
    files
        .into_iter()
        .map(|path| SourceFile {
            role: extension(&path),
            path,
        })
        .collect()
}

pub(crate) fn check_start(start: Option<&str>, check: &mut Check) {
    check.that(
        "start",
        start.is_none_or(|text| parse_start(text).is_some()),
        "be a time of day, such as \"14:30\", or a date and time, such as \"2021-03-04 14:30:05\"",
    );
}

pub(crate) fn check_patterns(name: &str, patterns: &[String], check: &mut Check) {
    for error in patterns.iter().filter_map(|text| Pattern::new(text).err()) {
        check.that(
            name,
            false,
            format!("hold names or patterns, but {}", error.message),
        );
    }
}
