//! What the permutation tests of a fit share.

use std::ops::Range;

use epicycle_data::Table;
use epicycle_op::kinds::{SETTINGS, TABLE};
use epicycle_op::pass::draws;
use epicycle_op::{Check, Columns, Context, Port, Values, yes_no};
use epicycle_ops_common::pairs::KEYS;
use epicycle_stats::{PermutationTest, Runner};
use rayon::prelude::*;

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

/// Declares the columns of [`TEST_INPUTS`] and [`TEST_OUTPUTS`].
pub(crate) fn declare_test(columns: &mut Columns) {
    columns.needs("pairs").numbers(KEYS);
    gives_test(columns, "test", "null", ADJUSTED_R2);
}

/// Declares the outputs `summary` and `null`, which hold the two [`test_tables`].
pub(crate) fn gives_test(columns: &mut Columns, summary: &str, null: &str, score: &str) {
    columns
        .gives(summary)
        .numbers([score, "draws"])
        .p_values(["p", "p_thesis"])
        .verdict("significant");
    columns.gives(null).numbers([score]);
}

/// Puts a test's results at [`TEST_OUTPUTS`].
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
