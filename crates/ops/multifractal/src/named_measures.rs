//! Columns of measures that a parameter names.
//!
//! A chapter names features that a study may choose not to compute, so a table that lacks a
//! known feature only skips the task. Any other name that matches nothing is an error.

use epicycle_data::Table;
use epicycle_op::{Columns, Fault, Result, listed};

use crate::choices::is_feature;

/// Declares that the input `table` needs the measures that `param` names, unless they are
/// known features.
pub(crate) fn needs_measures<'a>(
    columns: &mut Columns,
    param: &'static str,
    names: impl IntoIterator<Item = &'a String>,
) {
    let others = names.into_iter().filter(|name| !is_feature(name));
    columns
        .needs("table")
        .numbers(others)
        .named_by(param)
        .unless_omitted();
}

/// Skips the task if the table lacks any of these columns. The op must have declared them, as
/// with [`needs_measures`], so that a misspelt name has been refused already.
pub(crate) fn skip_if_absent<'a>(
    table: &Table,
    names: impl IntoIterator<Item = &'a String>,
) -> Result<()> {
    match names.into_iter().find(|name| !table.has(name)) {
        Some(name) => Err(Fault::Skipped(format!(
            "the table has no column `{name}`, only {}",
            listed(table.names())
        ))),
        None => Ok(()),
    }
}
