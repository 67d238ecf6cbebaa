//! Parameters. One Rust type feeds validation, the cache key and the reference.

use std::fmt::Display;

use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::problem::{Problems, unknown};
use crate::yaml::{Entry, Place};

/// Declares a parameter type, each field with its documentation and default.
#[macro_export]
macro_rules! params {
    ($(#[$meta:meta])* $vis:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $type:ty = $default:expr,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(default, deny_unknown_fields)]
        $vis struct $name {
            $($(#[$field_meta])* $field_vis $field: $type,)*
        }

        #[allow(clippy::derivable_impls, reason = "only some parameter types have plain defaults")]
        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}

/// A type declared with [`params!`].
pub trait Params: Default + Serialize + DeserializeOwned + JsonSchema {
    /// Checks what the types cannot, before any work is done.
    fn check(&self, _check: &mut Check) {}
}

/// Collects what is wrong with some parameters.
#[derive(Default)]
pub struct Check(Vec<(String, String)>);

/// A [`Params`] with its type erased.
#[derive(Clone, Copy)]
pub struct ParamSpec {
    schema: fn() -> Value,
    defaults: fn() -> Value,
    fill: fn(&Value) -> serde_json::Result<(Value, Check)>,
}

/// One parameter, for the reference.
pub struct ParamDoc {
    /// Its name.
    pub name: String,
    /// What it means.
    pub about: String,
    /// Its default.
    pub default: Value,
    /// The words that it accepts, if it is a choice.
    pub choices: Vec<String>,
    /// Its JSON Schema.
    pub schema: Value,
}

impl Check {
    /// Requires of parameter `name` that it `must` be something.
    pub fn that(&mut self, name: &str, holds: bool, must: impl Display) {
        if !holds {
            self.0.push((name.into(), must.to_string()));
        }
    }

    /// Checks a parameter that holds parameters of its own.
    pub fn nested(&mut self, name: &str, check: impl FnOnce(&mut Self)) {
        let mut inner = Self::default();
        check(&mut inner);
        for (field, must) in inner.0 {
            self.that(name, false, format!("have its `{field}` {must}"));
        }
    }

    /// Requires that a number is above zero.
    pub fn positive(&mut self, name: &str, value: f64) {
        self.that(name, value > 0.0, "be above 0");
    }

    /// Requires that a number lies in a range.
    pub fn within<T: PartialOrd + Display>(
        &mut self,
        name: &str,
        value: T,
        range: std::ops::RangeInclusive<T>,
    ) {
        let must = format!("lie between {} and {}", range.start(), range.end());
        self.that(name, range.contains(&value), must);
    }
}

impl ParamSpec {
    /// Describes `P`.
    pub fn of<P: Params>() -> Self {
        Self {
            schema: || {
                let settings = schemars::generate::SchemaSettings::default()
                    .with(|s| s.inline_subschemas = true);
                settings.into_generator().into_root_schema_for::<P>().into()
            },
            defaults: || serde_json::to_value(P::default()).unwrap_or_default(),
            fill: |given| {
                let params = P::deserialize(given)?;
                let mut check = Check::default();
                params.check(&mut check);
                Ok((serde_json::to_value(params)?, check))
            },
        }
    }

    /// Every parameter, in the order declared.
    pub fn docs(&self) -> Vec<ParamDoc> {
        let schema = (self.schema)();
        let describe = |(name, default): (String, Value)| {
            let schema = schema["properties"][&name].clone();
            let about = schema["description"]
                .as_str()
                .unwrap_or_default()
                .replace('\n', " ");
            let words = schema["enum"].as_array().into_iter().flatten();
            let choices = words.filter_map(Value::as_str).map(String::from).collect();
            ParamDoc {
                name,
                about,
                default,
                choices,
                schema,
            }
        };
        self.default_map().into_iter().map(describe).collect()
    }

    /// The parameters that `owner` really receives: `given`, of which the last
    /// of a name counts, with defaults filled in and spellings made uniform.
    pub(crate) fn resolve(
        &self,
        given: &[Entry],
        owner: &str,
        place: &Place,
        problems: &mut Problems,
    ) -> Value {
        let defaults = std::cell::LazyCell::new(|| self.default_map());
        let mut accepted = Map::new();
        let mut refused = Vec::new();
        for entry in given {
            let name = &entry.key;
            if !defaults.contains_key(name) {
                problems.add(
                    &entry.place,
                    unknown(&format!("{owner} has no parameter"), name, defaults.keys()),
                );
                continue;
            }
            // One at a time, so that every mistake is found and each has its line.
            let value = entry.node.to_json();
            match (self.fill)(&Value::from_iter([(name.as_str(), value.clone())])) {
                Ok(_) => drop(accepted.insert(name.clone(), value)),
                Err(error) => {
                    refused.push(name);
                    problems.add(
                        &entry.node.place,
                        reword(name, &error.to_string(), &defaults[name]),
                    );
                }
            }
        }
        let Ok((filled, check)) = (self.fill)(&accepted.into()) else {
            return Value::Null;
        };
        for (name, must) in check.0.iter().filter(|(name, _)| !refused.contains(&name)) {
            let entry = given.iter().rev().find(|entry| entry.key == *name);
            let message = match &filled[name] {
                Value::Null => format!("{owner} needs `{name}`"),
                value => format!("`{name}` cannot be {value}"),
            };
            problems.add(
                entry.map_or(place, |entry| &entry.node.place),
                format!("{message}\nhint: it must {must}"),
            );
        }
        filled
    }

    fn default_map(&self) -> Map<String, Value> {
        match (self.defaults)() {
            Value::Object(defaults) => defaults,
            _ => Map::new(),
        }
    }
}

/// Puts serde's message into the user's words.
fn reword(name: &str, error: &str, default: &Value) -> String {
    let words = [
        ("invalid type: ", "found "),
        ("invalid value: ", "found "),
        ("unknown variant", "there is no choice"),
        ("unknown field", "there is no key"),
        ("missing field", "it lacks the key"),
        ("found floating point", "found the number"),
        ("found integer", "found the number"),
        ("found string", "found the text"),
        ("found sequence", "found a list"),
        ("found map", "found a mapping"),
        ("expected a sequence", "expected a list"),
        ("expected a string", "expected text (put it in quotes)"),
        ("expected a boolean", "expected `true` or `false`"),
        ("expected an array", "expected a list"),
        ("expected usize", "expected a whole number, not negative"),
        ("expected u8", "expected a whole number up to 255"),
        ("expected u32", "expected a whole number, not negative"),
        ("expected u64", "expected a whole number, not negative"),
        ("expected f64", "expected a number"),
    ];
    let error = words
        .iter()
        .fold(error.to_string(), |text, (from, to)| text.replace(from, to));
    if error.contains("\nhint: ") {
        format!("`{name}`: {error}")
    } else if default.is_null() {
        format!("`{name}`: {error}\nhint: correct it, or leave it out")
    } else {
        format!("`{name}`: {error}\nhint: write it like its default, {default}")
    }
}
