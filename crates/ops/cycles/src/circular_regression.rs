//! `circular-regression`: regresses a response on the phases of many cycles.

use epicycle_data::Table;
use epicycle_op::kinds::{SETTINGS, TABLE};
use epicycle_op::{Columns, Context, Op, Port, Result, Values, listed};
use epicycle_ops_common::columns::only_columns;
use epicycle_ops_common::phases::{COVARIATE, RESPONSE, RESPONSE_NAME};

use crate::phase_model::{MODEL_INPUTS, needs_model_inputs};
use crate::settings::circular_regression::CircularRegression;

impl Op for CircularRegression {
    const NAME: &str = "circular-regression";
    const ABOUT: &str = "Models a response by the cosine and sine of cycles' phases, and chooses among candidate models. The candidates are each band's cycles, all bands of the highest peaks, all cycles, and none. In each, cross-validated group LASSO selects cycles and least squares refits them; covariates are in every model. The best has the highest adjusted R² among those with nearly the least leave-one-out error, unless that is the model without cycles. So much selection fits noise well: judge the result by `circular-test`.";
    const CITES: &[&str] =
        &["Yuan and Lin (2006), Journal of the Royal Statistical Society B 68:49."];
    const INPUTS: &[Port] = &MODEL_INPUTS;
    const OUTPUTS: &[Port] = &[
        Port::new(
            "fit",
            TABLE,
            "One row: `seizures`, the best `model`, its `adjusted_r2`, `rmse` and `selected` cycles.",
        ),
        Port::new(
            "models",
            TABLE,
            "`model`, the cycles `offered` and `selected`, `lambda`, `adjusted_r2`, `rmse`, `best`. An invalid model has no scores.",
        ),
        Port::new(
            "terms",
            TABLE,
            "Each model's cycles: `model`, `best`, `cycle`, `variable`, `period_s`, `circadian`, `selected`, `cos`, `sin`, `importance`.",
        ),
        Port::new(
            "fitted",
            TABLE,
            "`seizure`, `response`, and the best model's `fitted` value.",
        ),
        Port::new(
            "covariates",
            TABLE,
            "Each `covariate`'s `coefficient` in the best model.",
        ),
        Port::new(
            "settings",
            SETTINGS,
            "These parameters, for `circular-test`.",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_model_inputs(columns);
        columns.needs("onsets").columns([RESPONSE_NAME]);
        columns.needs("cycles").columns(["period_s", "circadian"]);
        columns
            .gives("fit")
            .numbers(["seizures"])
            .text(["model"])
            .numbers(["adjusted_r2", "rmse"])
            .text(["selected"]);
        columns
            .gives("models")
            .text(["model"])
            .numbers(["offered", "selected", "lambda", "adjusted_r2", "rmse"])
            .flags(["best"]);
        columns
            .gives("terms")
            .text(["model"])
            .flags(["best"])
            .copies("cycles", ["cycle", "variable", "period_s", "circadian"])
            .flags(["selected"])
            .numbers(["cos", "sin", "importance"]);
        columns
            .gives("fitted")
            .copies("onsets", ["seizure", RESPONSE_NAME, RESPONSE])
            .numbers(["fitted"]);
        columns
            .gives("covariates")
            .text(["covariate"])
            .numbers(["coefficient"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let problem = self.arrange(context)?;
        let fit = problem.regression.fit();
        if !fit.converged() {
            context.warn("the group LASSO reached its limit of steps");
        }
        let (best, names) = (fit.best_model(), problem.cycles.text("cycle")?);
        if !fit.baseline_is_best() && best.residual_df < 4 {
            context.warn(format!("the best model leaves so few degrees of freedom ({}) that it would fit almost any response", best.residual_df));
        }
        let summary = Table::new()
            .with_numbers("seizures", [problem.onsets.rows() as f64])
            .with_text("model", [&problem.candidates[fit.best].0])
            .with_numbers("adjusted_r2", [best.adjusted_r2])
            .with_numbers("rmse", [best.rmse])
            .with_text(
                "selected",
                [listed(best.terms.iter().map(|term| &names[term.cycle]))],
            );
        context.put("fit", summary);
        context.put("models", problem.models(&fit));
        context.put("terms", problem.terms(&fit)?);
        context.put(
            "fitted",
            only_columns(&problem.onsets, &["seizure", RESPONSE_NAME, RESPONSE])?
                .with_numbers("fitted", best.fitted.clone()),
        );
        let covariates = problem
            .covariates
            .iter()
            .map(|name| &name[COVARIATE.len()..]);
        context.put(
            "covariates",
            Table::new()
                .with_text("covariate", covariates)
                .with_numbers("coefficient", best.covariates.clone()),
        );
        context.put("settings", epicycle_op::settings::describe(self)?);
        Ok(())
    }
}
