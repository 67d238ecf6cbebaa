//! Tables: named columns of numbers or text.

use serde::{Deserialize, Serialize};

use crate::meaning::{Meaning, Notes};
use crate::{Error, Result, column_hint};

/// Columns of equal length.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    columns: Vec<Column>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    raw: bool,
    #[serde(skip)]
    pub(crate) notes: Notes,
}

/// A named column. Its role and unit are in [`Table::meaning`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// The heading.
    pub name: String,
    /// The values.
    pub cells: Cells,
}

/// The values of a column. A missing one is NaN, or empty text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cells {
    /// Numbers.
    Numbers(#[serde(with = "crate::codec::exact")] Vec<f64>),
    /// Text.
    Text(Vec<String>),
}

impl Table {
    /// A table with no columns.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column of numbers, as long as the others.
    #[must_use]
    pub fn with_numbers(self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(name, Cells::Numbers(values.into_iter().collect()))
    }

    /// Adds a column of text, as long as the others.
    #[must_use]
    pub fn with_text<S: ToString>(self, name: &str, values: impl IntoIterator<Item = S>) -> Self {
        self.with(
            name,
            Cells::Text(values.into_iter().map(|v| v.to_string()).collect()),
        )
    }

    /// Adds a column, as long as the others.
    #[must_use]
    pub fn with(mut self, name: &str, cells: Cells) -> Self {
        assert!(
            self.columns.is_empty() || cells.len() == self.rows(),
            "column {name} has another length"
        );
        self.columns.push(Column {
            name: name.into(),
            cells,
        });
        self
    }

    /// Adds the `column` of `other` under `name`, with its meaning.
    pub fn with_copy(self, name: &str, other: &Self, column: &str) -> Result<Self> {
        Ok(self
            .with(name, other.cells(column)?.clone())
            .with_meaning(name, other.meaning(column).clone()))
    }

    /// Adds to what is known of the column `name`.
    #[must_use]
    pub fn with_meaning(mut self, name: &str, meaning: Meaning) -> Self {
        self.notes.describe(name, meaning);
        self
    }

    /// The role, unit and labels of the column `name`, as far as they are known.
    pub fn meaning(&self, name: &str) -> &Meaning {
        self.notes.meaning(name)
    }

    /// Notes that the table [omits](Self::omits) the column `name`.
    #[must_use]
    pub fn omitting(mut self, name: &str) -> Self {
        self.notes.omitted.insert(name.into());
        self
    }

    /// Whether the table lacks a column that its op gives for other data, such as `stage`
    /// for a subject without a hypnogram. Such a name is no misspelling.
    pub fn omits(&self, name: &str) -> bool {
        self.omitted().any(|omitted| omitted == name)
    }

    /// The columns that it [omits](Self::omits).
    pub fn omitted(&self) -> impl Iterator<Item = &str> {
        let names = self.notes.omitted.iter().map(String::as_str);
        names.filter(|name| !self.has(name))
    }

    /// Marks the table as one of [raw](crate::RAW) samples.
    #[must_use]
    pub fn raw(self) -> Self {
        Self { raw: true, ..self }
    }

