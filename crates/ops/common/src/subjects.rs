//! Tables that hold the rows of several subjects.

use epicycle_data::Table;

/// Stacks the subjects' tables into one, with a column `subject`.
pub fn by_subject(tables: &[(String, Table)]) -> Table {
    Table::stack(
        "subject",
        tables
            .iter()
            .map(|(subject, table)| (subject.as_str(), table)),
    )
}
