//! The parameters of `lasso`, which other ops need too.

use epicycle_data::{Cells, Table};
use epicycle_op::{Check, Fault, Params, Result, params};
use epicycle_ops_common::pairs::columns;
use epicycle_stats::LassoSettings;
use ndarray::Array2;

params! {
    pub(crate) struct Lasso {
        /// The column to explain.
        pub(crate) response: Option<String> = None,
        /// The columns that are not predictors.
        pub(crate) exclude: Vec<String> = Vec::new(),
        /// Whether the LASSO's coefficients must be 0 or more.
        positive: bool = true,
        /// The least and greatest λ.
        lambda_range: [f64; 2] = [LassoSettings::default().lambda_min, LassoSettings::default().lambda_max],
        /// The number of log-spaced values of λ.
        pub(crate) lambdas: usize = LassoSettings::default().lambdas,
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

/// A solver for a table's response, with the names and values of the predictors.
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

impl Lasso {
    pub(crate) fn arrange<'a>(&self, table: &'a Table) -> Result<Problem<'a>> {
        let response = self.response.as_deref().unwrap_or_default();
        // A permutation test learns these names only as it runs, so it cannot declare them.
        for name in self.exclude.iter().map(String::as_str).chain([response]) {
            table.cells(name)?;
        }
        let names: Vec<&str> = table
            .names()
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
