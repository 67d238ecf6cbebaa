//! `mardia`: tests the correlation of a response with each cycle's phase.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{only_columns, require_seizures};
use epicycle_ops_common::pairs::columns;
use epicycle_ops_common::phases::{RESPONSE, kept};
use epicycle_stats::{MardiaSettings, mardia};

use crate::column_tests::with_statistics;

params! {
    pub(crate) struct Mardia {
        /// The number of random pairings.
        draws: usize = MardiaSettings::default().draws,
        /// A subject with fewer usable seizures is skipped.
        min_seizures: usize = 15,
    }
}

impl Params for Mardia {
    fn check(&self, check: &mut Check) {
        check.within("draws", self.draws, 1..=10_000_000);
        check.that("min_seizures", self.min_seizures >= 4, "be at least 4");
    }
}

impl Op for Mardia {
    const NAME: &str = "mardia";
    const ABOUT: &str = "Tests the rank correlation of a response with each cycle's phase. D runs from 0 to 1, and its p-value comes from pairing responses and phases at random. That takes seizures as independent, which those of one cluster may not be.";
    const CITES: &[&str] = &["Mardia (1976), Biometrika 63:403."];
    const INPUTS: &[Port] = &[
        Port::new("onsets", TABLE, "From `onset-phases`."),
        Port::new("cycles", TABLE, "From `choose-cycles`."),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "tests",
        TABLE,
        "`cycle`, `variable`, `period_s`, `d`, `u`, `p`.",
    )];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("onsets").numbers([RESPONSE]);
        columns
            .needs("cycles")
            .columns(["cycle", "variable", "period_s", "kept"]);
        columns
            .gives("tests")
            .copies("cycles", ["cycle", "variable", "period_s"])
            .numbers(["d", "u"])
            .p_values(["p"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (onsets, cycles): (Table, _) = (context.get("onsets")?, kept(&context.get("cycles")?)?);
        require_seizures(onsets.rows(), self.min_seizures)?;
        let settings = MardiaSettings {
            draws: self.draws,
            seed: context.seed(),
        };
        let tests = mardia(
            onsets.numbers(RESPONSE)?,
            columns(&onsets, &cycles.text("cycle")?)?.view(),
            &settings,
            &|done| context.progress(done),
        )?;
        let table = with_statistics(
            only_columns(&cycles, &["cycle", "variable", "period_s"])?,
            &tests,
            &[
                ("d", |test| test.d),
                ("u", |test| test.u),
                ("p", |test| test.p),
            ],
        );
        context.put("tests", table);
        Ok(())
    }
}
