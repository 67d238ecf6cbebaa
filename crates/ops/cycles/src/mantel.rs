//! `mantel`: tests each predictor's correlation with the dissimilarity of seizures.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::pairs::{KEYS, RESPONSE, columns, predictors_of, seizures_of};
use epicycle_stats::{MantelSettings, mantel};

use crate::column_tests::with_statistics;

params! {
    pub(crate) struct Mantel {
        /// The column that the others are compared with.
        response: String = RESPONSE.into(),
        /// The number of random orders. If there are no more orders than this, each is taken once.
        draws: usize = MantelSettings::default().draws,
    }
}

impl Params for Mantel {
    fn check(&self, check: &mut Check) {
        check.within("draws", self.draws, 1..=10_000_000);
    }
}

impl Op for Mantel {
    const NAME: &str = "mantel";
    const ABOUT: &str = "Tests each predictor's Spearman correlation with the dissimilarity. Rows and columns of the matrix are permuted together, and the upper tail is taken.";
    const CITES: &[&str] = &["Mantel (1967), Cancer Research 27:209."];
    const INPUTS: &[Port] = &[Port::new("pairs", TABLE, "From `seizure-pairs`.")];
    const OUTPUTS: &[Port] = &[Port::new("tests", TABLE, "`predictor`, `rho`, `p`, `z`.")];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("pairs")
            .numbers(KEYS)
            .numbers([&self.response])
            .named_by("response");
        columns
            .gives("tests")
            .text(["predictor"])
            .numbers(["rho"])
            .p_values(["p"])
            .numbers(["z"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let pairs: Table = context.get("pairs")?;
        seizures_of(&pairs)?;
        let names = predictors_of(&pairs, &self.response);
        let settings = MantelSettings {
            draws: self.draws,
            seed: context.seed(),
        };
        let tests = mantel(
            pairs.numbers(&self.response)?,
            columns(&pairs, &names)?.view(),
            &settings,
            &|done| context.progress(done),
        )?;
        let table = with_statistics(
            Table::new().with_text("predictor", &names),
            &tests,
            &[
                ("rho", |test| test.rho),
                ("p", |test| test.p),
                ("z", |test| test.z),
            ],
        );
        context.put("tests", table);
        Ok(())
    }
}
