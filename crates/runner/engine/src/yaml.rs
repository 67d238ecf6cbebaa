//! YAML as a tree in which every key and value knows where it was written.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use serde_saphyr::{Location, Spanned};

use crate::Problem;
use crate::problem::Problems;

/// The largest file that is read. A pipeline that lists 10,000 subjects is a tenth of this size.
const MAX_BYTES: u64 = 16 << 20;

/// A YAML file, or a value typed on the command line.
#[derive(Debug, PartialEq)]
pub(crate) struct Document {
    pub(crate) name: String,
    /// Where its relative paths start.
    pub(crate) folder: PathBuf,
    text: String,
}

/// A position in a document; line 0 means the document as a whole.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    pub(crate) document: Arc<Document>,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) shape: Shape,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Scalar(Value),
    List(Vec<Node>),
    Map(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) key: String,
    pub(crate) place: Place,
    pub(crate) node: Node,
}

/// Reads a YAML file in UTF-8, UTF-16 or Windows-1252, with any line endings.
pub(crate) fn read(path: &Path) -> Result<Node, Problems> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| {
            Problems::from(Problem::new(
                format!("cannot read {name}: {error}"),
                "name a pipeline with -f FILE, or write one with `epicycle init`",
            ))
        })?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Problems::from(Problem::new(
            format!(
                "{name} is larger than {} MB, so it is not read as YAML",
                MAX_BYTES >> 20
            ),
            "check that this is the file you meant; many subjects can go in a table, as `cohort: {table: FILE}`",
        )));
    }
    // `decode` follows a byte-order mark, which is how UTF-16 files are recognised.
    let (text, _, malformed) = encoding_rs::UTF_8.decode(&bytes);
    let text = if malformed {
        encoding_rs::WINDOWS_1252.decode(&bytes).0
    } else {
        text
    };
    parse(
        &name,
        path.parent().unwrap_or(Path::new("")),
        &text.replace("\r\n", "\n").replace('\r', "\n"),
    )
}

pub(crate) fn parse(name: &str, folder: &Path, text: &str) -> Result<Node, Problems> {
    let document = Arc::new(Document {
        name: name.into(),
        folder: folder.into(),
        text: text.into(),
    });
    let options = serde_saphyr::options! {
        strict_booleans: true,
        leading_zero_numbers_as_strings: true,
        with_snippet: false,
    };
    match serde_saphyr::from_str_with_options::<Spanned<Raw>>(text, options) {
        Ok(raw) => Ok(Node::from_raw(raw, &document)),
        Err(error) => {
            let message = error.render_with_formatter(&serde_saphyr::UserMessageFormatter);
            let message = message.split(" at line ").next().unwrap_or_default();
            let hint = if message.contains("duplicate") {
                "keep one of the two"
            } else if text.contains('\u{a0}') {
                "the file holds a non-breaking space, as text pasted from a page may; type an ordinary one"
            } else {
                "indent with spaces, put a space after each `:`, and put quotes around text that holds any of * : # { } [ ]"
            };
            let mut problems = Problems::default();
            let place = Place::at(&document, error.location().unwrap_or(Location::UNKNOWN));
            problems.add(
                &place,
                Problem::new(format!("this is not valid YAML: {message}"), hint),
            );
            Err(problems)
        }
    }
}

impl Place {
    /// Something typed on the command line, whose paths start at `folder`.
    pub(crate) fn typed(argument: &str, folder: &Path) -> Self {
        let document = Document {
            name: argument.into(),
            folder: folder.into(),
            text: String::new(),
        };
        Self {
            document: Arc::new(document),
            line: 0,
            column: 0,
        }
    }

    fn at(document: &Arc<Document>, location: Location) -> Self {
        Self {
            document: document.clone(),
            line: location.line() as usize,
            column: location.column() as usize,
        }
    }
}

impl From<&Place> for epicycle_op::Place {
    fn from(place: &Place) -> Self {
        let file = place.document.name.clone();
        let Some(index) = place.line.checked_sub(1) else {
            return Self::Named(file);
        };
        let text = place.document.text.lines().nth(index).unwrap_or_default();
        Self::Line {
            file,
            line: place.line,
            column: place.column,
            text: text.replace(char::is_control, " "),
        }
    }
}

impl Node {
    /// Converts `value`, and gives all its parts the same `place`.
    pub(crate) fn from_json(value: &Value, place: &Place) -> Self {
        let shape = match value {
            Value::Array(items) => Shape::List(
                items
                    .iter()
                    .map(|item| Self::from_json(item, place))
                    .collect(),
            ),
            Value::Object(fields) => Shape::Map(
                fields
                    .iter()
                    .map(|(key, value)| Entry::new(key, Self::from_json(value, place)))
                    .collect(),
            ),
            scalar => Shape::Scalar(scalar.clone()),
        };
        Self {
            shape,
            place: place.clone(),
        }
    }

    pub(crate) fn to_json(&self) -> Value {
        match &self.shape {
            Shape::Scalar(value) => value.clone(),
            Shape::List(items) => items.iter().map(Self::to_json).collect(),
            Shape::Map(entries) => entries
                .iter()
                .map(|e| (e.key.as_str(), e.node.to_json()))
                .collect(),
        }
    }

    /// The approximate size of the node as text, in bytes.
    pub(crate) fn size(&self) -> usize {
        8 + match &self.shape {
            Shape::Scalar(value) => value.as_str().map_or(0, str::len),
            Shape::List(items) => items.iter().map(Self::size).sum(),
            Shape::Map(entries) => entries
                .iter()
                .map(|entry| entry.key.len() + entry.node.size())
                .sum(),
        }
    }

