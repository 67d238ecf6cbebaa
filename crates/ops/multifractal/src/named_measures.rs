//! Columns of measures that a parameter names.
//!
//! A chapter names features that a study may choose not to compute, and subjects differ in
//! their channels. So a table that lacks a known feature, such as `width` or `Pz width`, only skips
//! the task. Any other name that matches nothing is an error.

use epicycle_data::Table;
use epicycle_op::{Columns, Fault, Result, listed};
use epicycle_ops_common::labels::refuse_typos;

use crate::choices::is_feature;

/// Declares that the input `table` needs the measures that `param` names, unless they are
/// known features.
pub(crate) fn needs_measures<'a>(
    columns: &mut Columns,
    param: &'static str,
    names: impl IntoIterator<Item = &'a String>,
) {
    let others = names.into_iter().filter(|name| !ends_in_feature(name));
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
    let absent = names.into_iter().filter(|name| !table.has(name));
    let absent: Vec<String> = absent.cloned().collect();
    let headings: Vec<&str> = table.names().collect();
    refuse_typos("the table has no column", &absent, &headings)?;
    match absent.first() {
        Some(name) => Err(Fault::Skipped(format!(
            "the table has no column `{name}`, only {}",
            listed(table.names())
        ))),
        None => Ok(()),
    }
}

/// Whether `name` is a known feature, alone or after a channel.
fn ends_in_feature(name: &str) -> bool {
    name.rsplit(' ').next().is_some_and(is_feature)
}
