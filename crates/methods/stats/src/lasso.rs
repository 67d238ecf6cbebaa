//! The cross-validated LASSO (Tibshirani 1996), then least squares on its survivors.
//!
//! On data standardised once, minimise ‖y − b₀ − Xβ‖²/2n + λ‖β‖₁, by default with
//! β ≥ 0. The λ with the least mean error over the folds wins; if it leaves no
//! predictor, the next smaller λ that does is accepted. The defaults are those of
//! Panagiotopoulou et al. (2022), doi:10.1002/hbm.25796.

use epicycle_numeric::{Result, ensure, mean};
use ndarray::{Array2, ArrayView2};

use crate::active_set::ActiveSet;
use crate::folds::numpy_permutation;
use crate::lasso_settings::LassoSettings;
use crate::moments::{Covariance, Moments, standardise};
use crate::ols::{LeastSquares, Ols};

/// A response with its folds, ready to be fitted to any predictors.
#[derive(Clone, Debug)]
pub struct Lasso {
    settings: LassoSettings,
    lambdas: Vec<f64>,
    order: Vec<usize>,
    /// Standardised, and in the order of the folds.
    response: Vec<f64>,
}

/// Everything about one fit.
#[derive(Clone, Debug, PartialEq)]
pub struct LassoFit {
    /// The grid of λ, rising.
    pub lambdas: Vec<f64>,
    /// The mean of the folds' squared errors at each λ, unrounded.
    pub cv_mean: Vec<f64>,
    /// Its standard error: the folds' sample SD over the root of their number.
    pub cv_se: Vec<f64>,
    /// LASSO coefficients on all observations, λ × predictors.
    pub path: Array2<f64>,
    /// The index of the λ that cross-validation chose.
    pub cv_index: usize,
    /// The index of the largest λ, up to that one, at which a predictor survives.
    pub accepted_index: Option<usize>,
    /// The refit of the survivors.
    pub model: Model,
    /// The standardised response, in the order given.
    pub response: Vec<f64>,
    /// The standardised predictors, in the order given. A constant one is all zeros.
    pub predictors: Array2<f64>,
    /// Whether every solution met the tolerance within the step limit.
    pub converged: bool,
}

/// What the refit gave.
#[derive(Clone, Debug, PartialEq)]
pub enum Model {
    /// A least-squares fit.
    Fitted(Ols),
    /// No predictor survives at any λ.
    NoSurvivor,
    /// So many survive that they fit any response exactly.
    NoResidualFreedom,
}

/// The one number that a null draw needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    /// Adjusted R², unless there is no model.
    pub adjusted_r2: Option<f64>,
    /// Whether every solution met the tolerance within the step limit.
    pub converged: bool,
}

impl Lasso {
    /// Checks the settings, standardises the response and deals the folds.
    pub fn new(response: &[f64], settings: &LassoSettings) -> Result<Self> {
        settings.check()?;
        let (n, folds) = (response.len(), settings.folds);
        ensure!(
            n >= folds,
            "{folds} folds need at least {folds} observations, and there are {n}"
        );
        ensure!(u32::try_from(n).is_ok(), "{n} observations are too many");
        ensure!(
            response.iter().all(|y| y.is_finite()),
            "the response has missing or infinite values"
        );
        let order = numpy_permutation(settings.fold_seed, n as u32);
        let mut response: Vec<f64> = order.iter().map(|&i| response[i]).collect();
        ensure!(
            standardise(&mut response),
            "the response is constant, so there is nothing to explain"
        );
        let (low, high) = (settings.lambda_min.log10(), settings.lambda_max.log10());
        let step = (high - low) / (settings.lambdas - 1).max(1) as f64;
        let lambdas = (0..settings.lambdas)
            .map(|i| 10f64.powf(low + step * i as f64))
            .collect();
        Ok(Self {
            settings: settings.clone(),
            lambdas,
            order,
            response,
        })
    }

    /// Selects and fits a model of observations × predictors.
    pub fn fit(&self, predictors: ArrayView2<'_, f64>) -> Result<LassoFit> {
        let columns = self.standardised(predictors)?;
        let mut validation = self.cross_validate(&columns);
        let mut path = Array2::zeros((self.lambdas.len(), columns.len()));
        let accepted = self.refit(&mut validation, Some(&mut path));
        let model = accepted
            .as_ref()
            .map_or(Model::NoSurvivor, |(_, survivors)| match LeastSquares::new(
                &validation.whole,
                survivors,
                self.order.len(),
            ) {
                Some(fit) => Model::Fitted(fit.with_intervals(self.settings.confidence)),
                None => Model::NoResidualFreedom,
            });

        let folds = self.settings.folds;
        let errors = || validation.errors.chunks(folds);
        let standard_error = |errors: &[f64]| {
            let centre = mean(errors);
            let squares: f64 = errors.iter().map(|e| (e - centre).powi(2)).sum();
            (squares / (folds - 1) as f64 / folds as f64).sqrt()
        };
        let mut places = vec![0; self.order.len()];
        self.order
            .iter()
            .enumerate()
            .for_each(|(place, &i)| places[i] = place);
        Ok(LassoFit {
            lambdas: self.lambdas.clone(),
            cv_mean: errors().map(mean).collect(),
            cv_se: errors().map(standard_error).collect(),
            path,
            cv_index: validation.chosen,
            accepted_index: accepted.map(|(index, _)| index),
            model,
            response: places.iter().map(|&place| self.response[place]).collect(),
            predictors: Array2::from_shape_fn(predictors.dim(), |(i, j)| columns[j][places[i]]),
            converged: validation.converged,
        })
    }

