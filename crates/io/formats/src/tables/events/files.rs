//! The kinds of file that hold events, and the files that belong to them.

use std::path::{Path, PathBuf};

use epicycle_data::Result;

use crate::file::extension;
use crate::kind::{FileKind, file_kind};
use crate::open::recording_files;
use crate::tables::bids::Name;

/// Files of events, followed by the others that reading them opens.
pub fn event_files(files: &[PathBuf]) -> Vec<PathBuf> {
    let mut all = files.to_vec();
    for file in files {
        let markers = is_brainvision(file).then(|| recording_files(std::slice::from_ref(file)));
        let markers = markers
            .into_iter()
            .flatten()
            .map(|(path, _)| path)
            .filter(|path| is_brainvision(path));
        let scans = Name::of(file)
            .filter(|_| is_bids_events(file) && files.len() > 1)
            .and_then(|name| name.sidecar("scans.tsv"));
        for path in markers.chain(scans) {
            if !all.contains(&path) {
                all.push(path);
            }
        }
    }
    all
}

/// Undoes [`event_files`], with a BrainVision header standing for its markers.
pub(super) fn without_sidecars(files: &[PathBuf]) -> Vec<PathBuf> {
    let headers: Vec<PathBuf> = files
        .iter()
        .filter(|file| extension(file) == "vhdr")
        .cloned()
        .collect();
    let claimed = event_files(&headers).split_off(headers.len());
    let is_scans = |file: &PathBuf| {
        files.len() > 1 && Name::of(file).is_some_and(|name| name.suffix == "scans")
    };
    files
        .iter()
        .filter(|file| !claimed.contains(file) && !is_scans(file))
        .cloned()
        .collect()
}

fn is_brainvision(path: &Path) -> bool {
    ["vhdr", "vmrk"].contains(&extension(path).as_str())
}

pub(super) fn is_bids_events(path: &Path) -> bool {
    Name::of(path).is_some_and(|name| name.suffix == "events")
}

pub(super) fn has_annotations(path: &Path) -> Result<bool> {
    Ok(is_brainvision(path) || extension(path) == "set" || file_kind(path)? == FileKind::Edf)
}
