//! The files that a job reads: fetching them, and recording what they held.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use epicycle_store::FileHashes;

use super::job::Job;
use crate::pipeline::From;
use crate::source::{Listings, Source};
use crate::{Cancel, Download, Fault, InputRecord, Key, Result, Setup, Store};

impl<'a> Job<'a> {
    /// Calls `fetch` once for each set of files that is named by URL. If it gives nothing,
    /// the tasks that read those files stay pending. If it gives an error, they fail.
    pub fn fetch(&self, mut fetch: impl FnMut(&[Download]) -> Option<Result<Vec<PathBuf>>>) {
        let mut found = BTreeMap::new();
        let needed = self
            .sources()
            .into_iter()
            .map(|(_, subject, source)| (subject, source, true));
        let timelines = self.subjects.iter().filter_map(|&index| {
            Some((
                Some(self.pipeline.subjects[index].as_str()),
                self.pipeline.timelines[index].as_ref()?,
                false,
            ))
        });
        for (subject, source, needed) in needed.chain(timelines) {
            let Some((remote, files)) = source.remote.as_ref().zip(source.downloads(subject))
            else {
                continue;
            };
            if needed && !found.contains_key(&files) {
                found.insert(files.clone(), fetch(&files));
            }
            if let Some(Some(paths)) = found.get(&files) {
                remote.set_fetched(subject, paths);
                if subject.is_none() {
                    // Tasks look a shared file up under their own subject's name.
                    self.pipeline
                        .subjects
                        .iter()
                        .for_each(|name| remote.set_fetched(Some(name), paths));
                }
            }
        }
    }

    /// All that decides the job's results. This hashes every file that is new.
    pub fn setup(&self, store: &Store) -> Result<Setup> {
        self.setup_with(&FileHashes::new(store.clone()))
    }

    /// The same as [`Self::setup`], but it gives nothing if `cancel` stops it.
    pub fn setup_until(&self, store: &Store, cancel: &Cancel) -> Result<Option<Setup>> {
        let setup = self.setup_with(&FileHashes::new(store.clone()).until(cancel.flag()));
        (!cancel.is_cancelled()).then_some(setup).transpose()
    }

    /// The file hashes that the study's last run kept. `cancel` stops any further hashing.
    pub(super) fn file_hashes(&self, store: &Store, cancel: &Cancel) -> FileHashes {
        let hashes = self.pipeline.home.journal(store).file_hashes();
        hashes.until(cancel.flag())
    }

    fn setup_with(&self, hashes: &FileHashes) -> Result<Setup> {
        for &stage in &self.stages {
            let stage = &self.pipeline.stages[stage];
            stage
                .probe()
                .clone()
                .map_err(|reason| Fault::Failed(format!("{}: {reason}", stage.name)))?;
        }
        let inputs = self.input_records(hashes, &Listings::default(), true);
        Ok(Setup::new(
            env!("CARGO_PKG_VERSION"),
            self.pipeline.seed,
            self.subject_names(),
            &self.stage_records(),
            inputs.into_iter().collect::<Result<_>>()?,
        ))
    }

    /// The record of each input. Without `read`, a file that has not been hashed yet is left without a hash.
    pub(super) fn input_records(
        &self,
        hashes: &FileHashes,
        listings: &Listings<'a>,
        read: bool,
    ) -> Vec<Result<InputRecord>> {
        let record = |(name, subject, source): (String, Option<&'a str>, &'a Source)| {
            let (mut files, mut roles) = (Vec::new(), Key::new("roles"));
            let found = listings.find(source, subject)?;
            for file in &found {
                roles = roles.text(&file.role);
                let hash = (read || hashes.is_known(&file.path)?).then(|| hashes.whole(&file.path));
                files.push((file.name(), hash.transpose()?));
            }
            let downloads = source.downloads(subject);
            Ok(InputRecord {
                name,
                subject: subject.map(String::from),
                kind: source.kind.clone(),
                reader: source.reader_code(&found, hashes),
                options: source.options.clone(),
                files,
                roles: roles.finish(),
                download: downloads.and_then(|files| Some(files.first()?.set)),
            })
        };
        let mut seen = HashSet::new();
        let sources = self
            .sources()
            .into_iter()
            .filter(|(name, subject, source)| seen.insert((name.clone(), *subject, &source.kind)));
        let records = sources.map(record);
        records
            .filter(|record| !matches!(record, Err(Fault::Skipped(_))))
            .collect()
    }

    /// The files that stages take without a reader, such as scripts. Subjects' files are left out.
    pub fn loose_files(&self) -> Vec<PathBuf> {
        let loose = self.sources().into_iter().filter(|(_, subject, source)| {
            subject.is_none() && source.kind == crate::Port::ANY_KIND
        });
        loose
            .flat_map(|(_, _, source)| source.find(None).unwrap_or_default())
            .map(|file| file.path)
            .collect()
    }

    /// Each input from files, for every stage that reads it: its name, its subject and where it is.
    fn sources(&self) -> Vec<(String, Option<&'a str>, &'a Source)> {
        let mut sources = Vec::new();
        let name = |index: usize| Some(self.pipeline.subjects[index].as_str());
        for stage in self
            .stages
            .iter()
            .map(|&index| &self.pipeline.stages[index])
        {
            for wire in &stage.inputs {
                let own = format!("{}.{}", stage.name, wire.name);
                match &wire.from {
                    From::Stage { .. } => {}
                    From::Files(source) if source.is_per_subject() => sources.extend(
                        self.subjects
                            .iter()
                            .map(|&index| (own.clone(), name(index), source)),
                    ),
                    From::Files(source) => sources.push((own, None, source)),
                    From::Field { sources: each, .. } => {
                        let field = self.pipeline.name_of(&wire.from);
                        sources.extend(self.subjects.iter().filter_map(|&index| {
                            Some((field.clone(), name(index), each[index].as_ref()?))
                        }));
                    }
                }
            }
        }
        sources
    }
}
