//! Subjects and their recordings, found by name and then tried.

use std::path::{Path, PathBuf};

use epicycle_data::natural_order;
use epicycle_formats::{RecordingOptions, open_recording};
use epicycle_op::{Fault, Result};

use crate::discover::found::{FoundField, FoundSubject};
use crate::discover::subject::Subject;
use crate::options::extension;

/// The extensions of each format. A subject's first is used.
const FORMATS: [&[&str]; 8] = [
    &["edf", "rec"],
    &["bdf"],
    &["vhdr"],
    &["set"],
    &["mat"],
    &["h5", "hdf5"],
    &["npy"],
    TEXT,
];
const TEXT: &[&str] = &["csv", "tsv", "txt"];
const WORKBOOKS: [&str; 3] = ["xlsx", "xls", "ods"];
/// Words in the names of files that go with a recording, but are none.
const COMPANIONS: [&str; 9] = [
    "hypno",
    "annot",
    "info",
    "label",
    "channel",
    "electrode",
    "seizures",
    "times",
    "event",
];
/// How deep below a subject's folder files are looked for.
const DEPTH: usize = 3;

/// The files in a folder and below it.
pub(crate) struct Listing<'a> {
    pub(crate) folder: &'a Path,
    files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
}

impl<'a> Listing<'a> {
    pub(crate) fn of(folder: &'a Path) -> Result<Self> {
        let (mut files, mut folders, mut open) = (Vec::new(), Vec::new(), vec![PathBuf::new()]);
        while let Some(inner) = open.pop() {
            for path in list(&folder.join(&inner))?
                .into_iter()
                .map(|name| inner.join(name))
            {
                let whole = folder.join(&path);
                if !whole.is_dir() {
                    files.push(path);
                } else if path.iter().count() <= DEPTH && !is_ours(&whole) {
                    folders.extend(inner.as_os_str().is_empty().then(|| path.clone()));
                    open.push(path);
                }
            }
        }
        for paths in [&mut files, &mut folders] {
            paths.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
        }
        Ok(Self {
            folder,
            files,
            folders,
        })
    }

    /// The files that lie directly in it.
    pub(crate) fn own_files(&self) -> impl Iterator<Item = &Path> {
        self.files
            .iter()
            .map(PathBuf::as_path)
            .filter(|path| path.iter().count() == 1)
    }

    /// The subjects, and the folders that hold none.
    pub(crate) fn subjects(&self) -> Result<(Vec<FoundSubject>, Vec<String>)> {
        let (mut found, mut passed_over) = (Vec::new(), Vec::new());
        for inner in &self.folders {
            let id = inner.to_string_lossy();
            let files: Vec<&Path> = self
                .files
                .iter()
                .map(PathBuf::as_path)
                .filter(|path| path.starts_with(inner))
                .collect();
            match self.subject(&id, &files) {
                Some(subject) => found.push(subject),
                None => passed_over.push(id.into_owned()),
            }
        }
        let own: Vec<&Path> = self.own_files().collect();
        let loose = self.signals(&own);
        if !found.is_empty() {
            passed_over.extend(loose.iter().map(|path| path.display().to_string()));
        } else if let Some(mut ids) = loose
            .iter()
            .map(|path| leading_id(path))
            .collect::<Option<Vec<_>>>()
        {
            ids.dedup();
            let files = |id: &str| {
                own.iter()
                    .copied()
                    .filter(|path| leading_id(path) == Some(id))
                    .collect::<Vec<_>>()
            };
            found.extend(
                ids.into_iter()
                    .filter_map(|id| self.subject(id, &files(id))),
            );
        } else {
            let whole = self.folder.canonicalize()?;
            let id = whole
                .file_name()
                .unwrap_or("subject-1".as_ref())
                .to_string_lossy();
            found.extend(self.subject(&id, &own).map(|subject| FoundSubject {
                is_pooled: loose.len() > 1,
                ..subject
            }));
        }
        Ok((found, passed_over))
    }

    fn subject(&self, id: &str, files: &[&Path]) -> Option<FoundSubject> {
        let signals = self.signals(files);
        let format = extension(signals.first()?);
        let opened = open_recording(&self.whole(&signals), &RecordingOptions::default());
        let mut recording = FoundField::new("recording", vec![self.patterns(&signals)]);
        recording.problem = opened.as_ref().err().map(ToString::to_string);
        let is_bare = !FORMATS[..4]
            .iter()
            .any(|endings| endings.contains(&format.as_str()));
        let wanted = [
            ("rate: 512", is_bare && opened.is_err()),
            (
                "variable: EEG",
                ["mat", "h5", "hdf5"].contains(&format.as_str()) && opened.is_err(),
            ),
            (
                "unit: uV",
                opened
                    .as_ref()
                    .map_or(is_bare, |opened| !opened.recording.layout().microvolts),
            ),
            (
                "start: \"14:30\"",
                is_bare
                    && opened
                        .as_ref()
                        .map_or(true, |opened| opened.recording.layout().clock_s.is_none()),
            ),
            (
                "spacing: 0s",
                signals.len() > 1 && (is_bare || opened.is_err()),
            ),
        ];
        recording.to_fill = wanted
            .into_iter()
            .filter(|(_, is_wanted)| *is_wanted)
            .map(|(line, _)| line)
            .collect();
        let subject = Subject {
            listing: self,
            id,
            files,
            signals: &signals,
            opened: opened.ok(),
        };
        Some(FoundSubject {
            id: id.into(),
            is_pooled: false,
            fields: vec![
                recording,
                subject.seizures(),
                subject.channels(),
                subject.hypnogram(),
                subject.metadata(),
            ],
        })
    }

