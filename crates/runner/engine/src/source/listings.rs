//! Lists the files of each source once in a run.

use std::collections::HashMap;
use std::sync::Mutex;

use super::files::Source;
use super::paths::Paths;
use crate::sync::lock;
use crate::{Result, SourceFile};

/// The files of each source, or the error, as a run first found them. So all stages
/// that name the same files get the same list, even while a folder is still filling.
#[derive(Default)]
pub(crate) struct Listings<'a>(Mutex<HashMap<Query<'a>, Result<Vec<SourceFile>>>>);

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
        if let Some(found) = lock(&self.0).get(&query) {
            return found.clone();
        }
        let found = source.find(subject);
        lock(&self.0).entry(query).or_insert(found).clone()
    }
}
