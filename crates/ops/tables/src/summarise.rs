//! `summarise`: a row for each subject.

use epicycle_data::{Table, natural_order};
use epicycle_op::kinds::TABLE;
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params,
};
use epicycle_ops_common::columns::cells_at;
use epicycle_ops_common::subjects::by_subject;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

params! {
    pub(crate) struct Summarise {
        /// The columns, each as `{name: HEADING, from: INPUT.COLUMN}`.
        columns: Vec<Column> = Vec::new(),
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Column {
    name: String,
    from: String,
}

impl Column {
    /// The input, and the column of that input.
    fn source(&self) -> (&str, &str) {
        self.from.split_once('.').unwrap_or_default()
    }
}

impl Params for Summarise {
    fn check(&self, check: &mut Check) {
        let taken = |index: usize, name: &str| {
            ["subject", "note"].contains(&name)
                || self.columns[..index].iter().any(|other| other.name == name)
        };
        let sound = self
            .columns
            .iter()
            .enumerate()
            .all(|(index, column)| column.from.contains('.') && !taken(index, &column.name));
        check.that(
            "columns",
            sound && !self.columns.is_empty(),
            "list differently named columns, such as [{name: r2, from: fit.adjusted_r2}]",
        );
    }
}

impl Op for Summarise {
    const NAME: &str = "summarise";
    const ABOUT: &str = "Makes a table with a row for each subject, from one-row tables. A subject that has none of them keeps its row, with a note that says why.";
    const INPUTS: &[Port] = &[Port::new(
        Port::ANY,
        TABLE,
        "Any number of one-row tables, under names of your choice.",
    )
    .gathered()
    .optional()];
    const OUTPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "`subject` and the chosen columns.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns.gives("table").text(["subject"]);
        for column in &self.columns {
            let (input, source) = column.source();
            // Gathering adds `subject` to every input.
            let needed = Some(source).filter(|&source| source != "subject");
            columns.needs(input).columns(needed).named_by("columns");
            columns.gives("table").renamed(input, source, &column.name);
        }
        columns.gives("table").text(["note"]).sometimes();
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let mut found = Vec::new();
        let mut subjects: Vec<String> = context
            .absent()
            .iter()
            .map(|(subject, _)| subject.to_string())
            .collect();
        for column in &self.columns {
            let (input, source) = column.source();
            let tables = context.gather::<Table>(input)?;
            if let Some((subject, table)) = tables.iter().find(|(_, table)| table.rows() != 1) {
                return Err(Fault::new(
                    format!("`{input}` has {} rows for {subject}, not one", table.rows()),
                    "use the op `collect` for longer tables",
                ));
            }
            subjects.extend(tables.iter().map(|(subject, _)| subject.clone()));
            found.push((&column.name, source, by_subject(&tables)));
        }
        subjects.sort_by(|a, b| natural_order(a, b));
        subjects.dedup();

        let mut table = Table::new().with_text("subject", &subjects);
        let (empty, found): (Vec<_>, Vec<_>) = found
            .into_iter()
            .partition(|(_, _, stacked)| stacked.rows() == 0);
        for (name, source, stacked) in found {
            let owners = stacked.text("subject")?;
            let rows = subjects
                .iter()
                .map(|subject| owners.iter().position(|owner| owner == subject));
            table = table.with(name, cells_at(stacked.cells(source)?, rows));
        }
        if !empty.is_empty() {
            context.warn(format!(
                "no subject has the input for the column {}",
                listed(empty.iter().map(|(name, ..)| format!("`{name}`")))
            ));
        }
        if !context.absent().is_empty() {
            let why = |subject: &String| {
                context
                    .absent()
                    .iter()
                    .find(|(absent, _)| absent == subject)
                    .map_or("", |(_, why)| why)
            };
            table = table.with_text("note", subjects.iter().map(why));
        }
        context.put("table", table);
        Ok(())
    }
}
