//! The annotations of one file, read without opening a whole recording.

use std::path::Path;

use epicycle_data::Result;
use jiff::civil::DateTime;

use super::dispatch::open_as;
use super::files::head_of;
use crate::file::{extension, fault};
use crate::kind::{FileKind, file_kind};
use crate::recording::{Annotation, RecordingOptions, Start};

/// The annotations of one file.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotated {
    /// The date and time that onsets count from, where the file gives both.
    pub start: Option<DateTime>,
    /// Whether the file holds samples too. Onsets then count from the first.
    pub has_samples: bool,
    /// In time order.
    pub annotations: Vec<Annotation>,
}

/// Reads the annotations of one recording file, or of a file of annotations alone.
pub fn read_annotations(path: &Path) -> Result<Annotated> {
    let head = head_of(path).unwrap_or_else(|| path.into());
    let kind = file_kind(&head)?;
    if kind == FileKind::Table || (kind == FileKind::Mat && extension(&head) != "set") {
        return Err(fault(path, "this kind of file holds no annotations")
            .hint("name an EDF+, BDF+, BrainVision or EEGLAB file"));
    }
    let (parts, _) = open_as(kind, &[head], None, &RecordingOptions::default())?;
    let part = &parts[0];
    let mut annotations = (part.annotations)()?;
    annotations.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    Ok(Annotated {
        start: part.start.and_then(Start::date_time),
        has_samples: !part.runs.is_empty(),
        annotations,
    })
}
