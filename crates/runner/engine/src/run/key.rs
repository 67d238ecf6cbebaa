//! Cache keys. They hold what decides a result, and nothing else: no path,
//! time, user, thread count, stage name or YAML spelling.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::io;

use epicycle_store::{FileHashes, Key};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::call::{BoundInput, Call, Link};
use crate::source::Source;
use crate::{Hash, Sees, SourceFile};

/// All that a task's key is made of, in a form that can be compared.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct KeyParts<'a> {
    pub(super) op: Cow<'a, str>,
    pub(super) code: Cow<'a, str>,
    pub(super) probe: Option<String>,
    pub(super) params: Cow<'a, Value>,
    pub(super) seed: Option<u64>,
    /// The labels that the op prints.
    pub(super) label: Value,
    /// The subjects that the task does without, and why.
    pub(super) absent: Vec<(String, String)>,
    /// The inputs by name, which is `PORT`, or `PORT: SUBJECT` for a gathered input.
    pub(super) inputs: BTreeMap<String, InputPart<'a>>,
    /// The names of the inputs, in the order in which the op sees them.
    #[serde(default)]
    pub(super) order: Vec<String>,
}

/// What stands for one input in a key.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum InputPart<'a> {
    Stored(Hash),
    Files {
        /// The fingerprint of the reader, or nothing if `content` holds the value that it makes.
        reader: Cow<'a, str>,
        options: Cow<'a, Value>,
        content: Hash,
        /// Each file's name and hash. They only explain reruns, and are no part of the key.
        names: Vec<(String, Option<Hash>)>,
    },
    View(Box<KeyParts<'a>>),
}

/// Gives the `content` and `names` of [`InputPart::Files`].
type Describe<'a, E> =
    dyn Fn(&BoundInput<'_>, &Source, &[SourceFile]) -> Result<(Hash, Names), E> + 'a;
type Names = Vec<(String, Option<Hash>)>;

impl<'a> Call<'a> {
    /// The parts of the call's key. This hashes any file whose hash is not yet known.
    pub(super) fn key_parts(&self, hashes: &FileHashes) -> io::Result<KeyParts<'a>> {
        self.key_parts_with(Some(hashes), &|bound, source, files| {
            let (mut key, mut names) = (Key::new("files"), Vec::new());
            for file in files {
                let hash = hashes.whole(&file.path)?;
                key = key.text(&file.role).hash(hash);
                names.push((file.name(), Some(hash)));
            }
            let key = source
                .parsed(files, hashes)
                .into_iter()
                .fold(key, Key::hash);
            Ok((bound.add_value(key, hashes).finish(), names))
        })
    }

    pub(super) fn key(&self, hashes: &FileHashes) -> io::Result<Hash> {
        Ok(self.key_parts(hashes)?.key())
    }

    /// A key with the files' paths in place of their content, so it reads no file. Calls
    /// with the same signature have the same key.
    pub(super) fn signature(&self) -> Hash {
        let Ok(key_parts) = self.key_parts_with::<Infallible>(None, &|bound, _, files| {
            let whose = bound
                .surroundings
                .as_ref()
                .and_then(|surroundings| surroundings.subject.as_deref());
            let paths = files
                .iter()
                .map(|file| std::path::absolute(&file.path).unwrap_or_default());
            let key = paths.fold(Key::new("paths").json(&json!(whose)), |key, path| {
                key.text(&path.to_string_lossy())
            });
            Ok((key.finish(), Vec::new()))
        });
        key_parts.key()
    }

    /// The start of a piece's key, to which the piece adds its own bytes.
    pub(super) fn piece_key(&self, hashes: &FileHashes) -> Key {
        let Ok(mut key_parts) = self
            .key_parts_with::<Infallible>(Some(hashes), &|_, _, _| Ok((Hash::of(&[]), Vec::new())));
        self.forget_optional_files(&mut key_parts);
        Key::new("piece").hash(key_parts.key())
    }

    /// Leaves optional tables, such as one of bad channels, out of a piece's key.
    /// Their effect on a piece is in its `facts`, so adding a table that changes nothing
    /// does not repeat the pass over the recording.
    fn forget_optional_files(&self, key_parts: &mut KeyParts<'_>) {
        for bound in &self.inputs {
            match (&bound.link, key_parts.inputs.get_mut(bound.port)) {
                (Link::View(view), Some(InputPart::View(inner))) => {
                    view.forget_optional_files(inner)
                }
                (Link::Files(source, _), _)
                    if source.reading.sees != Sees::Files
                        && self
                            .stage
                            .ports
                            .input(bound.port)
                            .is_some_and(|port| port.optional) =>
                {
                    drop(key_parts.inputs.remove(bound.port))
                }
                _ => {}
            }
        }
    }

    /// Without `hashes` no file is looked at, and each reader counts with all its code.
    fn key_parts_with<E>(
        &self,
        hashes: Option<&FileHashes>,
        content: &Describe<'_, E>,
    ) -> Result<KeyParts<'a>, E> {
        let mut inputs = BTreeMap::new();
        for bound in &self.inputs {
            let part = match &bound.link {
                Link::Stored(hash) => InputPart::Stored(*hash),
                Link::View(call) => {
                    InputPart::View(Box::new(call.key_parts_with(hashes, content)?))
                }
                Link::Files(source, files) => {
                    let (content, names) = content(bound, source, files)?;
                    let reader = match hashes {
                        _ if source.reading.sees != Sees::Files => "".into(),
                        Some(hashes) => source.reader_code(files, hashes).into(),
                        None => source.reading.code.into(),
                    };
                    InputPart::Files {
                        reader,
                        options: Cow::Borrowed(&source.options),
                        content,
                        names,
                    }
                }
            };
            inputs.insert(bound.name(), part);
        }
        let op = &self.stage.op;
        Ok(KeyParts {
            op: op.name.into(),
            code: self.stage.code().into(),
            probe: self.stage.probe().clone().unwrap_or_default(),
            params: Cow::Borrowed(&self.stage.params),
            seed: self.seed,
            label: json!(self.label),
            absent: self
                .absent
                .iter()
                .map(|&(subject, why)| (subject.into(), why.into()))
                .collect(),
            inputs,
            order: self.inputs.iter().map(BoundInput::name).collect(),
        })
    }
}

impl BoundInput<'_> {
    /// The name of this input in [`KeyParts`].
    pub(super) fn name(&self) -> String {
        self.subject.map_or(self.port.into(), |subject| {
            format!("{}: {subject}", self.port)
        })
    }
}

impl KeyParts<'_> {
    pub(super) fn key(&self) -> Hash {
        let Self {
            op,
            code,
            probe,
            params,
            seed,
            label,
            absent,
            inputs,
            order,
        } = self;
        let own = Key::new("task")
            .text(op)
            .text(code)
            .json(params)
            .json(label)
            .json(&json!([probe, seed, absent]));
        let add = |key: Key, (name, part): (&String, &InputPart<'_>)| match part {
            InputPart::Stored(hash) => key.text(name).text("stored").hash(*hash),
            InputPart::View(key_parts) => key.text(name).text("view").hash(key_parts.key()),
            InputPart::Files {
                reader,
                options,
                content,
                names: _,
            } => key
                .text(name)
                .text("files")
                .text(reader)
                .json(options)
                .hash(*content),
        };
        let ordered = order.iter().filter_map(|name| inputs.get_key_value(name));
        ordered.fold(own, add).finish()
    }
}
