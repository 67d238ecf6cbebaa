//! Inputs that come from the user's files.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use epicycle_data::natural_order;
use serde_json::Value;

use crate::problem::Problems;
use crate::remote::Remote;
use crate::sync::lock;
use crate::yaml::{Entry, Node, Shape};
use crate::{Catalog, Fault, Reading, Result, SourceFile};

/// Stands for the subject's name in a path.
pub(crate) const SUBJECT: &str = "${subject}";

/// Files as a pipeline names them, before any is looked for.
#[derive(Clone)]
pub(crate) struct Source {
    pub(crate) kind: String,
    pub(crate) patterns: Vec<String>,
    pub(crate) folder: PathBuf,
    pub(crate) optional: bool,
    /// Where the files are fetched from. The patterns then name local copies.
    pub(crate) remote: Option<Box<Remote>>,
    pub(crate) options: Value,
    pub(crate) reading: Reading,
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
            problems.add(&node.place, format!("{kind} cannot be read from a file\nhint: connect it to a stage's output, as `STAGE.OUTPUT`"));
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
                    "`optional` is a yes-or-no option\nhint: write `true` or `false`",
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
            problems.add(&node.place, "a path is missing here\nhint: write a file's path, a list of paths, or a mapping such as `{path: FILE}`");
        }
        let folder = node.place.document.folder.clone();
        (problems.count() == before).then_some(Self {
            kind: kind.into(),
            remote,
            patterns,
            folder,
            optional,
            options,
            reading,
        })
    }

    pub(crate) fn is_per_subject(&self) -> bool {
        let urls = self.remote.iter().flat_map(|remote| &remote.urls);
        self.patterns
            .iter()
            .chain(urls)
            .any(|pattern| pattern.contains(SUBJECT))
    }

    /// A source with no files generates its values.
    pub(crate) fn is_simulated(&self) -> bool {
        self.patterns.is_empty() && self.remote.is_none()
    }

    /// The files, those of each pattern in natural order.
    pub(crate) fn find(&self, subject: Option<&str>) -> Result<Vec<SourceFile>> {
        if let Some(remote) = &self.remote {
            return remote.files(self, subject).map(self.reading.describe);
        }
        let mut paths = Vec::new();
        for pattern in &self.patterns {
            let subject = subject.unwrap_or_default();
            let literal = self.folder.join(pattern.replace(SUBJECT, subject));
            let mut found = if literal.is_file() {
                vec![literal.clone()]
            } else {
                expand(&self.folder, pattern, subject)?
            };
            if found.is_empty() {
                let shown = literal.display();
                return Err(if self.optional {
                    let name = literal.file_name().unwrap_or_default().display();
                    Fault::Skipped(format!("there is no file {name}"))
                } else if literal.is_dir() {
                    Fault::Failed(format!(
                        "{shown} is a folder\nhint: name the files in it, as in `{}/*.edf`",
                        pattern.trim_end_matches('/')
                    ))
                } else {
                    Fault::Failed(format!(
                        "there is no file {shown}\nhint: check the path; in a pipeline it starts at the pipeline file's folder"
                    ))
                });
            }
            found.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
            paths.append(&mut found);
        }
        Ok((self.reading.describe)(paths))
    }
}

/// The files of each source, or their lack, as one run first found them. All stages
/// that name the same files thus get the same ones, even of a folder that is still filling.
#[derive(Default)]
pub(crate) struct Listings<'a>(Mutex<HashMap<Asked<'a>, Result<Vec<SourceFile>>>>);

/// All that [`Source::find`] goes by.
#[derive(PartialEq, Eq, Hash)]
struct Asked<'a> {
    kind: &'a str,
    patterns: &'a [String],
    folder: &'a OsStr,
    optional: bool,
    subject: Option<&'a str>,
}

impl<'a> Listings<'a> {
    pub(crate) fn find(
        &self,
        source: &'a Source,
        subject: Option<&'a str>,
    ) -> Result<Vec<SourceFile>> {
        if source.remote.is_some() {
            // These are settled when they are fetched.
            return source.find(subject);
        }
        let asked = Asked {
            kind: &source.kind,
            patterns: &source.patterns,
            folder: source.folder.as_os_str(),
            optional: source.optional,
            subject: subject.filter(|_| source.is_per_subject()),
        };
        if let Some(found) = lock(&self.0).get(&asked) {
            return found.clone();
        }
        let found = source.find(subject);
        lock(&self.0).entry(asked).or_insert(found).clone()
    }
}

/// Only `*` and `?` are wildcards, since brackets are common in folder names.
fn expand(folder: &Path, pattern: &str, subject: &str) -> Result<Vec<PathBuf>> {
    let escape = glob::Pattern::escape;
    let pattern = escape(pattern)
        .replace("[*]", "*")
        .replace("[?]", "?")
        .replace(SUBJECT, &escape(subject));
    let whole = Path::new(&escape(&folder.to_string_lossy())).join(pattern);
    let options = glob::MatchOptions {
        // A folder may hold both `a.edf` and `B.EDF`, and none must go missing.
        case_sensitive: false,
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let paths = glob::glob_with(&whole.to_string_lossy(), options)?
        .collect::<std::result::Result<Vec<_>, _>>()?;
    // A broken link is kept, so that it is reported rather than passed over.
    Ok(paths.into_iter().filter(|path| !path.is_dir()).collect())
}
