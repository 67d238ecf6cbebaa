//! Files that are read in the light of their subject, such as clock times that
//! count from the start of the subject's timeline.
//!
//! The timeline may be terabytes, of which a few headers matter. So a key holds
//! the value that the reader makes, and nothing of the timeline itself.

use std::path::{Path, PathBuf};

use epicycle_store::FileHashes;
use serde_json::json;

use super::{Bound, Job, Link};
use crate::pipeline::{From, Wire};
use crate::source::{Listings, Source};
use crate::{Hash, Input, Key, Result, Sees, SourceFile, Surroundings};

impl<'a> Job<'a> {
    /// Outside a subject, the timeline is that among the stage's own `wires`.
    pub(super) fn surroundings(
        &self,
        wire: &Wire,
        wires: &[&'a Wire],
        subject: Option<usize>,
        link: &Link<'_>,
        listings: &Listings<'a>,
    ) -> Option<Surroundings> {
        let sees = match link {
            Link::Files(source, files) if !files.is_empty() => source.reading.sees,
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
        (sees == Sees::Timeline || sees == Sees::Subject && is_field).then(|| Surroundings {
            subject: name.filter(|_| is_field).map(String::from),
            timeline: (sees == Sees::Timeline).then(timeline).flatten(),
        })
    }
}

impl Bound<'_> {
    /// Reads the files of its link.
    pub(crate) fn open(
        &self,
        source: &Source,
        files: &[SourceFile],
        hashes: &FileHashes,
    ) -> Result<(Input, Vec<String>)> {
        let open = |around| (source.reading.open)(&paths(files), &source.options, around);
        let Some(around) = &self.around else {
            return open(&Surroundings::default());
        };
        let check = || {
            let mut there = watched(files, around).filter(|path| path.exists());
            there.try_for_each(|path| hashes.check_unchanged(path))
        };
        check()?;
        let opened = open(around);
        check()?;
        opened
    }

    /// Adds the value of its files to `key`, if it depends on more than they.
    pub(super) fn add_value(&self, key: Key, hashes: &FileHashes) -> Key {
        let (Link::Files(source, files), Some(around)) = (&self.link, &self.around) else {
            return key;
        };
        let timeline = around.timeline.as_ref().map(|(_, options)| options);
        let asked = json!([
            source.reading.code,
            source.options,
            around.subject,
            timeline,
            files.len()
        ]);
        // If they cannot be read, the task will fail and say why.
        let value = hashes.derived(
            Key::new("value").json(&asked),
            watched(files, around),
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
        value.into_iter().fold(key, Key::hash)
    }
}

fn paths(files: &[SourceFile]) -> Vec<PathBuf> {
    files.iter().map(|file| file.path.clone()).collect()
}

fn watched<'a>(
    files: &'a [SourceFile],
    around: &'a Surroundings,
) -> impl Iterator<Item = &'a Path> {
    let timeline = around.timeline.iter().flat_map(|(paths, _)| paths);
    let own = files.iter().map(|file| &file.path);
    own.chain(timeline).map(PathBuf::as_path)
}
