//! The settings of a linear-circular regression, and its grid and folds.

use epicycle_numeric::{Result, ensure};
use epicycle_random::Stream;

/// How models are selected and compared.
#[derive(Clone, Debug, PartialEq)]
pub struct CircularSettings {
    /// The fewest observations that are fitted.
    pub min_observations: usize,
    /// The smallest λ.
    pub lambda_min: f64,
    /// The largest λ.
    pub lambda_max: f64,
    /// The step between values of λ, as a power of 10.
    pub lambda_step_log10: f64,
    /// Whether λ is in residual SDs of the baseline, rather than in the response's
    /// units as published. In those, no cycle survives if the SD is near `lambda_min`.
    pub relative_lambda: bool,
    /// The number of folds.
    pub folds: usize,
    /// The seed of the shuffle that deals them.
    pub fold_seed: u64,
    /// Models whose RMSE is within this share of the least compete on adjusted R².
    pub rmse_margin: f64,
    /// The largest violation of the optimality conditions, as a share of the
    /// penalty √2·λ, in the folds and the final fit alike.
    pub tolerance: f64,
    /// The most Newton steps at one λ.
    pub max_steps: usize,
}

impl Default for CircularSettings {
    fn default() -> Self {
        Self {
            min_observations: 15,
            lambda_min: 1e-3,
            lambda_max: 1e5,
            lambda_step_log10: 0.08,
            relative_lambda: false,
            folds: 10,
            fold_seed: 1,
            rmse_margin: 0.2,
            tolerance: 1e-8,
            max_steps: 1000,
        }
    }
}

/// Keeps a mistyped step from exhausting memory.
const MAX_LAMBDAS: f64 = 10_000.0;

impl CircularSettings {
    pub(super) fn check(&self) -> Result<()> {
        let (low, high, step) = (self.lambda_min, self.lambda_max, self.lambda_step_log10);
        ensure!(
            0.0 < low && low <= high && high.is_finite(),
            "λ must rise from above 0 to a finite value, not from {low} to {high}"
        );
        ensure!(
            step > 0.0 && step.is_finite() && self.lambda_steps() < MAX_LAMBDAS,
            "the step of λ must be positive and give at most {MAX_LAMBDAS} values, unlike {step}"
        );
        ensure!(self.folds >= 2, "there must be at least 2 folds");
        ensure!(
            self.rmse_margin >= 0.0 && self.rmse_margin.is_finite(),
            "the RMSE margin must be 0 or more, not {}",
            self.rmse_margin
        );
        ensure!(
            self.tolerance > 0.0 && self.tolerance < 1.0,
            "the tolerance must be between 0 and 1, not {}",
            self.tolerance
        );
        ensure!(self.max_steps > 0, "the solver needs at least 1 step");
        Ok(())
    }

    /// The grid, falling.
    pub(super) fn lambdas(&self) -> Vec<f64> {
        let at = |i| 10f64.powf(self.lambda_min.log10() + self.lambda_step_log10 * i as f64);
        (0..=self.lambda_steps() as usize).rev().map(at).collect()
    }

    /// The fold of each of `n` observations.
    pub(super) fn deal(&self, n: usize) -> Vec<usize> {
        let mut folds: Vec<usize> = (0..n).map(|i| i % self.folds).collect();
        Stream::new(self.fold_seed, "circular folds", 0).shuffle(&mut folds);
        folds
    }

    fn lambda_steps(&self) -> f64 {
        // Rounding must not lose the last value.
        (self.lambda_max.log10() - self.lambda_min.log10()) / self.lambda_step_log10 + 1e-9
    }
}
