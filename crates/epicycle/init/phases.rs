//! Two recordings of each subject, from before and after an insult.

use std::fs;
use std::path::{Path, PathBuf};

use epicycle_ops::{FoundField, FoundSubject};

/// The names of the two phases' fields. A file belongs to the phase whose name is in its path.
pub(super) const PHASES: [&str; 2] = ["baseline", "post"];

/// Replaces the subject's `recording` with a field for each phase, and returns whether that was
/// possible. The path of each file must contain the name of exactly one phase.
pub(super) fn split(subject: &mut FoundSubject, data: &Path) -> bool {
    let is_recording = |field: &FoundField| field.name == "recording";
    let Some(at) = subject.fields.iter().position(is_recording) else {
        return false;
    };
    let recording = &subject.fields[at];
    let mut paths = [Vec::new(), Vec::new()];
    for path in recording.candidates.iter().flatten() {
        let is_whole = phase_of(path, &subject.id).is_some();
        let parts = if is_whole {
            vec![path.clone()]
        } else {
            files_of(path, data)
        };
        for part in parts {
            match phase_of(&part, &subject.id) {
                Some(phase) => paths[phase].push(part),
                None => return false,
            }
        }
    }
    if paths.iter().any(Vec::is_empty) {
        return false;
    }
    let to_fill = recording.to_fill.clone();
    let fields = PHASES.into_iter().zip(paths).map(|(name, own)| FoundField {
        name,
        candidates: vec![own],
        options: Vec::new(),
        // A problem that was found in all the files together may not apply to the files of one
        // phase, so it is dropped.
        problem: None,
        to_fill: to_fill.clone(),
    });
    subject.fields.splice(at..=at, fields);
    true
}

fn phase_of(path: &Path, subject: &str) -> Option<usize> {
    let own = path.strip_prefix(subject).unwrap_or(path);
    let text = own.to_string_lossy().to_lowercase();
    match PHASES.map(|word| text.contains(word)) {
        [true, false] => Some(0),
        [false, true] => Some(1),
        _ => None,
    }
}

/// Expands a `path` of the form `FOLDER/*.ENDING` into its files. Any other path is returned as
/// it is.
fn files_of(path: &Path, data: &Path) -> Vec<PathBuf> {
    let (Some(folder), Some(ending)) = (path.parent(), path.extension()) else {
        return vec![path.into()];
    };
    if path.file_stem().is_some_and(|stem| stem != "*") {
        return vec![path.into()];
    }
    let entries = fs::read_dir(data.join(folder)).into_iter().flatten();
    let mut files: Vec<PathBuf> = entries
        .filter_map(|entry| Some(entry.ok()?.file_name()))
        .filter(|name| !name.to_string_lossy().starts_with('.'))
        .map(|name| folder.join(name))
        .filter(|file| {
            file.extension()
                .is_some_and(|own| own.eq_ignore_ascii_case(ending))
        })
        .collect();
    files
        .sort_by(|a, b| epicycle_engine::natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
    files
}
