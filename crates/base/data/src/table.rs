//! Tables: named columns of numbers or text.

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// Columns of equal length.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    columns: Vec<Column>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    raw: bool,
}

/// A named column. A unit goes in the name, as in `onset_s`.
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

    /// Marks it as one of [raw](crate::RAW) samples.
    #[must_use]
    pub fn raw(self) -> Self {
        Self { raw: true, ..self }
    }

    /// Whether it is so marked.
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

    /// The column called `name`.
    pub fn cells(&self, name: &str) -> Result<&Cells> {
        let found = self.columns.iter().find(|column| column.name == name);
        found.map(|column| &column.cells).ok_or_else(|| {
            let names: Vec<&str> = self.columns.iter().map(|c| c.name.as_str()).collect();
            Error::new(format!("the table has no column `{name}`"))
                .hint(format!("its columns are {}", names.join(", ")))
        })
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
        for column in parts.iter().flat_map(|(_, table)| &table.columns) {
            let name = &column.name;
            if stacked.cells(name).is_ok() {
                continue;
            }
            let found = || {
                parts
                    .iter()
                    .map(|(_, table)| (table.rows(), table.cells(name).ok()))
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
    fn numbers_read_back_exactly() {
        for value in [0.0, 0.1 + 0.2, -1e-300, 3e20, 30.0] {
            assert_eq!(number_text(value).parse::<f64>().unwrap(), value);
        }
    }
}
