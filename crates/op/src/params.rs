//! Parameters. One Rust type feeds validation, the cache key and the reference.

use std::fmt::Display;

use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

/// Declares a parameter type, each field with its documentation and default.
#[macro_export]
macro_rules! params {
    ($(#[$meta:meta])* $vis:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $type:ty = $default:expr,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        // With `crate`, the derives use whichever `serde` is in scope, so it can be a re-export.
        #[serde(crate = "serde", default, deny_unknown_fields)]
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
    /// Records a failure of the parameter `name` unless `holds` is true. `must` says what the
    /// parameter must be.
    pub fn that(&mut self, name: &str, holds: bool, must: impl Display) {
        if !holds {
            self.0.push((name.into(), must.to_string()));
        }
    }

    /// Each parameter that failed a check, and what it must be.
    pub fn failures(&self) -> &[(String, String)] {
        &self.0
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
        self.defaults().into_iter().map(describe).collect()
    }

    /// The `given` parameters with defaults filled in and spellings made uniform, and
    /// what [`Params::check`] finds wrong with them.
    pub fn fill(&self, given: &Value) -> serde_json::Result<(Value, Check)> {
        (self.fill)(given)
    }

    /// Every parameter with its default.
    pub fn defaults(&self) -> Map<String, Value> {
        match (self.defaults)() {
            Value::Object(defaults) => defaults,
            _ => Map::new(),
        }
    }
}
