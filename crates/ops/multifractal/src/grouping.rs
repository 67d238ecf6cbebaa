//! Groups of rows that share a value.

use epicycle_data::Table;
use epicycle_op::Result;
use epicycle_ops_common::columns::{distinct, rows_where};

use crate::sleep::DEPTHS;

/// The rows of each group: sleep stages by depth, and others in order of appearance.
pub(crate) fn grouped(table: &Table, by: &str) -> Result<Vec<(String, Table)>> {
    let mut names = distinct(table, by)?;
    names.retain(|name| !name.is_empty());
    names.sort_by_key(|name| DEPTHS.iter().position(|known| known.0 == name));
    let rows = |name: String| rows_where(table, by, &name).map(|rows| (name, rows));
    names.into_iter().map(rows).collect()
}
