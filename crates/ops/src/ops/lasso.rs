//! `lasso`: selection by cross-validated LASSO, then least squares.

use epicycle_data::nearest;
use epicycle_data::{Array, Axis, Cells, Table};
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, params};
use epicycle_stats::{LassoSettings, Model, Term};
use ndarray::Array2;

use crate::pairs::columns;
use epicycle_op::kinds::{SETTINGS, TABLE};
use epicycle_op::{Values, listed, yes_no};

params! {
    pub(crate) struct Lasso {
        /// The column to explain.
        response: Option<String> = None,
        /// The columns that are not predictors.
        exclude: Vec<String> = Vec::new(),
        /// Whether the LASSO's coefficients must be 0 or more.
        positive: bool = true,
        /// The least and greatest λ.
        lambda_range: [f64; 2] = [LassoSettings::default().lambda_min, LassoSettings::default().lambda_max],
        /// The number of log-spaced values of λ.
        lambdas: usize = LassoSettings::default().lambdas,
        /// The number of folds.
        folds: usize = LassoSettings::default().folds,
        /// The folds are consecutive blocks of `numpy.random.RandomState(fold_seed).permutation(n)`.
        fold_seed: u32 = LassoSettings::default().fold_seed,
        /// Errors are compared to this many decimals, and the smallest λ among equals wins.
        score_decimals: u8 = LassoSettings::default().score_decimals,
        /// The solver's tolerance.
        tolerance: f64 = LassoSettings::default().tolerance,
        /// The coverage of the intervals.
        confidence: f64 = LassoSettings::default().confidence,
    }
}

/// A table, arranged as a `lasso` stage's settings ask.
pub(crate) struct Problem<'a> {
    pub(crate) solver: epicycle_stats::Lasso,
    pub(crate) names: Vec<&'a str>,
    pub(crate) predictors: Array2<f64>,
}

impl Params for Lasso {
    fn check(&self, check: &mut Check) {
        check.that(
            "response",
            self.response.is_some(),
            "name a column of the table",
        );
        check.that(
            "lambda_range",
            0.0 < self.lambda_range[0] && self.lambda_range[0] < self.lambda_range[1],
            "be two rising numbers above 0",
        );
        check.within("lambdas", self.lambdas, 2..=10_000);
        check.that("folds", self.folds >= 2, "be at least 2");
        check.within("score_decimals", self.score_decimals, 0..=15);
        check.positive("tolerance", self.tolerance);
        check.that(
            "confidence",
            0.0 < self.confidence && self.confidence < 1.0,
            "lie between 0 and 1",
        );
    }
}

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

impl Lasso {
    pub(crate) fn arrange<'a>(&self, table: &'a Table) -> Result<Problem<'a>> {
        let response = self.response.as_deref().unwrap_or_default();
        let all = || table.columns().iter().map(|column| column.name.as_str());
        if let Some(stranger) = self
            .exclude
            .iter()
            .map(String::as_str)
            .chain([response])
            .find(|name| table.cells(name).is_err())
        {
            let hint = nearest(stranger, all())
                .map_or(format!("its columns are {}", listed(all())), |near| {
                    format!("did you mean `{near}`?")
                });
            return Err(Fault::new(
                format!("the table has no column `{stranger}`"),
                hint,
            ));
        }
        let names: Vec<&str> = all()
            .filter(|&name| {
                name != response && self.exclude.iter().all(|excluded| excluded != name)
            })
            .collect();
        if let Some(Err(error)) = names
            .iter()
            .find(|name| matches!(table.cells(name), Ok(Cells::Text(_))))
            .map(|name| table.numbers(name))
        {
            return Err(Fault::new(
                error.message,
                "correct it, or add the column to `exclude`",
            ));
        }
        let settings = LassoSettings {
            positive: self.positive,
            lambda_min: self.lambda_range[0],
            lambda_max: self.lambda_range[1],
            lambdas: self.lambdas,
            folds: self.folds,
            fold_seed: self.fold_seed,
            score_decimals: self.score_decimals,
            tolerance: self.tolerance,
            confidence: self.confidence,
            ..LassoSettings::default()
        };
        let solver = epicycle_stats::Lasso::new(
            &columns(table, &[response])?.column(0).to_vec(),
            &settings,
        )?;
        Ok(Problem {
            solver,
            predictors: columns(table, &names)?,
            names,
        })
    }
}
