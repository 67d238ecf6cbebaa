//! `linear-test`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::rows::{complete, table};

params! {
    pub(crate) struct LinearTest {
        /// The column of the predictor.
        x: String = "x".into(),
        /// The column of the response.
        y: String = "y".into(),
    }
}

impl Params for LinearTest {}

impl Op for LinearTest {
    const NAME: &str = "linear-test";
    const ABOUT: &str = "Tests the slope of one column against another by the F of a least-squares line. It treats the rows as independent.";
    const INPUTS: &[Port] = &[Port::new("table", TABLE, "The points.")];
    const OUTPUTS: &[Port] = &[Port::new(
        "test",
        TABLE,
        "One row: `rows`, `slope`, `f` (with 1 and `df` degrees of freedom), `p`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("table")
            .numbers([&self.x])
            .named_by("x")
            .numbers([&self.y])
            .named_by("y");
        columns
            .gives("test")
            .numbers(["rows", "slope", "f", "df"])
            .p_values(["p"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let points: Table = context.get("table")?;
        let (x, y) = complete(points.numbers(&self.x)?, points.numbers(&self.y)?);
        let found = epicycle_stats::regression_f(&x, &y)?.zip(epicycle_stats::line_fit(&x, &y)?);
        let (test, (_, slope)) = found.ok_or_else(|| {
            Fault::Skipped(format!(
                "it needs three rows in which `{}` and `{}` both vary",
                self.x, self.y
            ))
        })?;
        let row = [x.len() as f64, slope, test.f, test.df[1] as f64, test.p];
        let columns = ["rows", "slope", "f", "df", "p"];
        context.put("test", table([], columns, &[([], row)]));
        Ok(())
    }
}
