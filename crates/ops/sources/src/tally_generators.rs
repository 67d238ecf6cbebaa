//! `tally-generators`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, groups};
use epicycle_ops_common::groups::heading_of;
use epicycle_ops_common::subjects::by_subject;

use crate::contacts::ZONES;

params! {
    pub(crate) struct TallyGenerators {
        /// The column of the participants that groups them.
        by: String = "outcome".into(),
    }
}

impl Params for TallyGenerators {}

impl Op for TallyGenerators {
    const NAME: &str = "tally-generators";
    const ABOUT: &str = "Counts the subjects whose generator lies in the onset zone or the resection, in all and by surgical outcome. A subject counts only where a generator was found and the zone is marked.";
    const INPUTS: &[Port] = &[
        Port::new("summary", TABLE, "From `generators`.").gathered(),
        Port::new("participants", TABLE, "From `participants`.").optional(),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "tally",
        TABLE,
        "For each `zone` and `group`: the `subjects`, and how many have their `generator_inside`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("tally")
            .text(["zone", "group"])
            .numbers(["subjects", "generator_inside"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let summaries = by_subject(&context.gather("summary")?);
        let subjects = summaries.text("subject")?;
        let mut sets = vec![("all".to_string(), subjects.clone())];
        let participants: Table = context.maybe("participants")?.unwrap_or_default();
        let column = match heading_of(&participants, &self.by) {
            Ok(column) => Some(column),
            Err(Fault::Skipped(_)) => None,
            Err(_) if participants.rows() == 0 => None,
            Err(fault) => return Err(fault),
        };
        if let Some(column) = column {
            let cells = groups(&participants, column)?;
            let owners = participants.text("subject")?;
            for group in distinct(&participants, column)?
                .into_iter()
                .filter(|group| !group.is_empty() && cells.contains(group))
            {
                let members = owners
                    .iter()
                    .zip(&cells)
                    .filter(|(_, cell)| **cell == group);
                let members = members.map(|(owner, _)| owner.clone()).collect();
                sets.push((group.to_lowercase(), members));
            }
        } else if participants.rows() > 0 {
            context.warn(format!("the participants have no column `{}`, so the subjects are not grouped; `by` names another", self.by));
        }
        let mut rows = Vec::new();
        for (zone, headings) in ZONES {
            let Ok(inside) = summaries.text(headings[0]) else {
                continue;
            };
            for (group, members) in &sets {
                let count = |word: &str| {
                    subjects
                        .iter()
                        .zip(&inside)
                        .filter(|(subject, cell)| members.contains(subject) && *cell == word)
                        .count() as f64
                };
                rows.push((zone, group, count("yes") + count("no"), count("yes")));
            }
        }
        if rows.is_empty() {
            return Err(Fault::Skipped(
                "no subject's channels mark an onset zone or a resection".into(),
            ));
        }
        context.put(
            "tally",
            Table::new()
                .with_text("zone", rows.iter().map(|row| row.0))
                .with_text("group", rows.iter().map(|row| row.1))
                .with_numbers("subjects", rows.iter().map(|row| row.2))
                .with_numbers("generator_inside", rows.iter().map(|row| row.3)),
        );
        Ok(())
    }
}
