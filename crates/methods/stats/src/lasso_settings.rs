//! The settings of the lasso, and its grid of penalties.

use epicycle_numeric::{Result, ensure};

/// How a model is selected and fitted.
#[derive(Clone, Debug, PartialEq)]
pub struct LassoSettings {
    /// Whether LASSO coefficients must be 0 or more. Those of the refit are always free.
    pub positive: bool,
    /// The smallest λ.
    pub lambda_min: f64,
    /// The largest λ.
    pub lambda_max: f64,
    /// The number of log-spaced values of λ.
    pub lambdas: usize,
    /// The number of folds.
    pub folds: usize,
    /// The seed of [`numpy_permutation`](crate::numpy_permutation), whose consecutive blocks are the folds.
    pub fold_seed: u32,
    /// Mean errors are compared to this many decimals; the smallest λ among equals wins.
    pub score_decimals: u8,
    /// The largest violation of the optimality conditions, in units of λ.
    pub tolerance: f64,
    /// The most changes to the set of non-zero coefficients at one λ.
    pub max_steps: usize,
    /// The coverage of the intervals.
    pub confidence: f64,
}

impl Default for LassoSettings {
    fn default() -> Self {
        Self {
            positive: true,
            lambda_min: 1e-3,
            lambda_max: 1e2,
            lambdas: 100,
            folds: 10,
            fold_seed: 42,
            score_decimals: 4,
            tolerance: 1e-10,
            max_steps: 10_000,
            confidence: 0.95,
        }
    }
}

impl LassoSettings {
    pub(crate) fn check(&self) -> Result<()> {
        let Self {
            lambda_min,
            lambda_max,
            lambdas,
            folds,
            tolerance,
            confidence,
            ..
        } = *self;
        ensure!(
            0.0 < lambda_min && lambda_min <= lambda_max && lambda_max.is_finite(),
            "λ must rise between positive, finite values, not from {lambda_min} to {lambda_max}"
        );
        ensure!(
            (1..=MAX_LAMBDAS).contains(&lambdas),
            "there must be from 1 to {MAX_LAMBDAS} values of λ, not {lambdas}"
        );
        ensure!(
            lambdas > 1 || lambda_min == lambda_max,
            "a single λ cannot run from {lambda_min} to {lambda_max}"
        );
        ensure!(
            folds >= 2,
            "cross-validation needs at least 2 folds, not {folds}"
        );
        ensure!(
            0.0 < tolerance && tolerance < 1.0,
            "the tolerance must be between 0 and 1, not {tolerance}"
        );
        ensure!(
            self.max_steps > 0,
            "the solver must be allowed at least one step"
        );
        ensure!(
            0.0 < confidence && confidence < 1.0,
            "the confidence must be between 0 and 1, not {confidence}"
        );
        Ok(())
    }
}

/// These keep a mistyped grid or a transposed table from exhausting memory.
const MAX_LAMBDAS: usize = 100_000;
