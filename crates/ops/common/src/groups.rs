//! Groups of subjects, from a table of participants.

use epicycle_data::{Cells, Table, column_hint};
use epicycle_op::{Context, Fault, Result, Values, listed};

use crate::columns::{distinct, find_column, rows_where};

/// The facts that the built-in chapters ask for. A lab need not have recorded all of them, so a
/// stage whose fact is lacking is skipped.
const OPTIONAL_FACTS: [&str; 7] = [
    "age",
    "group",
    "outcome",
    "pathology",
    "sex",
    "syndrome",
    "years_of_epilepsy",
];

/// The different non-empty cells of a column, in natural order.
pub fn levels(cells: &[String]) -> Vec<&String> {
    let mut levels: Vec<&String> = cells.iter().filter(|cell| !cell.is_empty()).collect();
    levels.sort_by(|a, b| epicycle_data::natural_order(a, b));
    levels.dedup();
    levels
}

/// Finds the column `name` in the table of participants. Returns its heading as written there,
/// and each participant's group.
pub fn groups_of<'a>(participants: &'a Table, name: &str) -> Result<(&'a str, Vec<String>)> {
    let heading = heading_of(participants, name)?;
    match participants.cells(heading)? {
        Cells::Text(cells) => Ok((heading, cells.clone())),
        Cells::Numbers(_) => Err(Fault::Skipped(format!(
            "`{heading}` is a quantity; if its numbers are classes, list it in the participants' `groups`"
        ))),
    }
}

/// The heading of the column `name` as the table of participants writes it. If there is no such
/// column, that is an error, unless the name is one of the optional facts.
pub fn heading_of<'a>(participants: &'a Table, name: &str) -> Result<&'a str> {
    find_column(participants, &[name]).ok_or_else(|| {
        let cause = format!("the participants have no column `{name}`");
        if OPTIONAL_FACTS.contains(&name) {
            Fault::Skipped(cause)
        } else {
            Fault::new(cause, column_hint(name, participants.names()))
        }
    })
}

/// The column that [`with_groups`] adds.
pub const GROUP: &str = "subject_group";

/// Adds the column [`GROUP`] to `table`, with the group of each row's subject. Also returns the
/// names of the groups, in natural order.
pub fn with_groups(
    table: Table,
    participants: &Table,
    column: &str,
) -> Result<(Table, Vec<String>)> {
    let (known, (_, groups)) = (
        participants.text("subject")?,
        groups_of(participants, column)?,
    );
    let group = |subject: &String| {
        let row = known.iter().position(|known| known == subject);
        row.map_or(String::new(), |row| groups[row].clone())
    };
    let own: Vec<String> = table.text("subject")?.iter().map(group).collect();
    let names = levels(&own).into_iter().cloned().collect();
    Ok((table.with_text(GROUP, own), names))
}

/// As [`with_groups`], for a test that needs exactly two groups. The participants come from the
/// input `participants`.
pub fn with_two_groups(
    context: &Context<'_>,
    table: Table,
    column: &str,
) -> Result<(Table, [String; 2])> {
    let (table, names) = with_groups(table, &context.get("participants")?, column)?;
    let names = <[String; 2]>::try_from(names).map_err(|names| {
        Fault::Skipped(format!(
            "it compares two groups, and `{column}` gives these subjects {}",
            if names.is_empty() {
                "none".into()
            } else {
                listed(names)
            }
        ))
    })?;
    let without = listed(distinct(&rows_where(&table, GROUP, "")?, "subject")?);
    if !without.is_empty() {
        context.warn(format!(
            "left out of the test, for lack of `{column}`: {without}"
        ));
    }
    Ok((table, names))
}
