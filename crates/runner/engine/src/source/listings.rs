//! Lists the files of each source once in a run.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Mutex;

use epicycle_op::ReaderKey;

use super::files::Source;
use super::paths::Paths;
use crate::sync::lock;
use crate::{Result, SourceFile};

/// The files of each source, or the error, as a run first found them. So all stages
/// that name the same files get the same list, even while a folder is still filling.
#[derive(Default)]
pub(crate) struct Listings<'a> {
    files: Mutex<HashMap<Query<'a>, Result<Vec<SourceFile>>>>,
    readers: Mutex<HashMap<(&'a str, Vec<PathBuf>), ReaderKey>>,
}

/// Everything that the answer of [`Source::find`] depends on.
#[derive(PartialEq, Eq, Hash)]
struct Query<'a> {
    kind: &'a str,
    paths: &'a Paths,
    subject: Option<&'a str>,
}

impl<'a> Listings<'a> {
    pub(crate) fn find(
        &self,
        source: &'a Source,
        subject: Option<&'a str>,
    ) -> Result<Vec<SourceFile>> {
        if source.remote.is_some() {
            // The list of downloaded files was fixed when they were fetched.
            return source.find(subject);
        }
        let query = Query {
            kind: &source.kind,
            paths: &source.paths,
            subject: subject.filter(|_| source.is_per_subject()),
        };
        if let Some(found) = lock(&self.files).get(&query) {
            return found.clone();
        }
        let found = source.find(subject);
        lock(&self.files).entry(query).or_insert(found).clone()
    }

    /// What stands for the reader of these files in keys. The files' headers are read only once.
    pub(crate) fn reader_key(&self, source: &'a Source, files: &[SourceFile]) -> ReaderKey {
        let whole = || ReaderKey {
            code: source.reading.code.into(),
            parsed: String::new(),
        };
        let Some(find) = source.reader_key else {
            return whole();
        };
        let paths = files.iter().map(|file| file.path.clone());
        let query = (source.kind.as_str(), paths.collect::<Vec<_>>());
        if let Some(found) = lock(&self.readers).get(&query) {
            return found.clone();
        }
        let found = find(&query.1).unwrap_or_else(whole);
        lock(&self.readers).entry(query).or_insert(found).clone()
    }
}
