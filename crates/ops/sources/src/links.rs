//! Matrices of flow as tables of links.

use std::collections::HashMap;

use epicycle_data::Table;
use epicycle_op::{Columns, Fault, Result};
use epicycle_ops_common::columns::{find_column, flags, heading};
use ndarray::{Array2, ArrayView2};

/// A table with more channels than this probably holds something other than links.
const MOST_CHANNELS: usize = 4096;

/// A table of links as a matrix for each seizure, in which those not kept are 0.
pub(crate) struct Matrices {
    pub(crate) channels: Vec<String>,
    pub(crate) seizures: Vec<(String, Array2<f64>)>,
}

/// Declares that the output `port` comes from [`matrix_table`].
pub(crate) fn gives_matrix(columns: &mut Columns, port: &str) {
    columns.gives(port).text(["from", "to"]).numbers(["value"]);
}

/// Declares the columns that [`Matrices::read`] needs of the input `port`.
pub(crate) fn needs_links(columns: &mut Columns, port: &str) {
    columns
        .needs(port)
        .columns(["from", "to"])
        .any_case()
        .numbers(["value"])
        .any_case();
}

/// A matrix as a table of `from`, `to` and `value`. Its rows are the receiving channels.
pub(crate) fn matrix_table(channels: &[String], matrix: ArrayView2<'_, f64>) -> Table {
    with_pairs(Table::new(), channels, 1).with_numbers("value", matrix.t().iter().copied())
}

/// Adds `from` and `to` for all pairs of channels, `repeats` times over.
pub(crate) fn with_pairs(table: Table, channels: &[String], repeats: usize) -> Table {
    let (count, rows) = (channels.len(), 0..repeats * channels.len().pow(2));
    table
        .with_text(
            "from",
            rows.clone().map(|row| &channels[row / count % count]),
        )
        .with_text("to", rows.map(|row| &channels[row % count]))
}

impl Matrices {
    /// Reads `from`, `to` and `value`, with `seizure` and `kept` if they are there. A link without a row is 0.
    pub(crate) fn read(table: &Table) -> Result<Self> {
        let heading = |name: &'static str| heading(table, &[name]);
        let (from, to) = (table.text(heading("from"))?, table.text(heading("to"))?);
        let values = table.numbers(heading("value"))?;
        let seizure = table
            .text(heading("seizure"))
            .unwrap_or_else(|_| vec!["1".into(); table.rows()]);
        let kept = match find_column(table, &["kept"]) {
            Some(column) => flags(table, column)?,
            None => vec![true; table.rows()],
        };
        let ((channels, channel_at), (seizures, seizure_at)) =
            (index(from.iter().chain(&to)), index(&seizure));
        if !(2..=MOST_CHANNELS).contains(&channels.len()) {
            return Err(Fault::new(
                format!("the links join {} channels", channels.len()),
                format!("flows need from 2 to {MOST_CHANNELS}"),
            ));
        }
        let mut matrices =
            vec![Array2::from_elem((channels.len(), channels.len()), f64::NAN); seizures.len()];
        for (row, &value) in values.iter().enumerate() {
            let entry = &mut matrices[seizure_at[&seizure[row]]]
                [[channel_at[&to[row]], channel_at[&from[row]]]];
            let fault = |what: &str, remedy| {
                Err(Fault::new(
                    format!(
                        "row {} of the links, from `{}` to `{}`, {what}",
                        row + 1,
                        from[row],
                        to[row]
                    ),
                    remedy,
                ))
            };
            if from[row].is_empty() || to[row].is_empty() {
                return fault("lacks a channel", "name both of its ends");
            } else if !(value.is_finite() && value >= 0.0) {
                return fault("has a missing or negative value", "a flow is at least 0");
            } else if !entry.is_nan() {
                return fault(
                    "repeats an earlier one",
                    "give each link one row for each `seizure`",
                );
            }
            *entry = if kept[row] { value } else { 0.0 };
        }
        // Of a number and NaN, `max` takes the number.
        let matrices = matrices
            .into_iter()
            .map(|matrix| matrix.mapv(|value| value.max(0.0)));
        Ok(Self {
            channels,
            seizures: seizures.into_iter().zip(matrices).collect(),
        })
    }

    /// The mean over seizures.
    pub(crate) fn mean(&self) -> Array2<f64> {
        let zeros = Array2::zeros((self.channels.len(), self.channels.len()));
        self.seizures
            .iter()
            .fold(zeros, |sum, (_, matrix)| sum + matrix)
            / self.seizures.len() as f64
    }
}

/// The different names in order of appearance, and the place of each.
fn index<'a>(
    names: impl IntoIterator<Item = &'a String>,
) -> (Vec<String>, HashMap<&'a String, usize>) {
    let (mut list, mut places) = (Vec::new(), HashMap::new());
    for name in names {
        places.entry(name).or_insert_with(|| {
            list.push(name.clone());
            list.len() - 1
        });
    }
    (list, places)
}
