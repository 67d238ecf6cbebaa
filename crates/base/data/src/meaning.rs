//! What a column means, beyond its heading: its role, its unit and its labels.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

/// What a column is to a reader of the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Role {
    /// A name, a count or a measurement.
    Plain,
    /// A p-value, adjusted or not.
    PValue,
    /// The conclusion of the row's test. It is `yes` or `no`, or another word if the
    /// test decides nothing. Beside a verdict, a p-value is no conclusion of its own.
    Verdict,
    /// Why the row has its verdict.
    Reason,
    /// Any other `yes` or `no`, such as whether a predictor was selected.
    Flag,
}

/// What is known about a column of a table, or a variable of a series.
///
/// Nothing is known about the columns of a user's file, or of a value that
/// version 0.1 stored.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Meaning {
    /// Its role.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<Role>,
    /// Its unit, such as `s` or `µV²`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The labels that its name was joined from, outermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<Label>,
}

/// One index of one axis, such as the `channel` called `LA 1`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Label {
    /// The axis's name.
    pub axis: String,
    /// The tick's text.
    pub text: String,
}

/// What a value knows besides its content. It is stored after the content, and is no
/// part of the hash by which results are compared.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Notes {
    /// By the name of a table's column, or of a series' variable.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) meanings: BTreeMap<String, Meaning>,
    /// See [`crate::Table::omits`].
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) omitted: BTreeSet<String>,
}

static UNKNOWN: Meaning = Meaning {
    role: None,
    unit: None,
    labels: Vec::new(),
};

impl Meaning {
    /// A role, and nothing else.
    pub fn of(role: Role) -> Self {
        Self {
            role: Some(role),
            ..Self::default()
        }
    }

    /// Sets the unit, unless `unit` is empty.
    #[must_use]
    pub fn in_unit(self, unit: &str) -> Self {
        Self {
            unit: (!unit.is_empty()).then(|| unit.into()).or(self.unit),
            ..self
        }
    }

    /// Takes from `other` whatever this meaning leaves unknown.
    #[must_use]
    pub fn or(self, other: &Self) -> Self {
        Self {
            role: self.role.or(other.role),
            unit: self.unit.or_else(|| other.unit.clone()),
            labels: if self.labels.is_empty() {
                other.labels.clone()
            } else {
                self.labels
            },
        }
    }
}

impl Notes {
    pub(crate) fn meaning(&self, name: &str) -> &Meaning {
        self.meanings.get(name).unwrap_or(&UNKNOWN)
    }

    /// Adds to what is known of `name`. The new `meaning` wins where both say something.
    pub(crate) fn describe(&mut self, name: &str, meaning: Meaning) {
        let meaning = meaning.or(self.meaning(name));
        if meaning != UNKNOWN {
            self.meanings.insert(name.into(), meaning);
        }
    }
}
