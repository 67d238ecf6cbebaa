//! `class-rank-sum`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_stats::rank_sum;

use crate::window_table::{WINDOWS, Windows, needs_windows};

params! {
    pub(crate) struct ClassRankSum {
        /// A test is significant if its p is at most this.
        alpha: f64 = 0.05,
    }
}

impl Params for ClassRankSum {
    fn check(&self, check: &mut Check) {
        check.that(
            "alpha",
            self.alpha > 0.0 && self.alpha < 1.0,
            "be above 0 and below 1",
        );
    }
}

impl Op for ClassRankSum {
    const NAME: &str = "class-rank-sum";
    const ABOUT: &str = "Compares each seizure's pair of periods in each channel and feature by the Mann-Whitney test. It is two-sided, by the normal approximation with corrections for ties and continuity. Neighbouring windows are not independent, so far more than alpha of the tests pass without any effect.";
    const CITES: &[&str] = &["Mann and Whitney (1947), Annals of Mathematical Statistics 18:50."];
    const INPUTS: &[Port] = &[WINDOWS];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "significant",
            TABLE,
            "`channel`, `feature`, `seizures`, and the `percent` of them that are significant.",
        ),
        Port::new(
            "tests",
            TABLE,
            "`seizure`, `channel`, `feature`, the positive class's `u`, `p`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        needs_windows(columns);
        columns
            .gives("significant")
            .text(["channel", "feature"])
            .numbers(["seizures"])
            .numbers(["percent"])
            .unit("%");
        columns
            .gives("tests")
            .numbers(["seizure"])
            .text(["channel", "feature"])
            .numbers(["u"])
            .p_values(["p"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let windows = Windows::get(context)?;
        let (seizures, variables) = (windows.paired(), &windows.variables);
        if seizures.is_empty() {
            return Err(Fault::new(
                "no seizure has windows of both classes",
                "label the windows with the `earlier` periods of `pair-periods`",
            ));
        }
        let (mut tests, mut passed) = (Vec::new(), vec![0.0; variables.len()]);
        for &seizure in &seizures {
            context.stop_if_cancelled();
            let [negative, positive] = windows
                .classes(Some(seizure))
                .map(|rows| windows.values(&rows, variables));
            let (negative, positive) = (negative?, positive?);
            for (index, variable) in variables.iter().enumerate() {
                let test = rank_sum(
                    &positive.column(index).to_vec(),
                    &negative.column(index).to_vec(),
                )?;
                let [u, p] = test.map_or([f64::NAN; 2], |test| [test.u, test.p]);
                passed[index] += f64::from(p <= self.alpha);
                tests.push((seizure, windows.parts(variable), u, p));
            }
        }
        let count = seizures.len() as f64;
        let significant = windows
            .with_parts(Table::new(), variables)
            .with_numbers("seizures", passed.iter().map(|_| count))
            .with_numbers(
                "percent",
                passed.iter().map(|passed| 100.0 * passed / count),
            );
        let tests = Table::new()
            .with_numbers("seizure", tests.iter().map(|test| (test.0 + 1) as f64))
            .with_text("channel", tests.iter().map(|test| test.1.0))
            .with_text("feature", tests.iter().map(|test| test.1.1))
            .with_numbers("u", tests.iter().map(|test| test.2))
            .with_numbers("p", tests.iter().map(|test| test.3));
        context.put("significant", significant);
        context.put("tests", tests);
        Ok(())
    }
}
