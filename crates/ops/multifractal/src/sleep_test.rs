//! `sleep-test`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::present;
use epicycle_ops_common::rows::{complete, mean_sd, measures, table};

use crate::sleep::depths;

params! {
    pub(crate) struct SleepTest {}
}

impl Params for SleepTest {}

impl Op for SleepTest {
    const NAME: &str = "sleep-test";
    const ABOUT: &str = "Tests whether each measure follows the depth of sleep. In each subject the stage (wake 1, REM 2, S1 3, S2 4, S3 or N3 5, S4 6) is regressed on the measure. The subjects' slopes are tested against zero, and F is the square of that t.";
    const INPUTS: &[Port] =
        &[Port::new("table", TABLE, "From `label-epochs`, with a `stage`.").gathered()];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "tests",
            TABLE,
            "`measure`, `subjects`, `mean_slope`, `f` (with 1 and `df` degrees of freedom), `p`.",
        ),
        Port::new("slopes", TABLE, "`subject`, `measure`, `epochs`, `slope`."),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns.needs("table").columns(["stage"]);
        columns
            .gives("tests")
            .text(["measure"])
            .numbers(["subjects", "mean_slope", "f", "df"])
            .p_values(["p"]);
        columns
            .gives("slopes")
            .text(["subject", "measure"])
            .numbers(["epochs", "slope"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (mut slopes, mut names) = (Vec::new(), Vec::new());
        for (subject, epochs) in context.gather::<Table>("table")? {
            let depths = depths(&epochs)?;
            for name in measures(&epochs) {
                let (x, y) = complete(epochs.numbers(&name)?, &depths);
                // A subject who stays in one stage has no slope, rather than a slope of zero.
                let varies = y.iter().any(|&depth| depth != y[0]);
                let fit = epicycle_stats::line_fit(&x, &y)?.filter(|_| varies);
                let numbers = [x.len() as f64, fit.map_or(f64::NAN, |line| line.1)];
                slopes.push(([subject.clone(), name.clone()], numbers));
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        let mut tests = Vec::new();
        for name in names {
            let own = slopes.iter().filter(|row| row.0[1] == name);
            let own = present(own.map(|row| &row.1[1]));
            let test = epicycle_stats::one_sample_t(&own, 0.0)?;
            let [f, df, p] =
                test.map_or([f64::NAN; 3], |t| [t.statistic.powi(2), t.df as f64, t.p]);
            tests.push(([name], [own.len() as f64, mean_sd(&own).0, f, df, p]));
        }
        if tests.iter().all(|row| row.1[4].is_nan()) {
            return Err(Fault::Skipped(
                "it needs two subjects with the same channel, each in more than one stage".into(),
            ));
        }
        let columns = ["subjects", "mean_slope", "f", "df", "p"];
        context.put("tests", table(["measure"], columns, &tests));
        let labels = ["subject", "measure"];
        context.put("slopes", table(labels, ["epochs", "slope"], &slopes));
        Ok(())
    }
}
