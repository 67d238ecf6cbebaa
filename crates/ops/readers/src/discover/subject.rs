//! The tables that go with a subject's recording, found by name and then tried.

use std::path::{Path, PathBuf};

use epicycle_formats::{
    HypnogramOptions, Opened, SeizureOptions, TableReader, is_seizure_label, read_annotations,
    read_subjects,
};

use crate::cohorts::fields::{facts, row_of};
use crate::discover::folders::{Listing, is_called, is_table};
use crate::discover::found::FoundField;
use crate::options::extension;

/// Annotations lie all through a file, so only this much is searched for seizures.
const ANNOTATED_BYTES: u64 = 4 << 30;

pub(crate) struct Subject<'a> {
    pub(crate) listing: &'a Listing<'a>,
    pub(crate) id: &'a str,
    pub(crate) files: &'a [&'a Path],
    pub(crate) signals: &'a [&'a Path],
    pub(crate) opened: Option<Opened>,
}

impl Subject<'_> {
    pub(crate) fn seizures(&self) -> FoundField {
        let mut tables = self.tables(&["seiz", "sz"]);
        if tables.is_empty() {
            tables = self.tables(&["event", "annot", "summary"]);
        }
        let read = |files: &[PathBuf]| {
            self.reader()
                .seizures(&self.listing.whole(files), &SeizureOptions::default())
        };
        if tables.is_empty() {
            let others = self.files.iter().filter(|path| {
                ["mat", "edf"].contains(&extension(path).as_str()) && !self.signals.contains(path)
            });
            tables.extend(
                others
                    .map(|path| vec![PathBuf::from(path)])
                    .filter(|file| read(file).is_ok_and(|table| table.rows() > 0)),
            );
        }
        if tables.is_empty() && self.is_annotated() {
            return FoundField::new("seizures", vec![self.listing.patterns(self.signals)]);
        }
        self.tried(FoundField::new("seizures", tables), |files| {
            read(files).map(drop)
        })
    }

    pub(crate) fn channels(&self) -> FoundField {
        let mut tables = self.tables(&["channel"]);
        if tables.is_empty() {
            tables = self.tables(&["electrode", "contact"]);
        }
        self.tried(FoundField::new("channels", tables), |files| {
            self.reader().table(&self.listing.whole(files)).map(drop)
        })
    }

    pub(crate) fn hypnogram(&self) -> FoundField {
        let mut tables = self.tables(&["hypno", "stage", "staging"]);
        let annotations = self
            .files
            .iter()
            .filter(|path| extension(path) == "edf" && is_called(path, &["hypno"]));
        tables.extend(
            Some(annotations.map(PathBuf::from).collect::<Vec<_>>())
                .filter(|files| !files.is_empty()),
        );
        self.tried(FoundField::new("hypnogram", tables), |files| {
            self.reader()
                .hypnogram(&self.listing.whole(files), &HypnogramOptions::default())
                .map(drop)
        })
    }

    pub(crate) fn metadata(&self) -> FoundField {
        let mut tables = self.listing.own_files().filter(|path| {
            is_table(
                path,
                &["participant", "subject", "patient", "demograph", "clinical"],
            )
        });
        let found = tables.find_map(|table| {
            let rows = read_subjects(
                &self.listing.folder.join(table),
                &mut TableReader::default(),
            )
            .ok()?;
            let is_list =
                (1..rows.len()).all(|row| rows[..row].iter().all(|other| other.id != rows[row].id));
            let options = facts(row_of(&rows, self.id).filter(|_| is_list)?, |_| true)?;
            Some(FoundField {
                options: options.into_iter().collect(),
                ..FoundField::new("metadata", vec![vec![table.into()]])
            })
        });
        found.unwrap_or(FoundField::new("metadata", Vec::new()))
    }

    /// The subject's tables with one of `words` in their names, or else the cohort's.
    /// Those that are each named for a file of the recording belong together.
    fn tables(&self, words: &[&str]) -> Vec<Vec<PathBuf>> {
        let fits = |path: &&Path| is_table(path, words) && !self.signals.contains(path);
        let own: Vec<&Path> = self.files.iter().copied().filter(fits).collect();
        let stem = |path: &Path| {
            path.file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        let owner = |table: &&Path| {
            self.signals
                .iter()
                .rposition(|signal| stem(table).starts_with(&stem(signal)))
        };
        if let Some(owners) = own.iter().map(owner).collect::<Option<Vec<_>>>()
            && own.len() > 1
            && owners.windows(2).all(|pair| pair[0] != pair[1])
        {
            return vec![own.into_iter().map(PathBuf::from).collect()];
        }
        let is_shared = |path: &&Path| {
            read_subjects(&self.listing.folder.join(path), &mut TableReader::default())
                .is_ok_and(|rows| row_of(&rows, self.id).is_some())
        };
        let is_named = |path: &&Path| {
            stem(path)
                .split(['_', ' ', '.'])
                .any(|word| word.eq_ignore_ascii_case(self.id))
        };
        let shared = || {
            self.listing
                .own_files()
                .filter(fits)
                .filter(|path| is_named(path) || is_shared(path))
                .collect()
        };
        let tables = if own.is_empty() { shared() } else { own };
        tables.into_iter().map(|path| vec![path.into()]).collect()
    }

    fn is_annotated(&self) -> bool {
        let mut bytes = 0;
        let early = self
            .listing
            .whole(self.signals)
            .into_iter()
            .take_while(|path| {
                bytes += path.metadata().map_or(0, |meta| meta.len());
                bytes <= ANNOTATED_BYTES
            });
        let mut annotations = early
            .filter_map(|path| read_annotations(&path).ok())
            .flat_map(|file| file.annotations);
        annotations.any(|annotation| is_seizure_label(&annotation.label))
    }

    fn reader(&self) -> TableReader {
        TableReader {
            subject: Some(self.id.into()),
            recording: self.opened.clone().map(Ok),
            ..TableReader::default()
        }
    }

    fn tried(
        &self,
        mut field: FoundField,
        read: impl Fn(&[PathBuf]) -> epicycle_data::Result<()>,
    ) -> FoundField {
        if let [files] = &field.candidates[..] {
            field.problem = read(files).err().map(|error| error.to_string());
        }
        field
    }
}
