//! `describe-families`: families against subjects.

use std::collections::BTreeSet;

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::distinct;
use epicycle_stats::median;

use crate::families::membership::{by_family, indices};

params! {
    pub(crate) struct DescribeFamilies {}
}

impl Params for DescribeFamilies {}

impl Op for DescribeFamilies {
    const NAME: &str = "describe-families";
    const ABOUT: &str =
        "Counts the seizures and subjects in each family, and the families of each subject.";
    const INPUTS: &[Port] = &[Port::new("members", TABLE, "From `cluster-seizures`.")];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "families",
            TABLE,
            "`family`, `seizures`, `subjects`, `median_duration_s`.",
        ),
        Port::new("subjects", TABLE, "`subject`, `seizures`, `families`."),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("members")
            .columns(["subject"])
            .numbers(["family", "duration_s"]);
        columns
            .gives("families")
            .numbers(["family", "seizures", "subjects"])
            .numbers(["median_duration_s"])
            .unit("s");
        columns
            .gives("subjects")
            .text(["subject"])
            .numbers(["seizures", "families"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let members: Table = context.get("members")?;
        let labels = indices(&members, "family", members.rows())?;
        let (families, owners, durations_s) = (
            by_family(&labels),
            members.text("subject")?,
            members.numbers("duration_s")?,
        );
        let subjects_in = |rows: &Vec<usize>| {
            rows.iter()
                .map(|&row| &owners[row])
                .collect::<BTreeSet<_>>()
                .len() as f64
        };
        let duration_s = |rows: &Vec<usize>| {
            median(&rows.iter().map(|&row| durations_s[row]).collect::<Vec<_>>())
                .unwrap_or(f64::NAN)
        };
        context.put(
            "families",
            Table::new()
                .with_numbers("family", (1..=families.len()).map(|number| number as f64))
                .with_numbers("seizures", families.iter().map(|rows| rows.len() as f64))
                .with_numbers("subjects", families.iter().map(subjects_in))
                .with_numbers("median_duration_s", families.iter().map(duration_s)),
        );
        let subjects = distinct(&members, "subject")?;
        let seizures =
            |subject: &String| owners.iter().filter(|&owner| owner == subject).count() as f64;
        let spanned = |subject: &String| {
            families
                .iter()
                .filter(|rows| rows.iter().any(|&row| owners[row] == *subject))
                .count() as f64
        };
        context.put(
            "subjects",
            Table::new()
                .with_text("subject", &subjects)
                .with_numbers("seizures", subjects.iter().map(seizures))
                .with_numbers("families", subjects.iter().map(spanned)),
        );
        Ok(())
    }
}
