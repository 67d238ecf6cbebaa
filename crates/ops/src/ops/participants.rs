//! `participants`: a table of clinical facts, matched to the study's subjects.

use epicycle_data::{Cells, Table};
use epicycle_engine::{Context, Fault, Op, Params, Port, Result, params};

use crate::columns::{distinct, find_column, first_repeat, groups, refuse_stray_text};
use crate::kinds::TABLE;
use crate::values::{Values, listed};

params! {
    pub(crate) struct Participants {
        /// Columns of numbers that stand for groups, such as an outcome class. One with only two values always does.
        groups: Vec<String> = Vec::new(),
    }
}

impl Params for Participants {}

impl Op for Participants {
    const NAME: &str = "participants";
    const ABOUT: &str = "Matches a table of participants to the subjects that were analysed. A leading `sub-` and letter case are ignored in their names. Columns of text are groups, whose letter case is ignored too, and columns of numbers are quantities.";
    const INPUTS: &[Port] = &[
        Port::new(
            "table",
            TABLE,
            "`subject`, `participant_id` or `id`, and any other columns.",
        ),
        Port::new(
            "subjects",
            TABLE,
            "Any result that each analysed subject has.",
        )
        .gathered(),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "`subject` and the other columns, with a row for each analysed subject.",
    )];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        let subjects: Vec<String> = context
            .gather::<Table>("subjects")?
            .into_iter()
            .map(|(subject, _)| subject)
            .collect();
        let key = find_column(
            &table,
            &["subject", "participant_id", "participant", "patient", "id"],
        )
        .unwrap_or("subject");
        let plain = |name: &String| name.to_lowercase().trim_start_matches("sub-").to_string();
        let ids: Vec<String> = table.text(key)?.iter().map(plain).collect();
        if let Some(row) = first_repeat(&ids) {
            return Err(Fault::new(
                format!(
                    "the participants have `{}` again in row {}",
                    table.cells(key)?.text(row),
                    row + 1
                ),
                "give each participant one row",
            ));
        }
        let rows: Vec<Option<usize>> = subjects
            .iter()
            .map(|subject| ids.iter().position(|id| *id == plain(subject)))
            .collect();
        let unlisted = listed(
            subjects
                .iter()
                .zip(&rows)
                .filter(|(_, row)| row.is_none())
                .map(|(subject, _)| subject),
        );
        if rows.iter().all(Option::is_none) {
            return Err(Fault::new(
                format!(
                    "the participants ({}) include none of the subjects ({unlisted})",
                    listed(table.text(key)?)
                ),
                "name them alike",
            ));
        } else if !unlisted.is_empty() {
            context.warn(format!("not among the participants: {unlisted}"));
        }

        let classes: Vec<&str> = self
            .groups
            .iter()
            .map(|name| find_column(&table, &[name]).unwrap_or(name))
            .collect();
        classes
            .iter()
            .try_for_each(|name| table.cells(name).map(drop))?;
        let mut matched = Table::new().with_text("subject", &subjects);
        for column in table.columns().iter().filter(|column| column.name != key) {
            let levels = distinct(&table, &column.name)?
                .iter()
                .filter(|level| !level.is_empty())
                .count();
            matched = match &column.cells {
                Cells::Numbers(values)
                    if levels > 2 && !classes.contains(&column.name.as_str()) =>
                {
                    matched.with_numbers(
                        &column.name,
                        rows.iter()
                            .map(|row| row.map_or(f64::NAN, |row| values[row])),
                    )
                }
                _ => {
                    if !classes.contains(&column.name.as_str()) {
                        refuse_stray_text(
                            &table,
                            &column.name,
                            "correct it or leave it empty, or list the column in `groups`",
                        )?;
                    }
                    let cells = groups(&table, &column.name)?;
                    matched.with_text(
                        &column.name,
                        rows.iter().map(|row| row.map_or("", |row| &cells[row])),
                    )
                }
            };
        }
        context.put("table", matched);
        Ok(())
    }
}

/// The groups of a column of text, in alphabetical order.
pub(crate) fn levels(cells: &[String]) -> Vec<&String> {
    let mut levels: Vec<&String> = cells.iter().filter(|cell| !cell.is_empty()).collect();
    levels.sort_by(|a, b| epicycle_engine::natural_order(a, b));
    levels.dedup();
    levels
}

/// The heading that `name` has among the participants, and each one's group in it.
pub(crate) fn groups_of<'a>(participants: &'a Table, name: &str) -> Result<(&'a str, Vec<String>)> {
    let heading = heading_of(participants, name)?;
    match participants.cells(heading)? {
        Cells::Text(cells) => Ok((heading, cells.clone())),
        Cells::Numbers(_) => Err(Fault::Skipped(format!(
            "`{heading}` is a quantity; if its numbers are classes, list it in the participants' `groups`"
        ))),
    }
}

pub(crate) fn heading_of<'a>(participants: &'a Table, name: &str) -> Result<&'a str> {
    find_column(participants, &[name])
        .ok_or_else(|| Fault::Skipped(format!("the participants have no column `{name}`")))
}
