//! The results of a test that is made once for each column, as by `mantel` and `mardia`.

use epicycle_data::Table;

/// The heading of a column of results, and the function that takes its value from a test.
type Statistic<T> = (&'static str, fn(&T) -> f64);

/// Adds a column to `table` for each statistic. The table has a row for each test, and a test
/// that could not be made has missing values.
pub(crate) fn with_statistics<T>(
    table: Table,
    tests: &[Option<T>],
    statistics: &[Statistic<T>],
) -> Table {
    statistics.iter().fold(table, |table, &(name, value)| {
        let values = tests
            .iter()
            .map(|test| test.as_ref().map_or(f64::NAN, value));
        table.with_numbers(name, values)
    })
}
