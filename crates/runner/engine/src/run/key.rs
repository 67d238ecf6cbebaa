//! Cache keys. They hold what decides a result, and nothing else: no path,
//! time, user, thread count, stage name or YAML spelling.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::io;

use epicycle_store::{FileHashes, Key};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Bound, Call, Link};
use crate::{Hash, SourceFile};

/// All that a task's key is made of, in a form that can be compared.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Recipe<'a> {
    pub(super) op: Cow<'a, str>,
    pub(super) code: Cow<'a, str>,
    pub(super) probe: Option<String>,
    pub(super) params: Cow<'a, Value>,
    pub(super) seed: Option<u64>,
    /// The labels that it prints.
    pub(super) label: Value,
    /// The subjects that it lacks, and why.
    pub(super) absent: Vec<(String, String)>,
    /// By input, and by subject after a colon if gathered.
    pub(super) inputs: BTreeMap<String, Ingredient<'a>>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Ingredient<'a> {
    Stored(Hash),
    Files {
        reader: Cow<'a, str>,
        options: Cow<'a, Value>,
        content: Hash,
        /// For explanations alone: names are no part of a key.
        names: Vec<(String, Option<Hash>)>,
    },
    View(Box<Recipe<'a>>),
}

/// Gives what stands for some files in a recipe: `content` and `names`.
type Describe<'a, E> = dyn Fn(&Bound<'_>, &[SourceFile]) -> Result<(Hash, Names), E> + 'a;
type Names = Vec<(String, Option<Hash>)>;

impl<'a> Call<'a> {
    /// Hashes any file whose hash is not yet known.
    pub(super) fn recipe(&self, hashes: &FileHashes) -> io::Result<Recipe<'a>> {
        self.recipe_by(&|bound, files| {
            let (mut key, mut names) = (Key::new("files"), Vec::new());
            for file in files {
                let hash = hashes.whole(&file.path)?;
                key = key.text(&file.role).hash(hash);
                names.push((file.name(), Some(hash)));
            }
            Ok((bound.add_value(key, hashes).finish(), names))
        })
    }

    pub(crate) fn key(&self, hashes: &FileHashes) -> io::Result<Hash> {
        Ok(self.recipe(hashes)?.key())
    }

    /// Equal for tasks that are sure to have one key, and reads no file.
    pub(super) fn signature(&self) -> Hash {
        let Ok(recipe) = self.recipe_by::<Infallible>(&|bound, files| {
            let whose = bound
                .around
                .as_ref()
                .and_then(|around| around.subject.as_deref());
            let paths = files
                .iter()
                .map(|file| std::path::absolute(&file.path).unwrap_or_default());
            let key = paths.fold(Key::new("paths").json(&json!(whose)), |key, path| {
                key.text(&path.to_string_lossy())
            });
            Ok((key.finish(), Vec::new()))
        });
        recipe.key()
    }

    /// The start of a piece's key, to which the piece adds its own bytes.
    pub(crate) fn piece_key(&self) -> Key {
        let Ok(mut recipe) = self.recipe_by::<Infallible>(&|_, _| Ok((Hash::of(&[]), Vec::new())));
        self.forget_optional_files(&mut recipe);
        Key::new("piece").hash(recipe.key())
    }

    /// What such a file means for a piece is in the piece's facts, so adding a
    /// table that changes nothing must not cost a pass over the recording.
    fn forget_optional_files(&self, recipe: &mut Recipe<'_>) {
        for bound in &self.inputs {
            match (&bound.link, recipe.inputs.get_mut(bound.port)) {
                (Link::View(view), Some(Ingredient::View(inner))) => {
                    view.forget_optional_files(inner)
                }
                (Link::Files(..), _)
                    if self
                        .stage
                        .ports
                        .input(bound.port)
                        .is_some_and(|port| port.optional) =>
                {
                    drop(recipe.inputs.remove(bound.port))
                }
                _ => {}
            }
        }
    }

    fn recipe_by<E>(&self, content: &Describe<'_, E>) -> Result<Recipe<'a>, E> {
        let mut inputs = BTreeMap::new();
        for bound in &self.inputs {
            let ingredient = match &bound.link {
                Link::Stored(hash) => Ingredient::Stored(*hash),
                Link::View(call) => Ingredient::View(Box::new(call.recipe_by(content)?)),
                Link::Files(source, files) => {
                    let (content, names) = content(bound, files)?;
                    Ingredient::Files {
                        reader: source.reading.code.into(),
                        options: Cow::Borrowed(&source.options),
                        content,
                        names,
                    }
                }
            };
            inputs.insert(bound.name(), ingredient);
        }
        let op = &self.stage.op;
        Ok(Recipe {
            op: op.name.into(),
            code: op.code().into(),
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
        })
    }
}

impl Bound<'_> {
    /// Its name in a [`Recipe`].
    pub(super) fn name(&self) -> String {
        self.subject.map_or(self.port.into(), |subject| {
            format!("{}: {subject}", self.port)
        })
    }
}

impl Recipe<'_> {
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
        } = self;
        let own = Key::new("task")
            .text(op)
            .text(code)
            .json(params)
            .json(label)
            .json(&json!([probe, seed, absent]));
        let add = |key: Key, (name, ingredient): (&String, &Ingredient<'_>)| match ingredient {
            Ingredient::Stored(hash) => key.text(name).text("stored").hash(*hash),
            Ingredient::View(recipe) => key.text(name).text("view").hash(recipe.key()),
            Ingredient::Files {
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
        inputs.iter().fold(own, add).finish()
    }
}
