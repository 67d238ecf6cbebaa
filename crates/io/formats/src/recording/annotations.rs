//! Annotations, markers and events.

use std::path::Path;

use epicycle_data::Result;
use jiff::civil::DateTime;

use super::files::head_of;
use super::{RecordingOptions, Start};
use crate::file::{extension, fault};
use crate::{FileKind, brainvision, edf, file_kind, mat};

/// Something marked in a recording. Its label is free text that may name a
/// person, so it belongs in no warning or report.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    /// When it begins.
    pub onset_s: f64,
    /// How long it lasts; 0 for an instant.
    pub duration_s: f64,
    /// What it says.
    pub label: String,
}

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

impl Annotation {
    pub(super) fn later(mut self, by_s: f64) -> Self {
        self.onset_s += by_s;
        self
    }
}

/// Reads the annotations of one recording file, or of a file of annotations alone.
pub fn read_annotations(path: &Path) -> Result<Annotated> {
    let head = head_of(path).unwrap_or_else(|| path.into());
    let part = match file_kind(&head)? {
        FileKind::Edf => edf::open(&head)?,
        FileKind::BrainVision => brainvision::open(&head)?,
        FileKind::Mat if extension(&head) == "set" => {
            mat::Opener::new(&RecordingOptions::default(), None).open(&head)?
        }
        _ => {
            return Err(fault(path, "this kind of file holds no annotations")
                .hint("name an EDF+, BDF+, BrainVision or EEGLAB file"));
        }
    };
    let mut annotations = (part.annotations)()?;
    annotations.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    Ok(Annotated {
        start: part.start.and_then(Start::date_time),
        has_samples: !part.runs.is_empty(),
        annotations,
    })
}
