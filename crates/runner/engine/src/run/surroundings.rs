//! Files whose value also depends on their subject. For example, clock times are
//! converted to seconds from the start of the subject's timeline, which is its recording.
//!
//! The timeline may be terabytes, of which a few headers matter. So a key holds the
//! value that the reader makes, and nothing of the timeline or of the reader's code.
//! An edit to such a reader therefore reruns only the tasks whose input it changes.

use std::path::{Path, PathBuf};

use epicycle_store::FileHashes;
use serde_json::json;

use super::call::{BoundInput, Link};
use super::job::Job;
use crate::pipeline::{ENGINE_CODE, From, Wire};
use crate::source::{Listings, Source};
use crate::{Hash, Input, Key, Result, Sees, SourceFile, Surroundings};

impl<'a> Job<'a> {
    /// What the reader of `wire` is told besides its files. The timeline is the stage's own,
    /// if one of its `wires` names one, and otherwise the subject's.
    pub(super) fn surroundings(
        &self,
        wire: &Wire,
        wires: &[&'a Wire],
        subject: Option<usize>,
        link: &Link<'_>,
        listings: &Listings<'a>,
    ) -> Option<Surroundings> {
        let sees = match link {
            Link::Files(source, _) if source.reading.sees == Sees::Files => return None,
            Link::Files(_, files) if files.is_empty() => return Some(Surroundings::default()),
            Link::Files(source, _) => source.reading.sees,
            _ => return None,
        };
        let name = subject.map(|index| self.pipeline.subjects[index].as_str());
        let timeline = || {
            let own = wires.iter().find_map(|other| match &other.from {
                From::Files(source) if Some(other.port.kind) == self.pipeline.timeline => {
                    Some(source)
                }
                _ => None,
            });
            let source = own.or_else(|| self.pipeline.timelines[subject?].as_ref())?;
            let files = listings
                .find(source, name)
                .ok()
                .filter(|files| !files.is_empty())?;
            Some((paths(&files), source.options.clone()))
        };
        let is_field = matches!(wire.from, From::Field { .. });
        Some(Surroundings {
            subject: name.filter(|_| is_field).map(String::from),
            timeline: (sees == Sees::Timeline).then(timeline).flatten(),
        })
    }
}

impl BoundInput<'_> {
    /// Reads this input's files, and gives the value with the reader's warnings.
    pub(super) fn open(
        &self,
        source: &Source,
        files: &[SourceFile],
        hashes: &FileHashes,
    ) -> Result<(Input, Vec<String>)> {
        let open =
            |surroundings| (source.reading.open)(&paths(files), &source.options, surroundings);
        let Some(surroundings) = &self.surroundings else {
            return open(&Surroundings::default());
        };
        let check = || {
            let mut there = watched(files, surroundings).filter(|path| path.exists());
            there.try_for_each(|path| hashes.check_unchanged(path))
        };
        check()?;
        let opened = open(surroundings);
        check()?;
        opened
    }

    /// Adds the hash of this input's value to `key`, if the value depends on more than its files.
    pub(super) fn add_value(&self, key: Key, hashes: &FileHashes) -> Key {
        let (Link::Files(source, files), Some(surroundings)) = (&self.link, &self.surroundings)
        else {
            return key;
        };
        let timeline = surroundings.timeline.as_ref().map(|(_, options)| options);
        let asked = json!([
            source.reading.code,
            ENGINE_CODE,
            source.options,
            surroundings.subject,
            timeline,
            files.len()
        ]);
        let value = hashes.derived(
            Key::new("value").json(&asked),
            watched(files, surroundings),
            || {
                let (Input::Bytes(bytes), warnings) = self.open(source, files, hashes).ok()? else {
                    unreachable!("a reader that sees more than its files gives bytes")
                };
                Some(
                    Key::new("value")
                        .hash(Hash::of(&bytes))
                        .json(&json!(warnings))
                        .finish(),
                )
            },
        );
        // Without a value the task fails or is skipped, which the reader's code decides.
        match value {
            Some(value) => key.hash(value),
            None => key.json(&asked),
        }
    }
}

fn paths(files: &[SourceFile]) -> Vec<PathBuf> {
    files.iter().map(|file| file.path.clone()).collect()
}

/// All files that the value depends on: the input's own, and the timeline's.
fn watched<'a>(
    files: &'a [SourceFile],
    surroundings: &'a Surroundings,
) -> impl Iterator<Item = &'a Path> {
    let timeline = surroundings.timeline.iter().flat_map(|(paths, _)| paths);
    let own = files.iter().map(|file| &file.path);
    own.chain(timeline).map(PathBuf::as_path)
}