    pub(crate) fn is_null(&self) -> bool {
        matches!(self.shape, Shape::Scalar(Value::Null))
    }

    pub(crate) fn as_text(&self) -> Option<String> {
        match &self.shape {
            Shape::Scalar(Value::String(text)) => Some(text.clone()),
            Shape::Scalar(Value::Number(number)) => Some(number.to_string()),
            _ => None,
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        let Shape::Map(entries) = &self.shape else {
            return None;
        };
        entries
            .iter()
            .find(|entry| entry.key == key)
            .map(|entry| &entry.node)
    }

    /// The text under `key`, if there is any.
    pub(crate) fn text(&self, key: &str, problems: &mut Problems) -> Option<String> {
        let node = self.get(key)?;
        let text = node.as_text();
        if text.is_none() {
            problems.add(
                &node.place,
                Problem::new(
                    format!("`{key}` should be text"),
                    "write it after the colon, in quotes if need be",
                ),
            );
        }
        text
    }

    /// The path under `key`. It starts at the document's folder, or at the user's home
    /// folder if it begins with `~/`.
    pub(crate) fn path(&self, key: &str, problems: &mut Problems) -> Option<PathBuf> {
        let path = self.text(key, problems)?;
        Some(match path.strip_prefix("~/").zip(std::env::home_dir()) {
            Some((rest, home)) => home.join(rest),
            None => self.place.document.folder.join(path),
        })
    }

    /// The entries of a mapping; an empty value has none.
    pub(crate) fn entries(&self, what: &str, problems: &mut Problems) -> &[Entry] {
        if let Shape::Map(entries) = &self.shape {
            return entries;
        }
        if !self.is_null() {
            problems.add(&self.place, Problem::new(format!("{what} should be a mapping"), "write `name: value` lines, with no dash before them and a space after the colon"));
        }
        &[]
    }

    /// The entries of the mapping under `key`, if there is one.
    pub(crate) fn section(&self, key: &str, problems: &mut Problems) -> &[Entry] {
        self.get(key)
            .map_or(&[], |node| node.entries(&format!("`{key}`"), problems))
    }

    /// Adds a problem for each key of this mapping that is not `known`.
    pub(crate) fn allow(&self, what: &str, known: &[&str], problems: &mut Problems) {
        for entry in self.entries(what, problems) {
            if !known.contains(&entry.key.as_str()) {
                problems.add(
                    &entry.place,
                    Problem::unknown(&format!("{what} has no key"), &entry.key, known),
                );
            }
        }
    }

    /// Puts `value` at `path`, making mappings on the way.
    pub(crate) fn set(&mut self, path: &[&str], value: Self) {
        let Some((key, rest)) = path.split_first() else {
            return *self = value;
        };
        if !matches!(self.shape, Shape::Map(_)) {
            self.shape = Shape::Map(Vec::new());
        }
        if let Shape::Map(entries) = &mut self.shape {
            let index = entries
                .iter()
                .position(|entry| entry.key == *key)
                .unwrap_or_else(|| {
                    entries.push(Entry::new(key, Self::from_json(&Value::Null, &value.place)));
                    entries.len() - 1
                });
            entries[index].node.set(rest, value);
        }
    }

    fn from_raw(raw: Spanned<Raw>, document: &Arc<Document>) -> Self {
        let entry = |(key, value): (Spanned<String>, _)| Entry {
            key: key.value,
            place: Place::at(document, key.defined),
            node: Self::from_raw(value, document),
        };
        let shape = match raw.value {
            Raw::Scalar(value) => Shape::Scalar(value),
            Raw::List(items) => Shape::List(
                items
                    .into_iter()
                    .map(|item| Self::from_raw(item, document))
                    .collect(),
            ),
            Raw::Map(entries) => Shape::Map(entries.into_iter().map(entry).collect()),
        };
        Self {
            shape,
            place: Place::at(document, raw.defined),
        }
    }
}

impl Entry {
    pub(crate) fn new(key: &str, node: Node) -> Self {
        Self {
            key: key.into(),
            place: node.place.clone(),
            node,
        }
    }
}

enum Raw {
    Scalar(Value),
    List(Vec<Spanned<Raw>>),
    Map(Vec<(Spanned<String>, Spanned<Raw>)>),
}

impl<'de> Deserialize<'de> for Raw {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyValue)
    }
}

struct AnyValue;

macro_rules! scalars {
    ($($method:ident($type:ty)),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Raw, E> {
            Ok(Raw::Scalar(value.into()))
        }
    )*};
}

impl<'de> Visitor<'de> for AnyValue {
    type Value = Raw;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text, a number, a list or a mapping")
    }

    scalars!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_unit<E>(self) -> Result<Raw, E> {
        Ok(Raw::Scalar(Value::Null))
    }

    fn visit_none<E>(self) -> Result<Raw, E> {
        Ok(Raw::Scalar(Value::Null))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Raw, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose())
            .collect::<Result<_, _>>()
            .map(Raw::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Raw, A::Error> {
        std::iter::from_fn(|| entries.next_entry().transpose())
            .collect::<Result<_, _>>()
            .map(Raw::Map)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn scalars_mean_what_a_scientist_means() {
        let node = parse(
            "p",
            Path::new(""),
            "a: 1e-5\nb: no\n001: 007\n1.10: true\nc:\n",
        )
        .unwrap();
        assert_eq!(
            node.to_json(),
            json!({"a": 1e-5, "b": "no", "001": "007", "1.10": true, "c": null})
        );
    }

    #[test]
    fn a_repeated_key_is_an_error_at_its_line() {
        let error = parse("p", Path::new(""), "a: 1\na: 2\n")
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("p:2:1") && error.contains("duplicate"),
            "{error}"
        );
    }
}
