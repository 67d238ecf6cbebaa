//! `order-test`: a fit against fits with the seizures in random order.

use std::ops::Range;

use epicycle_data::Table;
use epicycle_op::{Check, Context, Op, Params, Port, Result, params};
use epicycle_stats::{PermutationSettings, PermutationTest, Runner, order_test};
use rayon::prelude::*;

use crate::onsets::TIME;
use crate::ops::lasso::Lasso;
use crate::pairs::seizures_of;
use epicycle_op::kinds::{SETTINGS, TABLE};
use epicycle_op::pass::draws;
use epicycle_op::settings::recover;
use epicycle_op::{Values, yes_no};

pub(crate) const ADJUSTED_R2: &str = "adjusted_r2";

pub(crate) const TEST_INPUTS: [Port; 2] = [
    Port::new(
        "pairs",
        TABLE,
        "The table that was fitted, from `seizure-pairs`.",
    ),
    Port::new(
        "lasso",
        SETTINGS,
        "The settings of the `lasso` stage that fitted it.",
    ),
];

pub(crate) const TEST_OUTPUTS: &[Port] = &[
    Port::new(
        "test",
        TABLE,
        "One row: `adjusted_r2`, `draws`, `p` = (1 + draws at least as high)/(1 + draws), `p_thesis` (the share of higher draws), `significant`.",
    ),
    Port::new("null", TABLE, "`adjusted_r2` of each draw."),
];

params! {
    pub(crate) struct OrderTest {
        /// The number of random orders.
        draws: usize = PermutationSettings::default().draws,
        /// A result is significant if `p` is at most this.
        alpha: f64 = 0.05,
        /// Whether the time between seizures stays in place while the modes move.
        hold_time: bool = false,
    }
}

impl Params for OrderTest {
    fn check(&self, check: &mut Check) {
        check_test(self.draws, self.alpha, check);
    }
}

impl Op for OrderTest {
    const NAME: &str = "order-test";
    const ABOUT: &str = "Tests a fit by putting the seizures in random order. All predictors move together, the dissimilarity stays, and each draw repeats the whole selection and refit.";
    const INPUTS: &[Port] = &TEST_INPUTS;
    const OUTPUTS: &[Port] = TEST_OUTPUTS;
    const SEEDED: bool = true;
    const SPREAD: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let pairs: Table = context.get("pairs")?;
        seizures_of(&pairs)?;
        let problem = recover::<Lasso>(context, "lasso")?.arrange(&pairs)?;
        let fixed = Vec::from_iter(
            problem
                .names
                .iter()
                .position(|&name| self.hold_time && name == TIME),
        );
        let settings = PermutationSettings {
            draws: self.draws,
            seed: context.seed(),
        };
        let test = order_test(
            &problem.solver,
            problem.predictors.view(),
            &fixed,
            &settings,
            &InBlocks(context),
        )?;
        report_test(context, test, self.alpha);
        Ok(())
    }
}

/// Computes a test's draws in cached blocks.
pub(crate) struct InBlocks<'a>(pub(crate) &'a Context<'a>);

impl Runner for InBlocks<'_> {
    fn run(
        &self,
        count: usize,
        draw: &(dyn Fn(usize) -> epicycle_stats::Result<Vec<f64>> + Sync),
    ) -> epicycle_stats::Result<Vec<f64>> {
        let compute = |block: Range<usize>| {
            let draws = block.into_par_iter().map(draw).collect::<Vec<_>>();
            Ok(draws
                .into_iter()
                .collect::<epicycle_stats::Result<Vec<_>>>()?
                .concat())
        };
        draws(self.0, "null", count, 50, compute)
            .map_err(|fault| epicycle_stats::Error(fault.to_string()))
    }
}

pub(crate) fn check_test(draws: usize, alpha: f64, check: &mut Check) {
    check.within("draws", draws, 1..=10_000_000);
    check.that("alpha", 0.0 < alpha && alpha < 1.0, "lie between 0 and 1");
}

pub(crate) fn report_test(context: &Context<'_>, test: PermutationTest, alpha: f64) {
    let (summary, null) = test_tables(context, test, alpha, ADJUSTED_R2);
    context.put("test", summary);
    context.put("null", null);
}

/// A test's one-row summary, and its draws.
pub(crate) fn test_tables(
    context: &Context<'_>,
    test: PermutationTest,
    alpha: f64,
    score: &str,
) -> (Table, Table) {
    let draws = test.null.len();
    if test.unconverged > 0 {
        context.warn(format!(
            "the LASSO reached its limit of steps in {} fits",
            test.unconverged
        ));
    }
    if draws > 0 && 1.0 / (draws + 1) as f64 > alpha {
        context.warn(format!("{draws} draws are too few for p to reach {alpha}"));
    }
    let summary = Table::new()
        .with_numbers(score, [test.observed])
        .with_numbers("draws", [draws as f64])
        .with_numbers("p", [test.p])
        .with_numbers("p_thesis", [test.p_larger])
        .with_text("significant", [yes_no(test.p <= alpha)]);
    (summary, Table::new().with_numbers(score, test.null))
}
