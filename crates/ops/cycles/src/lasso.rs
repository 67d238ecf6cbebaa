//! `lasso`: selection by cross-validated LASSO, then least squares.

use epicycle_data::{Array, Axis, Table};
use epicycle_op::kinds::{SETTINGS, TABLE};
use epicycle_op::{Columns, Context, Op, Port, Result, Values, listed, yes_no};
use epicycle_stats::{Model, Term};

use crate::settings::lasso::Lasso;
use crate::settings::lasso::Problem;

impl Op for Lasso {
    const NAME: &str = "lasso";
    const ABOUT: &str = "Selects predictors by cross-validated LASSO, and refits them by least squares. All columns are z-scored first. If no predictor survives at the best λ, smaller ones are tried. The intervals and adjusted R² ignore the selection and any dependence between rows, so they are optimistic: judge a fit by a permutation test.";
    const CITES: &[&str] =
        &["Tibshirani (1996), Journal of the Royal Statistical Society B 58:267."];
    const INPUTS: &[Port] = &[Port::new("table", TABLE, "A row for each observation.")];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "fit",
            TABLE,
            "One row: `lambda`, `adjusted_r2`, `observations`, `selected`. With no survivor, adjusted R² is 0.",
        ),
        Port::new(
            "coefficients",
            TABLE,
            "`predictor`, `selected`, `coefficient`, and its interval from `low` to `high`.",
        ),
        Port::new(
            "cv",
            TABLE,
            "`lambda`, the folds' mean squared `error` and its `standard_error`.",
        ),
        Port::new("path", TABLE, "`lambda`, `predictor`, `coefficient`."),
        Port::new(
            "settings",
            SETTINGS,
            "These parameters, for the permutation tests.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("table")
            .numbers(&self.response)
            .named_by("response")
            .columns(&self.exclude)
            .named_by("exclude");
        columns
            .gives("fit")
            .numbers(["lambda", "adjusted_r2", "observations"])
            .text(["selected"]);
        columns
            .gives("coefficients")
            .text(["predictor"])
            .flags(["selected"])
            .numbers(["coefficient", "low", "high"]);
        columns
            .gives("cv")
            .numbers(["lambda", "error", "standard_error"]);
        columns
            .gives("path")
            .numbers(["lambda"])
            .text(["predictor"])
            .numbers(["coefficient"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        let Problem {
            solver,
            names,
            predictors,
        } = self.arrange(&table)?;
        let fit = solver.fit(predictors.view())?;
        if !fit.converged {
            context.warn("the LASSO reached its limit of steps");
        }
        let (terms, adjusted_r2): (&[Term], _) = match &fit.model {
            Model::Fitted(ols) => (&ols.terms, ols.adjusted_r2),
            Model::NoSurvivor => {
                context.warn("no predictor survives at any λ, so adjusted R² is 0");
                (&[], 0.0)
            }
            Model::NoResidualFreedom => {
                context.warn("so many predictors survive that they would fit any response, so there is no adjusted R²");
                (&[], f64::NAN)
            }
        };
        let summary = Table::new()
            .with_numbers(
                "lambda",
                [fit.accepted_index
                    .map_or(f64::NAN, |index| fit.lambdas[index])],
            )
            .with_numbers("adjusted_r2", [adjusted_r2])
            .with_numbers("observations", [table.rows() as f64])
            .with_text(
                "selected",
                [listed(terms.iter().map(|term| names[term.predictor]))],
            );
        context.put("fit", summary);

        let each =
            || (0..names.len()).map(|index| terms.iter().find(|term| term.predictor == index));
        let coefficients = Table::new()
            .with_text("predictor", &names)
            .with_text("selected", each().map(|term| yes_no(term.is_some())))
            .with_numbers(
                "coefficient",
                each().map(|term| term.map_or(0.0, |term| term.coefficient)),
            )
            .with_numbers(
                "low",
                each().map(|term| term.map_or(f64::NAN, |term| term.interval.0)),
            )
            .with_numbers(
                "high",
                each().map(|term| term.map_or(f64::NAN, |term| term.interval.1)),
            );
        context.put("coefficients", coefficients);
        let axes = vec![
            Axis::numbers("lambda", fit.lambdas.clone()),
            Axis::labels("predictor", &names),
        ];
        context.put("path", Array::new("coefficient", axes, fit.path).to_table());
        context.put(
            "cv",
            Table::new()
                .with_numbers("lambda", fit.lambdas)
                .with_numbers("error", fit.cv_mean)
                .with_numbers("standard_error", fit.cv_se),
        );
        context.put("settings", epicycle_op::settings::describe(self)?);
        Ok(())
    }
}
