//! The terms that the best circular regression selected.

use epicycle_data::Table;
use epicycle_op::{Columns, Result};
use epicycle_ops_common::columns::{distinct, rows_where};

/// Declares the columns that figures of the chosen terms need of the input `terms`.
pub(crate) fn needs_terms(columns: &mut Columns) {
    columns
        .needs("terms")
        .columns(["variable", "best", "selected"])
        .numbers(["period_s"]);
}

/// The selected terms of the best model, and the bands of all terms. The bands include those
/// without a selected term, so that a band's colour does not depend on the selection.
pub(crate) fn chosen_terms(all_terms: &Table) -> Result<(Table, Vec<String>)> {
    Ok((
        rows_where(&rows_where(all_terms, "best", "yes")?, "selected", "yes")?,
        distinct(all_terms, "variable")?,
    ))
}
