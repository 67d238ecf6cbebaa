//! Finding columns and rows in tables, and checking their cells.

use epicycle_data::{Cells, Table, same_heading};
use epicycle_op::{Fault, Result};

/// The rows whose `column` reads `value`.
pub fn rows_where(table: &Table, column: &str, value: &str) -> Result<Table> {
    let cells = table.text(column)?;
    Ok(table.select(
        &(0..cells.len())
            .filter(|&row| cells[row] == value)
            .collect::<Vec<_>>(),
    ))
}

/// The different cells of a column, in order of appearance.
pub fn distinct(table: &Table, column: &str) -> Result<Vec<String>> {
    let mut seen = std::collections::HashSet::new();
    Ok(table
        .text(column)?
        .into_iter()
        .filter(|cell| seen.insert(cell.clone()))
        .collect())
}

/// The first number of a column; NaN if it has no rows.
pub fn first(table: &Table, column: &str) -> Result<f64> {
    Ok(table.numbers(column)?.first().copied().unwrap_or(f64::NAN))
}

/// The heading of the first of `names` that a user's table has: as it is written, or
/// else in any letter case and with spaces for underscores.
pub fn find_column<'a>(table: &'a Table, names: &[&str]) -> Option<&'a str> {
    let headings = || table.names();
    names.iter().find_map(|name| {
        let exact = headings().find(|heading| heading == name);
        exact.or_else(|| headings().find(|heading| same_heading(heading, name)))
    })
}

/// As [`find_column`], for a required column. If the table lacks the column, this returns the
/// first of `names`, so that reading the column fails with a list of the table's columns.
pub fn heading<'a>(table: &'a Table, names: &[&'a str]) -> &'a str {
    find_column(table, names).unwrap_or(names[0])
}

/// Reads a column of yes and no in any usual spelling, such as `1`, `true` or `x`. An empty
/// cell means no.
pub fn flags(table: &Table, column: &str) -> Result<Vec<bool>> {
    let flag = |(row, cell): (usize, &String)| match cell.to_lowercase().as_str() {
        "1" | "yes" | "y" | "true" | "x" => Ok(true),
        "0" | "no" | "n" | "false" | "" => Ok(false),
        _ => Err(Fault::new(
            format!("column `{column}` has `{cell}` in row {}", row + 1),
            "write yes or no, or 1 or 0",
        )),
    };
    table.text(column)?.iter().enumerate().map(flag).collect()
}

/// The rows of each band and cycle, in order of appearance.
pub fn by_band_and_cycle(table: &Table) -> Result<Vec<(String, String, Table)>> {
    let mut groups = Vec::new();
    for band in distinct(table, "band")? {
        let rows = rows_where(table, "band", &band)?;
        for cycle in distinct(&rows, "cycle")? {
            groups.push((
                band.clone(),
                cycle.clone(),
                rows_where(&rows, "cycle", &cycle)?,
            ));
        }
    }
    Ok(groups)
}

/// The values that are not missing.
pub fn present<'a>(values: impl IntoIterator<Item = &'a f64>) -> Vec<f64> {
    values
        .into_iter()
        .copied()
        .filter(|value| value.is_finite())
        .collect()
}

/// A table of only the named columns, in the order of `names`.
pub fn only_columns(table: &Table, names: &[&str]) -> Result<Table> {
    names.iter().try_fold(Table::new(), |chosen, name| {
        Ok(chosen.with_copy(name, table, name)?)
    })
}

/// The table with `cells` as its last column, headed `names[0]`. An existing column with one of
/// these `names` is removed.
pub fn replacing(table: &Table, names: &[&str], cells: Cells) -> Table {
    let old = find_column(table, names);
    let columns = table.columns().iter();
    columns
        .filter(|column| Some(column.name.as_str()) != old)
        .fold(Table::new(), |kept, column| {
            kept.with(&column.name, column.cells.clone())
                .with_meaning(&column.name, table.meaning(&column.name).clone())
        })
        .with(names[0], cells)
}

/// The cells at the indices `rows`, with a missing cell for each `None`.
pub fn cells_at(cells: &Cells, rows: impl Iterator<Item = Option<usize>>) -> Cells {
    match cells {
        Cells::Numbers(values) => Cells::Numbers(
            rows.map(|row| row.map_or(f64::NAN, |row| values[row]))
                .collect(),
        ),
        Cells::Text(values) => Cells::Text(
            rows.map(|row| row.map_or(String::new(), |row| values[row].clone()))
                .collect(),
        ),
    }
}

/// Skips a subject that has too few seizures.
pub fn require_seizures(usable: usize, needed: usize) -> Result<()> {
    if usable < needed {
        return Err(Fault::Skipped(format!(
            "it has {usable} usable seizures, and {needed} are needed"
        )));
    }
    Ok(())
}

/// The cells of a column of group names. Names that differ only in letter case, such as `Good`
/// and `good`, all get the spelling that appears first.
pub fn groups(table: &Table, column: &str) -> Result<Vec<String>> {
    let mut spellings = std::collections::HashMap::new();
    Ok(table
        .text(column)?
        .into_iter()
        .map(|cell| spellings.entry(cell.to_lowercase()).or_insert(cell).clone())
        .collect())
}

/// Refuses a column that is mostly numbers but has some text. Such a column would otherwise be
/// read as group names, with a group for each value.
pub fn refuse_stray_text(table: &Table, column: &str, remedy: &str) -> Result<()> {
    let cells = table.text(column)?;
    let (numbers, others): (Vec<usize>, Vec<usize>) = (0..cells.len())
        .filter(|&row| !cells[row].is_empty())
        .partition(|&row| cells[row].parse::<f64>().is_ok());
    match others.first() {
        Some(&row) if numbers.len() > others.len() => Err(Fault::new(
            format!(
                "column `{column}` is mostly numbers, but has `{}` in row {}",
                cells[row],
                row + 1
            ),
            remedy,
        )),
        _ => Ok(()),
    }
}

/// The first row whose name an earlier row has.
pub fn first_repeat(names: &[String]) -> Option<usize> {
    (0..names.len()).find(|&row| names[..row].contains(&names[row]))
}

/// Requires a table to have one row for each `thing`, such as a channel.
pub fn refuse_repeats(names: &[String], thing: &str) -> Result<()> {
    match first_repeat(names) {
        Some(row) => Err(Fault::new(
            format!(
                "the table of {thing}s has `{}` again in row {}",
                names[row],
                row + 1
            ),
            format!("give each {thing} one row"),
        )),
        None => Ok(()),
    }
}
