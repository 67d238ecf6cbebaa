//! `participants`: a table of clinical facts, matched to the study's subjects.

use epicycle_data::{Cells, Table};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params};
use epicycle_ops_common::columns::{
    cells_at, distinct, groups, heading, refuse_repeats, refuse_stray_text,
};

/// The accepted headings of the column of subjects.
const SUBJECT: [&str; 5] = ["subject", "participant_id", "participant", "patient", "id"];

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

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("table")
            .one_of(SUBJECT)
            .columns(&self.groups)
            .any_case()
            .named_by("groups");
        columns.gives("table").text(["subject"]).open();
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        let subjects: Vec<String> = context
            .gather::<Table>("subjects")?
            .into_iter()
            .map(|(subject, _)| subject)
            .collect();
        let key = heading(&table, &SUBJECT);
        let plain = |name: &String| name.to_lowercase().trim_start_matches("sub-").to_string();
        let ids: Vec<String> = table.text(key)?.iter().map(plain).collect();
        refuse_repeats(&ids, "participant")?;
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
            .map(|name| heading(&table, &[name]))
            .collect();
        let mut matched = Table::new().with_text("subject", &subjects);
        for column in table.columns().iter().filter(|column| column.name != key) {
            let levels = distinct(&table, &column.name)?
                .iter()
                .filter(|level| !level.is_empty())
                .count();
            let is_class = classes.contains(&column.name.as_str());
            let cells = if matches!(column.cells, Cells::Numbers(_)) && levels > 2 && !is_class {
                &column.cells
            } else {
                if !is_class {
                    let remedy = "correct it or leave it empty, or list the column in `groups`";
                    refuse_stray_text(&table, &column.name, remedy)?;
                }
                &Cells::Text(groups(&table, &column.name)?)
            };
            matched = matched.with(&column.name, cells_at(cells, rows.iter().copied()));
        }
        context.put("table", matched);
        Ok(())
    }
}
