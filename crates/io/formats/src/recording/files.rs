//! Which files make up a recording: those that head its signal, and their sidecars.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::file::{extension, sibling};
use crate::tables::bids::{bids_sidecars, read_sidecars};
use crate::{brainvision, mat, swec};

/// Every file that [`open_recording`](super::open_recording) reads for `files`,
/// each with all that is taken from its name. Opening this list in their place
/// gives the same recording.
pub fn recording_files(files: &[PathBuf]) -> Vec<(PathBuf, String)> {
    let (heads, info) = heads(files);
    let mut all = Vec::new();
    for head in heads {
        let sidecars = sidecars(&head);
        let mut role = swec::role(&head).unwrap_or_else(|| extension(&head));
        // A run's name picks its row in the table of scans.
        if let Some(start) = read_sidecars(&head)
            .ok()
            .and_then(|sidecars| sidecars.start)
        {
            role += &format!(" from {start}");
        }
        all.push((head, role));
        all.extend(sidecars.into_iter().map(|path| {
            let role = format!("its {}", extension(&path));
            (path, role)
        }));
    }
    all.extend(info.into_iter().map(|path| (path, "info".into())));
    all
}

/// The files that head a signal, and any SWEC files of seizures and rate. A
/// pattern such as `*` names sidecars too, and `*.eeg` names only those.
pub(super) fn heads(files: &[PathBuf]) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let claimed: HashSet<PathBuf> = files.iter().flat_map(|file| sidecars(file)).collect();
    let (mut heads, mut seen) = (Vec::new(), HashSet::new());
    for file in files.iter().filter(|file| !claimed.contains(*file)) {
        match head_of(file) {
            Some(head) if files.contains(&head) || !seen.insert(head.clone()) => {}
            head => heads.push(head.unwrap_or_else(|| file.clone())),
        }
    }
    swec::signals_and_info(heads)
}

/// The header of the same name as a file of samples or markers.
pub(super) fn head_of(file: &Path) -> Option<PathBuf> {
    match extension(file).as_str() {
        "eeg" | "vmrk" | "seg" => sibling(file, "vhdr"),
        "fdt" => sibling(file, "set"),
        "dat" => sibling(file, "vhdr").or_else(|| sibling(file, "set")),
        _ => None,
    }
}

/// Those that exist. Opening the file says what is wrong with any other.
fn sidecars(head: &Path) -> Vec<PathBuf> {
    let mut sidecars = match extension(head).as_str() {
        "vhdr" => brainvision::sidecars(head),
        "set" => Vec::from_iter(mat::eeglab_data_file(head)),
        _ => Vec::new(),
    };
    sidecars.extend(bids_sidecars(head));
    sidecars
}
