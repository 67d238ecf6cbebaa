//! Which files make up a recording: those that head its signal, and their sidecars.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use epicycle_data::Result;

use super::dispatch::{common_format, header_format, named_files};
use crate::file::{extension, sibling};
use crate::kind::FileKind;
use crate::swec_names::{role, signals_and_info};
use crate::tables::bids::{bids_sidecars, read_sidecars};

/// Every file that [`open_recording`](crate::open_recording) reads for `files`,
/// each with all that is taken from its name. Opening this list in their place
/// gives the same recording.
pub fn recording_files(files: &[PathBuf]) -> Vec<(PathBuf, String)> {
    let (heads, info) = heads(files);
    let mut all = Vec::new();
    for head in heads {
        let sidecars = sidecars(&head);
        let mut role = role(&head).unwrap_or_else(|| extension(&head));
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

/// The formats whose readers run when `files` are opened, without repeats and in
/// a fixed order. It reads only the first bytes of each file, and the headers that
/// name other files.
///
/// The format of the signal comes first. A SWEC info file adds [`FileKind::Mat`].
pub fn recording_formats(files: &[PathBuf]) -> Result<Vec<FileKind>> {
    let (heads, infos) = heads(files);
    let signal = heads
        .split_first()
        .map(|(first, others)| common_format(first, others));
    let mut formats = Vec::from_iter(signal.transpose()?);
    let headers = files
        .iter()
        .chain(&heads)
        .filter_map(|path| header_format(path));
    let others: Vec<_> = headers
        .chain(infos.first().map(|_| FileKind::Mat))
        .collect();
    for kind in [FileKind::BrainVision, FileKind::Mat] {
        if others.contains(&kind) && !formats.contains(&kind) {
            formats.push(kind);
        }
    }
    Ok(formats)
}

/// All that opening `files` takes from their BIDS sidecars, as a line for each file of signal.
///
/// The text is the same wherever the files lie and however the tables are laid out, so a
/// cache key can hold it in place of the code that parses tables. It holds dates and
/// labels that may identify a patient: hash it, but never show or store it.
pub fn recording_sidecars(files: &[PathBuf]) -> Result<String> {
    let line = |head: &PathBuf| Ok(format!("{:?}\n", read_sidecars(head)?));
    heads(files).0.iter().map(line).collect()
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
    signals_and_info(heads)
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

/// The sidecars that exist. A missing sidecar is reported when `head` is opened.
fn sidecars(head: &Path) -> Vec<PathBuf> {
    let mut sidecars = named_files(head);
    sidecars.extend(bids_sidecars(head));
    sidecars
}
