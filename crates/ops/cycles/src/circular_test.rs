//! `circular-test`: tests a circular regression as published, and with a calibrated test.

use epicycle_data::Table;
use epicycle_op::kinds::{SETTINGS, TABLE};
use epicycle_op::settings::recover;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params, yes_no};
use epicycle_ops_common::columns::only_columns;
use epicycle_ops_common::phases::RESPONSE;
use epicycle_stats::{PermutationSettings, PermutationTest, Reordering, pearson};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::permutation::{ADJUSTED_R2, InBlocks, check_test, gives_test, test_tables};
use crate::phase_model::{MODEL_INPUTS, needs_model_inputs};
use crate::settings::circular_regression::CircularRegression;

params! {
    pub(crate) struct CircularTest {
        /// The number of draws of each test.
        draws: usize = PermutationSettings::default().draws,
        /// A result is significant if its calibrated p is at most this.
        alpha: f64 = 0.05,
        /// How the calibrated test reorders the responses. `shift` keeps neighbouring seizures alike, but n seizures allow only n − 1 draws.
        reorder: Reorder = Reorder::Shuffle,
        /// What the calibrated test compares: the least cross-validated error of any model, or the best model's adjusted R², which has far less power. Choose before you look.
        score: Score = Score::Prediction,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Score {
    Prediction,
    AdjustedR2,
}

impl Score {
    /// The heading of the column that holds this score.
    fn heading(self) -> &'static str {
        match self {
            Self::Prediction => "cross_validated_r2",
            Self::AdjustedR2 => ADJUSTED_R2,
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Reorder {
    Shuffle,
    Shift,
}

impl Params for CircularTest {
    fn check(&self, check: &mut Check) {
        check_test(self.draws, self.alpha, check);
    }
}

impl Op for CircularTest {
    const NAME: &str = "circular-test";
    const ABOUT: &str = "Tests the best circular regression in three ways. The published test shuffles the response and refits only the model that was already chosen. The calibrated test fits all models again in each draw, and scores the best. The nested R² repeats the whole choice without each seizure, and predicts it. With covariates, their residuals are reordered, and the score is what the cycles add.";
    const INPUTS: &[Port] = &[
        MODEL_INPUTS[0],
        MODEL_INPUTS[1],
        Port::new(
            "regression",
            SETTINGS,
            "The settings of the `circular-regression` stage.",
        ),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "summary",
            TABLE,
            "One row: `adjusted_r2`, `p_published`, `p_calibrated`, `nested_r2`, and `significant` by the calibrated test.",
        ),
        Port::new(
            "published",
            TABLE,
            "The published test, as `order-test` gives its own. It has no p if no cycle was chosen.",
        ),
        Port::new("published_null", TABLE, "Its draws."),
        Port::new("calibrated", TABLE, "The calibrated test."),
        Port::new("calibrated_null", TABLE, "Its draws."),
        Port::new(
            "nested",
            TABLE,
            "`seizure`, `response`, and its `prediction` from all the others.",
        ),
    ];
    const SEEDED: bool = true;
    const SPREAD: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_model_inputs(columns);
        columns
            .gives("summary")
            .numbers([ADJUSTED_R2])
            .p_values(["p_published", "p_calibrated"])
            .numbers(["nested_r2"])
            .verdict("significant");
        gives_test(columns, "published", "published_null", ADJUSTED_R2);
        gives_test(
            columns,
            "calibrated",
            "calibrated_null",
            self.score.heading(),
        );
        columns
            .gives("nested")
            .copies("onsets", ["seizure", RESPONSE])
            .numbers(["prediction"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let problem = recover::<CircularRegression>(context, "regression")?.arrange(context)?;
        let (regression, settings) = (
            &problem.regression,
            PermutationSettings {
                draws: self.draws,
                seed: context.seed(),
            },
        );
        let reordering = match self.reorder {
            Reorder::Shuffle => Reordering::Shuffle,
            Reorder::Shift => Reordering::Shift,
        };
        let calibrated = regression.calibrated_test(reordering, &settings, &InBlocks(context))?;
        let calibrated = match self.score {
            Score::Prediction => calibrated.prediction_test,
            Score::AdjustedR2 => calibrated.test,
        };
        let response = problem.onsets.numbers(RESPONSE)?;
        let alike = pearson(&response[1..], &response[..response.len() - 1])?
            .filter(|test| test.statistic > 0.0 && test.p < 0.01);
        if let (Some(alike), Reorder::Shuffle) = (alike, self.reorder) {
            context.warn(format!("consecutive seizures are alike (r = {:.2}), which shuffling ignores, so p may be too small; `reorder: shift` allows for it", alike.statistic));
        }
        let published = regression.published_test(&settings, &|_| ())?;
        let nested = regression.nested(&|_| ())?;
        if nested.unconverged > 0 {
            context.warn(format!(
                "the group LASSO reached its limit of steps in {} nested fits",
                nested.unconverged
            ));
        }
        let summary = Table::new()
            .with_numbers("adjusted_r2", [regression.fit().best_model().adjusted_r2])
            .with_numbers(
                "p_published",
                [published.as_ref().map_or(f64::NAN, |test| test.p)],
            )
            .with_numbers("p_calibrated", [calibrated.p])
            .with_numbers("nested_r2", [nested.r2])
            .with_text("significant", [yes_no(calibrated.p <= self.alpha)]);
        context.put("summary", summary);
        let untested = PermutationTest {
            observed: 0.0,
            null: Vec::new(),
            p_larger: f64::NAN,
            p: f64::NAN,
            unconverged: 0,
        };
        for (name, test, score) in [
            ("published", published.unwrap_or(untested), ADJUSTED_R2),
            ("calibrated", calibrated, self.score.heading()),
        ] {
            let (summary, null) = test_tables(context, test, self.alpha, score);
            context.put(name, summary);
            context.put(&format!("{name}_null"), null);
        }
        context.put(
            "nested",
            only_columns(&problem.onsets, &["seizure", RESPONSE])?
                .with_numbers("prediction", nested.predictions),
        );
        Ok(())
    }
}
