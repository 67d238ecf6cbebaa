//! Values for pairs of seizures: as matrices, and as a table with a row per pair.

use epicycle_data::{Array, Axis, SPREAD, Table};
use epicycle_op::{Fault, Result};
use epicycle_stats::condensed;
use ndarray::{Array2, Array3};

/// The columns of a table of pairs that hold the numbers of the two seizures.
pub const KEYS: [&str; 2] = ["a", "b"];
/// The column of a table of pairs that the predictors should explain.
pub const RESPONSE: &str = "dissimilarity";

/// Named square matrices of one size, as a value of the kind `matrices`.
pub fn matrices(all: Vec<(String, Array2<f64>)>) -> Array {
    let size = all.first().map_or(0, |(_, matrix)| matrix.nrows());
    let axes = vec![
        Axis::labels("matrix", all.iter().map(|(name, _)| name)),
        Axis::counted("a", size),
        Axis::counted("b", size),
    ];
    let mut array = Array::new(
        "value",
        axes,
        Array3::from_shape_fn((all.len(), size, size), |(m, a, b)| all[m].1[(a, b)]),
    );
    array.tags.push(SPREAD.into());
    array
}

/// The seizure numbers in a table of pairs. The table must list the upper triangle of the
/// matrix row by row.
pub fn seizures_of(pairs: &Table) -> Result<Vec<f64>> {
    let [a, b] = [pairs.numbers(KEYS[0])?, pairs.numbers(KEYS[1])?];
    let count = condensed::items(pairs.rows())?;
    let seizures: Vec<f64> = a
        .iter()
        .take(1)
        .chain(b.iter().take(count.saturating_sub(1)))
        .copied()
        .collect();
    match condensed::pairs(count)
        .enumerate()
        .find(|&(row, (i, j))| (a[row], b[row]) != (seizures[i], seizures[j]))
    {
        None => Ok(seizures),
        Some((row, _)) => Err(Fault::new(
            format!("row {} of the table of pairs is out of order", row + 1),
            "list every pair once, in the order (1, 2), (1, 3), …, (2, 3), …",
        )),
    }
}

/// The columns of a table of pairs that are neither keys nor the response.
pub fn predictors_of<'a>(pairs: &'a Table, response: &str) -> Vec<&'a str> {
    let names = pairs.columns().iter().map(|column| column.name.as_str());
    names
        .filter(|name| !KEYS.contains(name) && *name != response)
        .collect()
}

/// Columns of finite numbers, as observations × columns.
pub fn columns(table: &Table, names: &[impl AsRef<str>]) -> Result<Array2<f64>> {
    let mut matrix = Array2::zeros((table.rows(), names.len()));
    for (name, mut column) in names.iter().map(AsRef::as_ref).zip(matrix.columns_mut()) {
        let values = table.numbers(name)?;
        if let Some(row) = values.iter().position(|value| !value.is_finite()) {
            return Err(Fault::new(
                format!("column `{name}` has no number in row {}", row + 1),
                "fill it in, or remove the row or the column",
            ));
        }
        column.assign(&ndarray::aview1(values));
    }
    Ok(matrix)
}
