//! Inputs that are named by URL and SHA-256. Fetching them is the caller's job.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::paths::{Paths, SUBJECT};
use super::url::{percent_encoded, without_secrets};
use crate::problem::Problems;
use crate::sync::lock;
use crate::yaml::{Node, Shape};
use crate::{Fault, Hash, Key, Problem, Result};

/// One file of an input that is named by URL.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Download {
    /// Where it is published.
    pub url: String,
    /// Its SHA-256, in lower case.
    pub sha256: String,
    /// Its name, which has no folder in it.
    pub name: String,
    /// A copy to use instead, if that exists.
    pub local: Option<PathBuf>,
    /// Identifies the files that must be in one folder, such as a header and its samples.
    pub set: Hash,
}

/// The URLs and checksums of one input.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Remote {
    pub(crate) urls: Vec<String>,
    /// The SHA-256 of each file, by its name. The name is empty if there is only one file.
    sums: BTreeMap<String, String>,
    /// For each subject, the paths of the fetched files, or the error.
    #[serde(with = "shared")]
    fetched: Arc<Mutex<Fetched>>,
}

type Fetched = BTreeMap<String, std::result::Result<Vec<PathBuf>, String>>;

impl Remote {
    pub(crate) fn parse(node: &Node, paths: usize, problems: &mut Problems) -> Option<Self> {
        let Some(given) = node.get("url") else {
            if let Some(sum) = node.get("sha256") {
                problems.add(&sum.place, Problem::new("`sha256` belongs to a `url`", "add the `url`, or remove this; `epicycle lock` fixes the content of local files"));
            }
            return None;
        };
        let items = match &given.shape {
            Shape::List(items) => &items[..],
            _ => std::slice::from_ref(given),
        };
        let is_web = |url: &String| url.starts_with("https://") || url.starts_with("http://");
        let urls: Vec<String> = items
            .iter()
            .filter_map(Node::as_text)
            .filter(is_web)
            .collect();
        if urls.is_empty() || urls.len() < items.len() {
            problems.add(
                &given.place,
                Problem::new(
                    "this is not the address of a file",
                    "write a URL that begins with https:// or http://, or a list of them",
                ),
            );
        } else if paths != 0 && paths != urls.len() {
            problems.add(
                &given.place,
                Problem::new(
                    format!("there are {} URLs but {paths} paths", urls.len()),
                    "beside `url`, `path` names a local copy of each file, in the same order",
                ),
            );
        }
        let lone = urls.len() <= 1 && urls.iter().all(|url| !url.contains(SUBJECT));
        let sums: Vec<(&str, &Node)> = match node.get("sha256") {
            Some(Node {
                shape: Shape::Map(entries),
                ..
            }) => entries
                .iter()
                .map(|entry| (entry.key.as_str(), &entry.node))
                .collect(),
            Some(sum) if lone => vec![("", sum)],
            _ => {
                let form = if lone {
                    "`sha256: HASH`"
                } else {
                    "`sha256: {FILE NAME: HASH, …}`"
                };
                problems.add(
                    &given.place,
                    Problem::new(
                        "each fetched file needs its SHA-256",
                        format!("add {form}, as `sha256sum FILE` prints it"),
                    ),
                );
                Vec::new()
            }
        };
        let mut read = |(name, node): (&str, &Node)| {
            let sum = node.to_json().as_str().map(str::to_lowercase);
            let sum = sum
                .filter(|sum| sum.len() == 64 && sum.bytes().all(|byte| byte.is_ascii_hexdigit()));
            if sum.is_none() {
                problems.add(
                    &node.place,
                    Problem::new(
                        "this is not a SHA-256",
                        "write the 64 digits that `sha256sum FILE` prints, in quotes",
                    ),
                );
            }
            Some((name.to_string(), sum?))
        };
        Some(Self {
            urls,
            sums: sums.into_iter().filter_map(&mut read).collect(),
            fetched: Arc::default(),
        })
    }