    /// Whether the table holds [raw](crate::RAW) samples.
    pub fn is_raw(&self) -> bool {
        self.raw
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    /// All columns, left to right.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The headings, left to right.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// Whether there is a column called `name`.
    pub fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// The column called `name`, if there is one.
    pub fn find(&self, name: &str) -> Option<&Cells> {
        let found = self.columns.iter().find(|column| column.name == name);
        found.map(|column| &column.cells)
    }

    /// The column called `name`. The error suggests the nearest heading.
    pub fn cells(&self, name: &str) -> Result<&Cells> {
        self.find(name).ok_or_else(|| {
            Error::new(format!("the table has no column `{name}`"))
                .hint(column_hint(name, self.names()))
        })
    }

    /// The rows whose `column` reads `label`. If there is none, the error suggests the
    /// nearest cell.
    pub fn rows_labelled(&self, column: &str, label: &str) -> Result<Vec<usize>> {
        let cells = self.text(column)?;
        let rows: Vec<usize> = (0..cells.len())
            .filter(|&row| cells[row] == label)
            .collect();
        if rows.is_empty() {
            let mut seen = std::collections::HashSet::new();
            let known = cells.iter().filter(|c| !c.is_empty() && seen.insert(*c));
            let lead = format!("the column `{column}` has no");
            return Err(Error::unknown(&lead, label, known));
        }
        Ok(rows)
    }

    /// The column of numbers called `name`.
    pub fn numbers(&self, name: &str) -> Result<&[f64]> {
        match self.cells(name)? {
            Cells::Numbers(values) => Ok(values),
            Cells::Text(values) if values.is_empty() => Ok(&[]),
            Cells::Text(values) => {
                let row = values
                    .iter()
                    .position(|v| !v.is_empty() && v.parse::<f64>().is_err())
                    .unwrap_or(0);
                Err(Error::new(format!(
                    "column `{name}` holds text, such as `{}` in row {}",
                    values[row],
                    row + 1
                ))
                .hint("it must hold numbers only"))
            }
        }
    }

    /// The column called `name`, with any numbers written out.
    pub fn text(&self, name: &str) -> Result<Vec<String>> {
        let cells = self.cells(name)?;
        Ok((0..cells.len()).map(|row| cells.text(row)).collect())
    }

    /// The given rows, in the given order.
    #[must_use]
    pub fn select(&self, rows: &[usize]) -> Self {
        let empty = Self {
            raw: self.raw,
            notes: self.notes.clone(),
            ..Self::new()
        };
        self.columns.iter().fold(empty, |table, column| {
            let cells = match &column.cells {
                Cells::Numbers(v) => Cells::Numbers(rows.iter().map(|&r| v[r]).collect()),
                Cells::Text(v) => Cells::Text(rows.iter().map(|&r| v[r].clone()).collect()),
            };
            table.with(&column.name, cells)
        })
    }

    /// Tables one below another, after a column `key` that says which each
    /// row came from. A column that a table lacks is missing in its rows.
    pub fn stack<'a>(key: &str, parts: impl IntoIterator<Item = (&'a str, &'a Table)>) -> Self {
        let parts: Vec<_> = parts.into_iter().collect();
        let keys = parts
            .iter()
            .flat_map(|(name, table)| std::iter::repeat_n(name, table.rows()));
        let raw = parts.iter().any(|(_, table)| table.raw);
        let mut stacked = Self { raw, ..Self::new() }.with_text(key, keys);
        // The first table that says something about a column decides.
        for (_, table) in parts.iter().rev() {
            for (name, meaning) in table.notes.meanings.iter().filter(|(name, _)| *name != key) {
                stacked.notes.describe(name, meaning.clone());
            }
            let omitted = table.notes.omitted.iter().cloned();
            stacked.notes.omitted.extend(omitted);
        }
        for column in parts.iter().flat_map(|(_, table)| &table.columns) {
            let name = &column.name;
            if stacked.has(name) {
                continue;
            }
            let found = || {
                parts
                    .iter()
                    .map(|(_, table)| (table.rows(), table.find(name)))
            };
            stacked =
                if found().any(|(rows, cells)| rows > 0 && matches!(cells, Some(Cells::Text(_)))) {
                    let text = found().flat_map(|(rows, cells)| {
                        (0..rows).map(move |row| cells.map(|c| c.text(row)).unwrap_or_default())
                    });
                    stacked.with_text(name, text)
                } else {
                    let numbers = found().flat_map(|(rows, cells)| match cells {
                        Some(Cells::Numbers(values)) => values.clone(),
                        _ => vec![f64::NAN; rows],
                    });
                    stacked.with_numbers(name, numbers)
                };
        }
        stacked
    }
}

impl Cells {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Text(values) => values.len(),
        }
    }

    /// One cell as text.
    pub fn text(&self, row: usize) -> String {
        match self {
            Self::Numbers(values) => number_text(values[row]),
            Self::Text(values) => values[row].clone(),
        }
    }
}

/// The shortest text that reads back as exactly `value`; empty for NaN.
pub fn number_text(value: f64) -> String {
    if value.is_nan() {
        String::new()
    } else if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stacking_keeps_every_column_and_marks_the_missing() {
        let a = Table::new().with_numbers("x", [1.0, 2.0]);
        let b = Table::new()
            .with_text("note", ["late"])
            .with_numbers("x", [3.0]);
        let both = Table::stack("subject", [("A", &a), ("B", &b)]);
        assert_eq!(both.text("subject").unwrap(), ["A", "A", "B"]);
        assert_eq!(both.numbers("x").unwrap(), [1.0, 2.0, 3.0]);
        assert_eq!(both.text("note").unwrap(), ["", "", "late"]);
    }

    #[test]
    fn a_role_survives_selecting_stacking_and_copying() {
        let p = Meaning::of(crate::Role::PValue);
        let plain = Table::new().with_numbers("chance", [0.1, 0.2]);
        let known = plain.clone().with_meaning("chance", p.clone()).select(&[1]);
        let both = Table::stack("subject", [("A", &plain), ("B", &known)]);
        let copy = Table::new().with_copy("luck", &both, "chance").unwrap();
        assert_eq!(copy.meaning("luck"), &p);
    }

    #[test]
    fn a_name_that_matches_nothing_gets_the_nearest() {
        let table = Table::new().with_text("stage", ["wake", "REM", "wake"]);
        let hint = |error: Error| error.hint.unwrap();
        assert_eq!(
            hint(table.cells("stag").unwrap_err()),
            "did you mean `stage`?"
        );
        assert_eq!(hint(table.cells("x").unwrap_err()), "its columns are stage");
        assert_eq!(table.rows_labelled("stage", "wake").unwrap(), [0, 2]);
        let label = |label| hint(table.rows_labelled("stage", label).unwrap_err());
        assert_eq!(label("woke"), "did you mean `wake`?");
        assert_eq!(label("N3"), "choose from wake, REM");
    }

    #[test]
    fn numbers_read_back_exactly() {
        for value in [0.0, 0.1 + 0.2, -1e-300, 3e20, 30.0] {
            assert_eq!(number_text(value).parse::<f64>().unwrap(), value);
        }
    }
}
