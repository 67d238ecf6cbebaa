//! What the figures that relate each pair of columns share.

use std::collections::BTreeSet;

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Fault, Port, Problem, Result};
use ndarray::Array2;

use crate::choices::is_feature;

pub(crate) const PAIRS: Port = Port::new("pairs", TABLE, "From `correlate`.");

pub(crate) fn check_columns(check: &mut Check, columns: &[String]) {
    let sound = (2..=12).contains(&columns.len())
        && epicycle_ops_common::columns::first_repeat(columns).is_none();
    check.that("columns", sound, "list from 2 to 12 different columns");
}

/// The column `number` of the pairs as a symmetric matrix, and the rows that it comes from.
pub(crate) fn matrix(
    pairs: &Table,
    columns: &[String],
    number: &str,
) -> Result<(Array2<f64>, Table)> {
    let (x, y, values) = (pairs.text("x")?, pairs.text("y")?, pairs.numbers(number)?);
    let unpaired = || {
        columns
            .iter()
            .filter(|name| !x.contains(name) && !y.contains(name))
    };
    // A study may choose not to compute a known feature. Any other name is a mistake.
    if let Some(name) = unpaired().find(|name| !is_feature(name)) {
        let known: BTreeSet<&String> = x.iter().chain(&y).collect();
        return Err(Problem::unknown("no pair has", name, known).into());
    }
    if let Some(name) = unpaired().next() {
        return Err(Fault::Skipped(format!("no pair has `{name}`")));
    }
    let place = |name: &String| columns.iter().position(|column| column == name);
    let (mut matrix, mut rows) = (Array2::from_elem([columns.len(); 2], f64::NAN), Vec::new());
    for (row, &value) in values.iter().enumerate() {
        if let Some((a, b)) = place(&x[row]).zip(place(&y[row])) {
            (matrix[(a, b)], matrix[(b, a)]) = (value, value);
            rows.push(row);
        }
    }
    Ok((matrix, pairs.select(&rows)))
}
