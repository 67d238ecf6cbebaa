//! `order-test`: compares a fit with fits in which the seizures are in random order.

use epicycle_data::Table;
use epicycle_op::settings::recover;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::onsets::TIME;
use epicycle_ops_common::pairs::seizures_of;
use epicycle_stats::{PermutationSettings, order_test};

use crate::permutation::{
    InBlocks, TEST_INPUTS, TEST_OUTPUTS, check_test, declare_test, report_test,
};
use crate::settings::lasso::Lasso;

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

    fn columns(&self, columns: &mut Columns) {
        declare_test(columns);
    }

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
