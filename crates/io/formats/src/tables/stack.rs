//! Joining tables that have different columns.

use epicycle_data::Table;

/// Tables one below another. A column that one lacks is missing in its rows.
pub(super) fn stacked(tables: &[Table]) -> Table {
    let stack = Table::stack("", tables.iter().map(|table| ("", table)));
    let columns = stack.columns().iter().skip(1);
    columns.fold(Table::new(), |table, column| {
        table.with(&column.name, column.cells.clone())
    })
}
