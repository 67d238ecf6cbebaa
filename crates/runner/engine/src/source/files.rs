//! One input from files: where they are, and how they are read.

use epicycle_op::FindReaderKey;
use serde_json::Value;

use super::paths::{Paths, SUBJECT};
use super::remote::{Download, Remote};
use crate::problem::Problems;
use crate::yaml::{Entry, Node, Shape};
use crate::{Catalog, Problem, Reading, Result, SourceFile};

/// Files as a pipeline names them, before they are looked for.
#[derive(Clone)]
pub(crate) struct Source {
    pub(crate) kind: String,
    pub(crate) paths: Paths,
    /// Where the files are fetched from. The paths then name local copies.
    pub(crate) remote: Option<Box<Remote>>,
    pub(crate) options: Value,
    pub(crate) reading: Reading,
    /// See [`Catalog::reader_key`].
    pub(crate) reader_key: Option<FindReaderKey>,
}

impl Source {
    /// What a mapping may hold besides its reader's options.
    pub(crate) const KEYS: [&str; 4] = ["path", "optional", "url", "sha256"];

    /// Reads a path, a list of paths, or a mapping of `path` and options.
    pub(crate) fn parse(
        node: &Node,
        kind: &str,
        catalog: &dyn Catalog,
        problems: &mut Problems,
    ) -> Option<Self> {
        let Some(reading) = catalog.reading(kind) else {
            problems.add(
                &node.place,
                Problem::new(
                    format!("{kind} cannot be read from a file"),
                    "connect it to a stage's output, as `STAGE.OUTPUT`",
                ),
            );
            return None;
        };
        let before = problems.count();
        let (paths, mut given): (_, Vec<Entry>) = match &node.shape {
            Shape::Map(entries) => (node.get("path"), entries.clone()),
            _ => (Some(node), Vec::new()),
        };
        given.retain(|entry| !Self::KEYS.contains(&entry.key.as_str()));
        let options = crate::params::resolve(
            reading.options,
            &given,
            &format!("a {kind} file"),
            &node.place,
            problems,
        );
        let optional = node.get("optional").is_some_and(|flag| {
            flag.to_json().as_bool().unwrap_or_else(|| {
                problems.add(
                    &flag.place,
                    Problem::new(
                        "`optional` is a yes-or-no option",
                        "write `true` or `false`",
                    ),
                );
                false
            })
        });
        let items = match paths {
            Some(Node {
                shape: Shape::List(items),
                ..
            }) => items.iter().collect(),
            other => Vec::from_iter(other),
        };
        let patterns: Vec<String> = items
            .iter()
            .filter_map(|item| item.as_text())
            .filter(|path| !path.is_empty())
            .collect();
        let remote = Remote::parse(node, patterns.len(), problems).map(Box::new);
        let is_named =
            !patterns.is_empty() || node.get("url").is_some() || !options["simulated"].is_null();
        if patterns.len() < items.len() || !is_named {
            problems.add(
                &node.place,
                Problem::new(
                    "a path is missing here",
                    "write a file's path, a list of paths, or a mapping such as `{path: FILE}`",
                ),
            );
        }
        let folder = node.place.document.folder.clone();
        (problems.count() == before).then_some(Self {
            kind: kind.into(),
            remote,
            paths: Paths {
                patterns,
                folder,
                optional,
            },
            options,
            reading,
            reader_key: catalog.reader_key(kind),
        })
    }

    pub(crate) fn is_per_subject(&self) -> bool {
        let urls = self.remote.iter().flat_map(|remote| &remote.urls);
        self.paths
            .patterns
            .iter()
            .chain(urls)
            .any(|pattern| pattern.contains(SUBJECT))
    }

    /// A source with no files generates its values.
    pub(crate) fn is_simulated(&self) -> bool {
        self.paths.patterns.is_empty() && self.remote.is_none()
    }

    /// What must be downloaded for `subject`. It is none unless the source has valid URLs.
    pub(crate) fn downloads(&self, subject: Option<&str>) -> Option<Vec<Download>> {
        self.remote.as_ref()?.downloads(&self.paths, subject).ok()
    }

    /// Whether `subject` has files to download, and nobody has tried to fetch them yet.
    pub(crate) fn awaits_download(&self, subject: Option<&str>) -> bool {
        let is_untried = self
            .remote
            .as_ref()
            .is_some_and(|remote| !remote.was_tried(subject));
        is_untried && self.downloads(subject).is_some()
    }

    /// The files of `subject`, with the sidecars that the reader adds.
    pub(crate) fn find(&self, subject: Option<&str>) -> Result<Vec<SourceFile>> {
        let paths = match &self.remote {
            Some(remote) => remote.files(&self.paths, subject)?,
            None => self.paths.find(subject)?,
        };
        Ok((self.reading.describe)(paths))
    }
}