    /// The adjusted R² that [`Self::fit`] gives, to the bit, and nothing else.
    pub fn score(&self, predictors: ArrayView2<'_, f64>) -> Result<Score> {
        let mut validation = self.cross_validate(&self.standardised(predictors)?);
        let adjusted_r2 = self
            .refit(&mut validation, None)
            .and_then(|(_, survivors)| {
                LeastSquares::new(&validation.whole, &survivors, self.order.len())
                    .map(|fit| fit.adjusted_r2)
            });
        Ok(Score {
            adjusted_r2,
            converged: validation.converged,
        })
    }

    /// Each predictor, standardised and in the order of the folds.
    fn standardised(&self, predictors: ArrayView2<'_, f64>) -> Result<Vec<Vec<f64>>> {
        let (rows, count) = predictors.dim();
        let n = self.order.len();
        ensure!(
            rows == n,
            "the response has {n} observations, and the predictors have {rows}"
        );
        ensure!(
            (1..=MAX_PREDICTORS).contains(&count),
            "there must be from 1 to {MAX_PREDICTORS} predictors, not {count}"
        );
        let mut columns = Vec::with_capacity(count);
        for (j, given) in predictors.columns().into_iter().enumerate() {
            let mut column: Vec<f64> = self.order.iter().map(|&i| given[i]).collect();
            ensure!(
                column.iter().all(|x| x.is_finite()),
                "predictor {} of {count} has missing or infinite values",
                j + 1
            );
            standardise(&mut column);
            columns.push(column);
        }
        Ok(columns)
    }

    fn cross_validate(&self, columns: &[Vec<f64>]) -> Validation {
        let (n, folds) = (self.order.len(), self.settings.folds);
        let start = |fold: usize| fold * (n / folds) + fold.min(n % folds);
        let moments = |rows: std::ops::Range<usize>| {
            let columns = columns.iter().chain([&self.response]);
            Moments::of(
                &columns
                    .map(|column| &column[rows.clone()])
                    .collect::<Vec<_>>(),
            )
        };
        let whole = moments(0..n);

        let mut errors = vec![0.0; self.lambdas.len() * folds];
        let mut converged = true;
        for fold in 0..folds {
            let test = moments(start(fold)..start(fold + 1));
            let training = whole.clone().without(&test).covariance();
            let test = test.covariance();
            let mut solution = ActiveSet::new(&training, &self.settings);
            for (index, &lambda) in self.lambdas.iter().enumerate().rev() {
                converged &= solution.solve(lambda);
                errors[index * folds + fold] =
                    test.error(&training, &solution.columns, &solution.beta);
            }
        }
        // Beyond 12 decimals, rounding in the sums would choose among equal models.
        let scale = 10f64.powi(self.settings.score_decimals.min(12).into());
        let scores = errors
            .chunks(folds)
            .map(|errors| (mean(errors) * scale).round_ties_even());
        let best = scores.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        let chosen = best.map_or(0, |(index, _)| index);
        Validation {
            whole: whole.covariance(),
            errors,
            chosen,
            converged,
        }
    }

    /// Descends the grid on all observations to the accepted λ and its survivors,
    /// and on to the end if there is a `path` to fill.
    fn refit(
        &self,
        validation: &mut Validation,
        mut path: Option<&mut Array2<f64>>,
    ) -> Option<(usize, Vec<usize>)> {
        let mut solution = ActiveSet::new(&validation.whole, &self.settings);
        let mut accepted = None;
        for (index, &lambda) in self.lambdas.iter().enumerate().rev() {
            validation.converged &= solution.solve(lambda);
            if accepted.is_none() && index <= validation.chosen && !solution.columns.is_empty() {
                let mut survivors = solution.columns.clone();
                survivors.sort_unstable();
                accepted = Some((index, survivors));
            }
            if let Some(path) = &mut path {
                for (&column, &b) in solution.columns.iter().zip(&solution.beta) {
                    path[(index, column)] = b;
                }
            } else if accepted.is_some() {
                break;
            }
        }
        accepted
    }
}
const MAX_PREDICTORS: usize = 5000;

struct Validation {
    whole: Covariance,
    /// Mean squared errors, λ × folds.
    errors: Vec<f64>,
    chosen: usize,
    converged: bool,
}
