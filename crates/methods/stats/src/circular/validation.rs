//! Whether the best model beats chance, and how well it predicts.
//!
//! A null draw adds the baseline's residuals, reordered, to its fitted values
//! (Freedman and Lane 1983), which without covariates is to reorder the response.
//! The statistic is [`added_r2`](super::CircularModel::added_r2), or 0 for no model.

use epicycle_numeric::{Result, ensure};
use epicycle_random::Stream;
use ndarray::Axis;

use super::design::Design;
use super::fit::{CircularFit, CircularModel};
use super::refit::squares;
use super::regression::CircularRegression;
use crate::draws;
use crate::draws::Runner;
use crate::lasso::Score;
use crate::permutation::{PermutationSettings, PermutationTest};

/// How a null draw reorders the response.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reordering {
    /// At random, which takes the observations as exchangeable.
    #[default]
    Shuffle,
    /// By a circular shift in the order given, which keeps neighbours alike. There
    /// are only n − 1 shifts and none is used twice, so p cannot be below 1/n.
    Shift,
}

/// A test that repeats the whole choice of model in each draw.
#[derive(Clone, Debug, PartialEq)]
pub struct CalibratedTest {
    /// The best model's score against those of the draws' best models. Report its
    /// `p`: many draws tie at 0, which `p_larger` ignores.
    pub test: PermutationTest,
    /// The same draws, scored by 1 − the least cross-validated error of any candidate
    /// over the baseline's leave-one-out error, and at least 0. It asks only whether
    /// some cycles predict the response. Its power is far higher, because among many
    /// cycles noise alone often reaches an adjusted R² of 0.9.
    pub prediction_test: PermutationTest,
    /// The least p that so many draws can give.
    pub smallest_p: f64,
    /// Whether the draws are all the shifts that there are.
    pub exact: bool,
}

/// Predictions of each observation by a whole choice of model made without it.
#[derive(Clone, Debug, PartialEq)]
pub struct Nested {
    /// The prediction of each observation.
    pub predictions: Vec<f64>,
    /// The candidate that made it.
    pub chosen: Vec<usize>,
    /// 1 − Σ(y − prediction)²/Σ(y − ȳ)². It has no lower bound, and even the
    /// intercept alone scores 1 − (n/(n − 1))², a little below 0.
    pub r2: f64,
    /// The same against the baseline's leave-one-out errors: what the cycles add.
    pub added_r2: f64,
    /// The root mean squared error of the predictions.
    pub rmse: f64,
    /// How many of the choices missed the solver's tolerance.
    pub unconverged: usize,
}

