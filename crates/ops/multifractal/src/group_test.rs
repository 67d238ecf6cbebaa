//! `group-test`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{present, refuse_repeats, rows_where};
use epicycle_ops_common::groups::{GROUP, with_two_groups};
use epicycle_ops_common::rows::{mean_sd, measures, table};

params! {
    pub(crate) struct GroupTest {
        /// The participants' column of groups, of which there must be two.
        by: String = "group".into(),
    }
}

impl Params for GroupTest {}

impl Op for GroupTest {
    const NAME: &str = "group-test";
    const ABOUT: &str = "Compares two groups of subjects in each measure, by Welch's t and by the rank-sum test. Both are two-sided, and t is positive if the second group in alphabetical order has the larger mean.";
    const CITES: &[&str] = &["Welch (1947), Biometrika 34:28."];
    const INPUTS: &[Port] = &[
        Port::new("table", TABLE, "`subject`, and a column for each measure."),
        Port::new("participants", TABLE, "From `participants`."),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "tests",
        TABLE,
        "`measure`, the groups `a` and `b`, `n_a`, `n_b`, `mean_a`, `mean_b`, `t`, `df`, `p`, `p_rank_sum`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns.needs("table").columns(["subject"]);
        columns.needs("participants").columns(["subject"]);
        columns
            .gives("tests")
            .text(["measure", "a", "b"])
            .numbers(["n_a", "n_b", "mean_a", "mean_b", "t", "df"])
            .p_values(["p", "p_rank_sum"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let values: Table = context.get("table")?;
        refuse_repeats(&values.text("subject")?, "subject")?;
        let mut names = measures(&values);
        names.retain(|name| name != "subject");
        let (values, [a, b]) = with_two_groups(context, values, &self.by)?;
        let mut rows = Vec::new();
        for name in names {
            let of = |group: &str| -> Result<Vec<f64>> {
                Ok(present(rows_where(&values, GROUP, group)?.numbers(&name)?))
            };
            let (first, second) = (of(&a)?, of(&b)?);
            let [t, df, p] = epicycle_stats::welch_t(&second, &first)?
                .map_or([f64::NAN; 3], |test| [test.t, test.df, test.p]);
            let ranks = epicycle_stats::rank_sum(&second, &first)?.map_or(f64::NAN, |test| test.p);
            let [(n_a, mean_a), (n_b, mean_b)] =
                [first, second].map(|own| (own.len() as f64, mean_sd(&own).0));
            let numbers = [n_a, n_b, mean_a, mean_b, t, df, p, ranks];
            rows.push(([name, a.clone(), b.clone()], numbers));
        }
        let columns = [
            "n_a",
            "n_b",
            "mean_a",
            "mean_b",
            "t",
            "df",
            "p",
            "p_rank_sum",
        ];
        context.put("tests", table(["measure", "a", "b"], columns, &rows));
        Ok(())
    }
}
