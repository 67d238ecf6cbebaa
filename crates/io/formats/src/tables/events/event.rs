//! One event, and how messages refer to its place in a file.

use std::path::{Path, PathBuf};

use epicycle_data::Error;

use crate::file::{fault, file_name};
use crate::names::listed;

/// An event on the timeline. A time that is not given is NaN.
#[derive(Clone)]
pub(super) struct Event<'a> {
    pub(super) onset_s: f64,
    pub(super) offset_s: f64,
    pub(super) label: String,
    pub(super) path: &'a Path,
    /// Where its file has it, such as `line 4`.
    pub(super) place: String,
    /// Its row in the sheet that it is from.
    pub(super) row: usize,
}

impl Event<'_> {
    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        fault(self.path, format!("{}: {cause}", self.place))
    }
}

/// Events for a warning.
pub(super) fn places(events: &[&Event], files: &[PathBuf]) -> String {
    listed(
        events
            .iter()
            .map(|event| place_in(&event.place, event.path, files)),
    )
}

/// A place for a warning, which names its file only if there are several.
pub(super) fn place_in(place: &str, path: &Path, files: &[PathBuf]) -> String {
    match files {
        [_] => place.into(),
        _ => format!("{place} of {}", file_name(path)),
    }
}
