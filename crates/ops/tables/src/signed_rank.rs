//! `signed-rank`: a cohort's values against chance.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{by_band_and_cycle, present};
use epicycle_ops_common::subjects::by_subject;
use epicycle_stats::{benjamini_hochberg, median, signed_rank};

params! {
    pub(crate) struct SignedRank {
        /// The column that is tested.
        column: String = "auc".into(),
        /// The value that it should exceed.
        above: f64 = 0.5,
    }
}

impl Params for SignedRank {}

impl Op for SignedRank {
    const NAME: &str = "signed-rank";
    const ABOUT: &str = "Tests whether subjects' values lie above chance, for each band and cycle. The test is Wilcoxon's signed-rank test, exact and one-sided. q corrects for the false discovery rate over all bands and cycles.";
    const INPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "`band`, `cycle` and the column, as from `auc`.",
    )
    .gathered()];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "tests",
            TABLE,
            "`band`, `cycle`, `subjects`, `median`, `p`, `q`.",
        ),
        Port::new("values", TABLE, "All subjects' rows."),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("table")
            .columns(["band", "cycle"])
            .numbers([&self.column])
            .named_by("column");
        columns
            .gives("tests")
            .text(["band", "cycle"])
            .numbers(["subjects", "median"])
            .p_values(["p", "q"]);
        columns.gives("values").text(["subject"]).all_of("table");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let all = by_subject(&context.gather("table")?);
        let groups = by_band_and_cycle(&all)?;
        let values = groups
            .iter()
            .map(|group| Ok(present(group.2.numbers(&self.column)?)))
            .collect::<Result<Vec<_>>>()?;
        let p = values
            .iter()
            .map(|values| {
                Ok(signed_rank(values, self.above)?.map_or(f64::NAN, |test| test.p_greater))
            })
            .collect::<Result<Vec<_>>>()?;
        if let Some(most @ ..5) = values.iter().map(Vec::len).max() {
            context.warn(format!(
                "p cannot fall below 0.05 with fewer than 5 subjects, and there are {most}"
            ));
        }
        let tests = Table::new()
            .with_text("band", groups.iter().map(|group| &group.0))
            .with_text("cycle", groups.iter().map(|group| &group.1))
            .with_numbers("subjects", values.iter().map(|values| values.len() as f64))
            .with_numbers(
                "median",
                values
                    .iter()
                    .map(|values| median(values).unwrap_or(f64::NAN)),
            )
            .with_numbers("p", p.clone());
        context.put("tests", tests.with_numbers("q", benjamini_hochberg(&p)?));
        context.put("values", all);
        Ok(())
    }
}
