//! Tables that are built, or read, a row at a time.

use epicycle_data::{Cells, Table};

/// A table of columns of text, then columns of numbers.
pub fn table<const T: usize, const N: usize>(
    text: [&str; T],
    numbers: [&str; N],
    rows: &[([String; T], [f64; N])],
) -> Table {
    let table = text
        .iter()
        .enumerate()
        .fold(Table::new(), |table, (i, name)| {
            table.with_text(name, rows.iter().map(|row| &row.0[i]))
        });
    numbers.iter().enumerate().fold(table, |table, (i, name)| {
        table.with_numbers(name, rows.iter().map(|row| row.1[i]))
    })
}

/// The columns of numbers that are measures: all but `time_s`.
pub fn measures(table: &Table) -> Vec<String> {
    let columns = table.columns().iter();
    columns
        .filter(|column| column.name != "time_s" && matches!(column.cells, Cells::Numbers(_)))
        .map(|column| column.name.clone())
        .collect()
}

/// The pairs in which neither value is missing.
pub fn complete(x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let pairs = x.iter().copied().zip(y.iter().copied());
    pairs
        .filter(|(x, y)| x.is_finite() && y.is_finite())
        .unzip()
}

/// The mean and SD of the values that are not missing; NaN where there are too few.
pub fn mean_sd(values: &[f64]) -> (f64, f64) {
    epicycle_stats::mean_sd(values).unwrap_or((f64::NAN, f64::NAN))
}
