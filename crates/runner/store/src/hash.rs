//! Hashes, and the unambiguous encoding that keys are hashed from.

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A BLAKE3 hash, written in hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(try_from = "String")]
pub struct Hash(pub(crate) [u8; 32]);

/// Builds a hash from typed, length-prefixed parts, so that two different
/// sequences of parts never share an encoding.
#[derive(Clone)]
pub struct Key(Vec<u8>);

impl Hash {
    /// The hash of `bytes`.
    pub fn of(bytes: &[u8]) -> Self {
        Self(blake3::hash(bytes).into())
    }

    /// The hash of all that `reader` gives, which is read a little at a time.
    pub fn of_reader(reader: impl std::io::Read) -> std::io::Result<Self> {
        Ok(Self(
            blake3::Hasher::new()
                .update_reader(reader)?
                .finalize()
                .into(),
        ))
    }

    /// A hash that no other call gives, on any thread or machine. It suits temporary names.
    pub fn unique() -> Self {
        // Every `RandomState` has different keys, which start from the system's randomness.
        let random = RandomState::new().hash_one(std::process::id());
        Key::new("unique")
            .number(random)
            .text(&format!("{:?}", SystemTime::now()))
            .finish()
    }

    /// The first eight digits, for messages.
    pub fn short(self) -> String {
        self.to_string()[..8].into()
    }

    /// Every hash that is written out in `text`. This is how the store learns
    /// what a record needs, without knowing its format.
    pub(crate) fn all_in(text: &[u8]) -> impl Iterator<Item = Self> {
        let words = text.split(|byte| !byte.is_ascii_hexdigit());
        words.filter_map(|word| Some(Self(blake3::Hash::from_hex(word).ok()?.into())))
    }
}

impl Key {
    /// Starts a key for one `purpose`.
    pub fn new(purpose: &str) -> Self {
        Self(Vec::with_capacity(512)).text(purpose)
    }

    /// Adds text.
    #[must_use]
    pub fn text(self, text: &str) -> Self {
        self.part(b's', text.as_bytes())
    }

    /// Adds a whole number.
    #[must_use]
    pub fn number(self, number: u64) -> Self {
        self.part(b'u', &number.to_le_bytes())
    }

    /// Adds another hash.
    #[must_use]
    pub fn hash(self, hash: Hash) -> Self {
        self.part(b'h', &hash.0)
    }

    /// Adds a JSON value. The order of an object's keys does not count.
    #[must_use]
    pub fn json(self, value: &Value) -> Self {
        match value {
            Value::Null => self.part(b'0', &[]),
            Value::Bool(flag) => self.part(b'b', &[u8::from(*flag)]),
            Value::Number(number) => self.part(b'n', number.to_string().as_bytes()),
            Value::String(text) => self.text(text),
            Value::Array(items) => items
                .iter()
                .fold(self.part(b'[', &[]).number(items.len() as u64), Self::json),
            Value::Object(fields) => {
                let mut fields: Vec<_> = fields.iter().collect();
                fields.sort_by_key(|(name, _)| *name);
                let start = self.part(b'{', &[]).number(fields.len() as u64);
                fields
                    .into_iter()
                    .fold(start, |key, (name, value)| key.text(name).json(value))
            }
        }
    }

    /// The hash of all parts so far.
    pub fn finish(&self) -> Hash {
        Hash::of(&self.0)
    }

    fn part(mut self, tag: u8, bytes: &[u8]) -> Self {
        self.0.push(tag);
        self.0.extend((bytes.len() as u64).to_le_bytes());
        self.0.extend(bytes);
        self
    }
}

impl fmt::Display for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        blake3::Hash::from(self.0).fmt(f)
    }
}

impl Serialize for Hash {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&blake3::Hash::from(self.0).to_hex())
    }
}

impl From<Hash> for String {
    fn from(hash: Hash) -> Self {
        blake3::Hash::from(hash.0).to_hex().as_str().into()
    }
}

impl TryFrom<String> for Hash {
    type Error = String;

    fn try_from(hex: String) -> Result<Self, String> {
        blake3::Hash::from_hex(hex)
            .map(|hash| Self(hash.into()))
            .map_err(|error| error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn key(value: &Value) -> Hash {
        Key::new("test").json(value).finish()
    }

    #[test]
    fn values_that_concatenate_alike_have_different_keys() {
        let values = json!([["ab", "c"], ["a", "bc"], [["a"], "bc"], [["a", "bc"]], {"a": "bc"}, 1, "1", true, null, [], {}, ""]);
        let values = values.as_array().unwrap();
        let keys: std::collections::HashSet<_> = values.iter().map(key).collect();
        assert_eq!(keys.len(), values.len());
    }

    #[test]
    fn key_order_does_not_count() {
        assert_eq!(key(&json!({"a": 1, "b": 2})), key(&json!({"b": 2, "a": 1})));
    }
}
