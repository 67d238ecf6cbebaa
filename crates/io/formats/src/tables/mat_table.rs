//! A table whose columns are the variables of a MAT file.

use std::collections::BTreeMap;
use std::path::Path;

use epicycle_data::{Cells, Result, Table};

use crate::mat::Mat;

/// Reads a column from each address. A heading of several words, such as
/// `x y z`, takes a matrix with that many columns.
pub fn read_mat_table(path: &Path, columns: &BTreeMap<String, String>) -> Result<Table> {
    let mut mat = Mat::open(path)?;
    let mut table = Table::new();
    for (heading, address) in columns {
        let mut node = mat.find(address)?.node;
        // As MATLAB's `squeeze` does.
        while let Some(axis) = node
            .shape
            .iter()
            .position(|&len| len == 1)
            .filter(|_| node.shape.len() > 2)
        {
            node.shape.remove(axis);
        }
        let names: Vec<&str> = heading.split_whitespace().collect();
        let found: Vec<(&str, usize, Cells)> =
            if ["char", "cell"].contains(&node.class_name().as_str()) {
                let text = mat.strings(&node)?;
                vec![(heading, text.len(), Cells::Text(text))]
            } else {
                let values = mat.matrix(&node)?;
                if values.ncols() == names.len() {
                    let numbers = values
                        .columns()
                        .into_iter()
                        .map(|column| Cells::Numbers(column.to_vec()));
                    names
                        .into_iter()
                        .zip(numbers)
                        .map(|(name, cells)| (name, values.nrows(), cells))
                        .collect()
                } else if values.nrows() == 1 && names.len() == 1 {
                    vec![(
                        heading,
                        values.len(),
                        Cells::Numbers(values.into_iter().collect()),
                    )]
                } else {
                    let cause = format!("{} does not fit the heading `{heading}`", node.summary());
                    return Err(mat.fault(cause).hint(
                    "give a vector one word as its heading, and a matrix a word for each column",
                ));
                }
            };
        for (name, rows, cells) in found {
            if let Some(first) = table.columns().first().filter(|_| rows != table.rows()) {
                let cause = format!(
                    "`{address}` has {rows} rows, but the column `{}` has {}",
                    first.name,
                    table.rows()
                );
                return Err(mat
                    .fault(cause)
                    .hint("list variables of one length under `columns`"));
            }
            table = table.with(name, cells);
        }
    }
    mat.verify()?;
    Ok(table)
}
