//! Which seizures belong to which family.

use epicycle_data::Table;
use epicycle_op::{Fault, Result};

/// The rows of each family, from labels that count from 0.
pub(crate) fn by_family(labels: &[usize]) -> Vec<Vec<usize>> {
    let mut families = vec![Vec::new(); labels.iter().max().map_or(0, |last| last + 1)];
    labels
        .iter()
        .enumerate()
        .for_each(|(row, &label)| families[label].push(row));
    families
}

/// Reads a column of whole numbers from 1 to `most` as indices from 0.
pub(crate) fn indices(table: &Table, column: &str, most: usize) -> Result<Vec<usize>> {
    let index = |&number: &f64| {
        let valid = number.fract() == 0.0 && (1.0..=most as f64).contains(&number);
        valid.then(|| number as usize - 1).ok_or_else(|| {
            Fault::new(
                format!("column `{column}` holds {number}"),
                format!("write whole numbers from 1 to {most}"),
            )
        })
    };
    table.numbers(column)?.iter().map(index).collect()
}