impl CircularRegression {
    /// The published test, which shuffles and refits only the candidate that was best.
    ///
    /// It leaves the choice of candidate out of the null, and rejects far too often.
    /// If the baseline is best there is nothing to test.
    pub fn published_test(
        &self,
        settings: &PermutationSettings,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Option<PermutationTest>> {
        let fit = self.fit();
        if fit.baseline_is_best() {
            return Ok(None);
        }
        let null = draws::run(settings.draws, progress, |index| {
            let y = self.reordered(|residuals| shuffle(residuals, settings, index));
            let candidate = self.design.fit_one(fit.best, &y);
            Score {
                adjusted_r2: candidate.model.map(|model| model.added_r2),
                converged: candidate.converged,
            }
        })?;
        Ok(Some(PermutationTest::new(score(&fit), &null)))
    }

    /// Tests the best model against the best models of reordered responses.
    pub fn calibrated_test(
        &self,
        reordering: Reordering,
        settings: &PermutationSettings,
        runner: &impl Runner,
    ) -> Result<CalibratedTest> {
        let mut shifts: Vec<usize> = (1..self.response.len()).collect();
        let exact = reordering == Reordering::Shift && settings.draws >= shifts.len();
        if !exact {
            Stream::new(settings.seed, "circular shifts", 0).shuffle(&mut shifts);
        }
        let count = if exact { shifts.len() } else { settings.draws };
        let [null, prediction_null] = draws::scores(count, runner, |index| {
            let y = self.reordered(|residuals| match reordering {
                Reordering::Shuffle => shuffle(residuals, settings, index),
                Reordering::Shift => residuals.rotate_right(shifts[index]),
            });
            let fit = self.design.fit(&y);
            Ok([score(&fit), prediction_score(&fit)])
        })?;
        let fit = self.fit();
        Ok(CalibratedTest {
            test: PermutationTest::new(score(&fit), &null),
            prediction_test: PermutationTest::new(prediction_score(&fit), &prediction_null),
            smallest_p: 1.0 / (1 + count) as f64,
            exact,
        })
    }

    /// Repeats the whole choice without each observation in turn, and predicts it.
    pub fn nested(&self, progress: &(dyn Fn(f64) + Sync)) -> Result<Nested> {
        let (y, n) = (&self.response, self.response.len());
        let without = draws::run(n, progress, |out| {
            let rows: Vec<usize> = (0..n).filter(|&i| i != out).collect();
            let design = Design::new(
                self.phases.select(Axis(0), &rows).view(),
                self.covariates.select(Axis(0), &rows).view(),
                &self.candidates,
                &self.settings,
            );
            let fit = design.fit(&rows.iter().map(|&i| y[i]).collect::<Vec<_>>());
            (
                self.predict(fit.best_model(), out),
                fit.best,
                fit.converged(),
            )
        })?;
        let predictions: Vec<f64> = without.iter().map(|fit| fit.0).collect();
        let error = squares(y.iter().zip(&predictions).map(|(y, p)| y - p)) / n as f64;
        ensure!(error.is_finite(), "the predictions are too large to square");
        let mean = y.iter().sum::<f64>() / n as f64;
        let baseline = self.design.columns.refit(y, &[]);
        let baseline = baseline.expect("there are more observations than covariates");
        Ok(Nested {
            chosen: without.iter().map(|fit| fit.1).collect(),
            r2: 1.0 - error * n as f64 / squares(y.iter().map(|y| y - mean)),
            added_r2: 1.0 - error / baseline.rmse.powi(2),
            rmse: error.sqrt(),
            unconverged: without.iter().filter(|fit| !fit.2).count(),
            predictions,
        })
    }

    fn reordered(&self, reorder: impl FnOnce(&mut [f64])) -> Vec<f64> {
        let mut residuals = self.response.clone();
        self.design.columns.baseline.remove_from(&mut residuals);
        let mut moved = residuals.clone();
        reorder(&mut moved);
        let value = |i: usize| self.response[i] - residuals[i] + moved[i];
        (0..moved.len()).map(value).collect()
    }

    fn predict(&self, model: &CircularModel, row: usize) -> f64 {
        let covariates = model.covariates.iter().zip(self.covariates.row(row));
        let cycles = model.terms.iter();
        model.intercept
            + covariates.map(|(a, z)| a * z).sum::<f64>()
            + (cycles.map(|term| term.at(self.phases[[row, term.cycle]]))).sum::<f64>()
    }
}

/// Both tests use the same shuffles, so that only their procedures differ.
fn shuffle(residuals: &mut [f64], settings: &PermutationSettings, index: usize) {
    Stream::new(settings.seed, "circular shuffle", index as u64).shuffle(residuals);
}

fn prediction_score(fit: &CircularFit) -> Score {
    let errors = fit.candidates.iter().filter_map(|c| c.cv_error);
    let least = errors.fold(f64::INFINITY, f64::min);
    let baseline = fit.candidates.last().and_then(|c| c.model.as_ref());
    Score {
        adjusted_r2: baseline.map(|model| (1.0 - least / model.rmse.powi(2)).max(0.0)),
        converged: fit.converged(),
    }
}

fn score(fit: &CircularFit) -> Score {
    Score {
        adjusted_r2: Some(fit.best_model().added_r2),
        converged: fit.converged(),
    }
}