    /// The recordings among `files`, all of one format.
    fn signals<'f>(&self, files: &[&'f Path]) -> Vec<&'f Path> {
        let is_signal = |path: &Path| match extension(path).as_str() {
            "edf" | "bdf" | "rec" => !is_called(path, &COMPANIONS[..2]),
            "vhdr" | "set" => true,
            _ if is_called(path, &COMPANIONS) => false,
            // No other table has thousands of rows of numbers.
            ending if TEXT.contains(&ending) => [None, Some(1.0)].into_iter().any(|rate| {
                open_recording(
                    &self.whole(&[path]),
                    &RecordingOptions {
                        rate,
                        ..RecordingOptions::default()
                    },
                )
                .is_ok_and(|opened| opened.recording.layout().samples() >= 2000)
            }),
            _ => true,
        };
        let of = |endings: &[&str]| {
            files
                .iter()
                .copied()
                .filter(|path| endings.contains(&extension(path).as_str()) && is_signal(path))
                .collect::<Vec<_>>()
        };
        FORMATS
            .into_iter()
            .map(of)
            .find(|signals| !signals.is_empty())
            .unwrap_or_default()
    }

    /// A pattern for each folder, so that files which are added later count too,
    /// unless it would take in others, as `*.csv` would a later list of seizures.
    pub(crate) fn patterns(&self, files: &[&Path]) -> Vec<PathBuf> {
        let mut patterns: Vec<PathBuf> = Vec::new();
        for file in files {
            let is_alike = |other: &&PathBuf| {
                other.parent() == file.parent() && extension(other) == extension(file)
            };
            let is_safe = !TEXT.contains(&extension(file).as_str())
                && self
                    .files
                    .iter()
                    .filter(is_alike)
                    .all(|other| files.contains(&other.as_path()));
            let pattern = match file.extension().filter(|_| is_safe) {
                Some(ending) => file.with_file_name("*").with_extension(ending),
                None => file.into(),
            };
            if !patterns
                .iter()
                .any(|known| known.as_os_str().eq_ignore_ascii_case(&pattern))
            {
                patterns.push(pattern);
            }
        }
        patterns
    }

    pub(crate) fn whole(&self, files: &[impl AsRef<Path>]) -> Vec<PathBuf> {
        files.iter().map(|file| self.folder.join(file)).collect()
    }
}

/// Whether a file is a table with one of `words` in its name.
pub(crate) fn is_table(path: &Path, words: &[&str]) -> bool {
    let ending = extension(path);
    (TEXT.contains(&ending.as_str()) || WORKBOOKS.contains(&ending.as_str()))
        && is_called(path, words)
}

pub(crate) fn is_called(path: &Path, words: &[&str]) -> bool {
    let name = path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    words.iter().any(|word| name.contains(word))
}

/// The `P01` of `P01_night2.edf`, if the name starts as those of subjects do.
fn leading_id(path: &Path) -> Option<&str> {
    const STARTS: [&str; 11] = [
        "p", "pt", "pat", "patient", "pn", "s", "sub", "subj", "subject", "id", "chb",
    ];
    let name = path.to_str()?;
    let digits = name.find(|c: char| c.is_ascii_digit())?;
    let end = digits + name[digits..].find(|c: char| !c.is_ascii_digit())?;
    STARTS
        .contains(
            &name[..digits]
                .trim_end_matches(['-', '_'])
                .to_lowercase()
                .as_str(),
        )
        .then(|| &name[..end])
}

/// A study may have been run in the folder before.
fn is_ours(folder: &Path) -> bool {
    folder.ends_with("cache") || folder.ends_with("reports") || folder.ends_with("lost+found")
}

fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let names = std::fs::read_dir(folder).and_then(|entries| {
        entries
            .map(|entry| Ok(PathBuf::from(entry?.file_name())))
            .collect()
    });
    let mut names: Vec<PathBuf> = names.map_err(|error| {
        Fault::new(
            format!("cannot list {}: {error}", folder.display()),
            "check the path",
        )
    })?;
    // Excel leaves `~$name.xlsx` beside a workbook that is open.
    names.retain(|name| !name.to_string_lossy().starts_with(['.', '~']));
    Ok(names)
}
