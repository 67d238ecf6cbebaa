//! The parameters of `circular-regression`, which other ops need too.

use epicycle_data::Table;
use epicycle_op::{Check, Context, Fault, Params, Result, Values, params, yes_no};
use epicycle_ops_common::columns::{distinct, only_columns, require_seizures};
use epicycle_ops_common::pairs::columns;
use epicycle_ops_common::phases::{COVARIATE, RESPONSE, kept};
use epicycle_stats::{CandidateFit, CircularFit, CircularModel, CircularSettings, CycleTerm};

params! {
    pub(crate) struct CircularRegression {
        /// A subject with fewer usable seizures is skipped.
        min_seizures: usize = CircularSettings::default().min_observations,
        /// The models of the 1, 2, … highest peaks go up to this many.
        peak_models: usize = 5,
        /// The least and greatest λ.
        lambda_range: [f64; 2] = [CircularSettings::default().lambda_min, CircularSettings::default().lambda_max],
        /// The step between values of λ, as a power of 10.
        lambda_step: f64 = CircularSettings::default().lambda_step_log10,
        /// Whether λ is in SDs of the response, not in its units as published. A response with a tiny SD needs this.
        relative_lambda: bool = false,
        /// The number of folds.
        folds: usize = CircularSettings::default().folds,
        /// Models whose leave-one-out RMSE is within this share of the least compete on adjusted R².
        rmse_margin: f64 = CircularSettings::default().rmse_margin,
    }
}

/// A subject's seizures and candidate models, ready to be fitted or tested.
pub(crate) struct Problem {
    pub(crate) regression: epicycle_stats::CircularRegression,
    pub(crate) onsets: Table,
    pub(crate) cycles: Table,
    /// Each candidate's name and rows of `cycles`; the baseline is last.
    pub(crate) candidates: Vec<(String, Vec<usize>)>,
    pub(crate) covariates: Vec<String>,
}

impl Params for CircularRegression {
    fn check(&self, check: &mut Check) {
        check.that("folds", self.folds >= 2, "be at least 2");
        check.that(
            "min_seizures",
            self.min_seizures > self.folds.max(4),
            format!("be above 4, and above `folds`, which is {}", self.folds),
        );
        check.within("peak_models", self.peak_models, 0..=50);
        check.that(
            "lambda_range",
            0.0 < self.lambda_range[0] && self.lambda_range[0] < self.lambda_range[1],
            "be two rising numbers above 0",
        );
        check.within("lambda_step", self.lambda_step, 0.001..=2.0);
        check.within("rmse_margin", self.rmse_margin, 0.0..=100.0);
    }
}

impl CircularRegression {
    pub(crate) fn arrange(&self, context: &Context<'_>) -> Result<Problem> {
        let (onsets, cycles): (Table, _) = (context.get("onsets")?, kept(&context.get("cycles")?)?);
        require_seizures(onsets.rows(), self.min_seizures)?;
        let response = onsets.numbers(RESPONSE)?;
        if response.iter().all(|value| *value == response[0]) {
            return Err(Fault::Skipped(
                "all its seizures have the same response".into(),
            ));
        }
        let (variables, ranks) = (cycles.text("variable")?, cycles.numbers("rank")?);
        let rows = |holds: &dyn Fn(usize) -> bool| {
            (0..cycles.rows())
                .filter(|&row| holds(row))
                .collect::<Vec<_>>()
        };
        let mut candidates: Vec<_> = distinct(&cycles, "variable")?
            .into_iter()
            .map(|name| (name.clone(), rows(&|row| variables[row] == name)))
            .collect();
        let peaks = (1..=self.peak_models).filter(|&peaks| ranks.contains(&(peaks as f64)));
        candidates.extend(peaks.map(|peaks| {
            (
                format!("{peaks} peak{}", if peaks > 1 { "s" } else { "" }),
                rows(&|row| ranks[row] <= peaks as f64),
            )
        }));
        candidates.push(("full".into(), rows(&|_| true)));

        let covariates: Vec<String> = onsets
            .columns()
            .iter()
            .map(|column| column.name.clone())
            .filter(|name| name.starts_with(COVARIATE))
            .collect();
        let settings = CircularSettings {
            min_observations: self.min_seizures,
            lambda_min: self.lambda_range[0],
            lambda_max: self.lambda_range[1],
            lambda_step_log10: self.lambda_step,
            relative_lambda: self.relative_lambda,
            folds: self.folds,
            fold_seed: context.seed(),
            rmse_margin: self.rmse_margin,
            ..CircularSettings::default()
        };
        let (phases, extra) = (
            columns(&onsets, &cycles.text("cycle")?)?,
            columns(&onsets, &covariates)?,
        );
        let lists: Vec<Vec<usize>> = candidates.iter().map(|(_, rows)| rows.clone()).collect();
        let regression = epicycle_stats::CircularRegression::new(
            response,
            phases.view(),
            (!covariates.is_empty()).then(|| extra.view()),
            &lists,
            &settings,
        )?;
        candidates.push((
            if covariates.is_empty() {
                "intercept"
            } else {
                "covariates"
            }
            .into(),
            Vec::new(),
        ));
        Ok(Problem {
            regression,
            onsets,
            cycles,
            candidates,
            covariates,
        })
    }
}