    /// The files to download for one subject. `paths` names their local copies.
    pub(crate) fn downloads(&self, paths: &Paths, subject: Option<&str>) -> Result<Vec<Download>> {
        let subject = subject.unwrap_or_default();
        let mut files = Vec::new();
        for (index, url) in self.urls.iter().enumerate() {
            let local = paths
                .patterns
                .get(index)
                .map(|path| path.replace(SUBJECT, subject));
            let address = url
                .split(['?', '#'])
                .next()
                .unwrap_or_default()
                .replace(SUBJECT, subject);
            let name = local
                .as_ref()
                .unwrap_or(&address)
                .rsplit(['/', '\\', ':'])
                .next()
                .unwrap_or_default();
            if name.trim_matches('.').is_empty() {
                return Err(Fault::new(
                    format!(
                        "{} does not end in a file's name",
                        without_secrets(&address)
                    ),
                    "give it one with `path`",
                ));
            }
            let Some(sha256) = self.sums.get(name).or(self.sums.get("")) else {
                let lack = format!("`sha256` has no entry for {name}");
                return Err(if paths.optional {
                    Fault::Skipped(lack)
                } else {
                    Fault::new(lack, "add it")
                });
            };
            let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
            let url = url.replace(SUBJECT, &percent_encoded(subject, is_plain));
            files.push((
                url,
                sha256.clone(),
                name.to_string(),
                local.as_ref().map(|path| paths.folder.join(path)),
            ));
        }
        let set = files
            .iter()
            .fold(Key::new("download"), |key, (_, sum, name, _)| {
                key.text(sum).text(name)
            })
            .finish();
        Ok(files
            .into_iter()
            .map(|(url, sha256, name, local)| Download {
                url,
                sha256,
                name,
                local,
                set,
            })
            .collect())
    }

    /// Records where the files of `subject` were fetched to, or why they were not.
    pub(crate) fn set_fetched(&self, subject: Option<&str>, files: &Result<Vec<PathBuf>>) {
        let files = files.clone().map_err(|fault| fault.to_string());
        lock(&self.fetched).insert(subject.unwrap_or_default().into(), files);
    }

    /// Whether there has been an attempt to fetch the files of `subject`.
    pub(super) fn was_tried(&self, subject: Option<&str>) -> bool {
        lock(&self.fetched).contains_key(subject.unwrap_or_default())
    }

    /// The fetched files of `subject`.
    pub(super) fn files(&self, paths: &Paths, subject: Option<&str>) -> Result<Vec<PathBuf>> {
        self.downloads(paths, subject)?;
        match lock(&self.fetched).get(subject.unwrap_or_default()) {
            Some(files) => files.clone().map_err(Fault::Failed),
            None => Err(Fault::new(
                format!(
                    "{} has not been fetched",
                    self.urls
                        .iter()
                        .map(|url| without_secrets(url))
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
                "use it in a pipeline, and `epicycle run` fetches it",
            )),
        }
    }

    /// Serialises this with absolute paths, for a process in another working folder.
    pub(crate) fn frozen(&self) -> serde_json::Result<Value> {
        for path in lock(&self.fetched).values_mut().flatten().flatten() {
            *path = std::path::absolute(&path).unwrap_or(path.clone());
        }
        serde_json::to_value(self)
    }
}

mod shared {
    use super::*;

    pub(super) fn serialize<S: serde::Serializer>(
        fetched: &Arc<Mutex<Fetched>>,
        to: S,
    ) -> std::result::Result<S::Ok, S::Error> {
        lock(fetched).serialize(to)
    }

    pub(super) fn deserialize<'de, D: serde::Deserializer<'de>>(
        from: D,
    ) -> std::result::Result<Arc<Mutex<Fetched>>, D::Error> {
        Fetched::deserialize(from).map(|fetched| Arc::new(Mutex::new(fetched)))
    }
}