impl Problem {
    pub(crate) fn models(&self, fit: &CircularFit) -> Table {
        let scores = |score: fn(&CircularModel) -> f64| {
            fit.candidates
                .iter()
                .map(move |candidate| candidate.model.as_ref().map_or(f64::NAN, score))
        };
        Table::new()
            .with_text("model", self.candidates.iter().map(|(name, _)| name))
            .with_numbers(
                "offered",
                self.candidates.iter().map(|(_, rows)| rows.len() as f64),
            )
            .with_numbers(
                "selected",
                fit.candidates
                    .iter()
                    .map(|candidate| candidate.survivors.len() as f64),
            )
            .with_numbers(
                "lambda",
                fit.candidates
                    .iter()
                    .map(|candidate| candidate.lambda.unwrap_or(f64::NAN)),
            )
            .with_numbers("adjusted_r2", scores(|model| model.adjusted_r2))
            .with_numbers("rmse", scores(|model| model.rmse))
            .with_text(
                "best",
                (0..self.candidates.len()).map(|index| yes_no(index == fit.best)),
            )
    }

    pub(crate) fn terms(&self, fit: &CircularFit) -> Result<Table> {
        let each = || {
            self.candidates
                .iter()
                .enumerate()
                .flat_map(|(index, (_, rows))| rows.iter().map(move |&row| (index, row)))
        };
        let refitted = |candidate: &CandidateFit, row, value: fn(&CycleTerm) -> f64| {
            candidate
                .model
                .as_ref()?
                .terms
                .iter()
                .find(|term| term.cycle == row)
                .map(value)
        };
        let values = |value: fn(&CycleTerm) -> f64| {
            each().map(move |(index, row)| {
                refitted(&fit.candidates[index], row, value).unwrap_or(f64::NAN)
            })
        };
        let cycles = only_columns(
            &self.cycles,
            &["cycle", "variable", "period_s", "circadian"],
        )?
        .select(&each().map(|(_, row)| row).collect::<Vec<_>>());
        let table = Table::new()
            .with_text("model", each().map(|(index, _)| &self.candidates[index].0))
            .with_text("best", each().map(|(index, _)| yes_no(index == fit.best)));
        Ok(cycles
            .columns()
            .iter()
            .fold(table, |table, column| {
                table.with(&column.name, column.cells.clone())
            })
            .with_text(
                "selected",
                each().map(|(index, row)| {
                    yes_no(
                        fit.candidates[index]
                            .survivors
                            .iter()
                            .any(|term| term.cycle == row),
                    )
                }),
            )
            .with_numbers("cos", values(|term| term.gamma))
            .with_numbers("sin", values(|term| term.delta))
            .with_numbers("importance", values(CycleTerm::importance)))
    }
}
