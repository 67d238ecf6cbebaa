//! Linear-circular regression: which cycles' phases explain a response.
//!
//! The model is y = μ + Zα + Σₖ (γₖ cos φₖ + δₖ sin φₖ), with covariates Z. For
//! each candidate set of cycles, the cross-validated group LASSO (Yuan and Lin
//! 2006) minimises ‖y − μ − Zα − Xβ‖²/2n + √2·λ·Σₖ‖βₖ‖, where each (cos, sin) pair
//! is centred and orthonormalised on the observations being fitted (Breheny and
//! Huang 2015). The survivors are refitted by least squares.
//!
//! The baseline, μ + Zα, is best if it has the least leave-one-out RMSE. Otherwise
//! the best is the model with the highest adjusted R² among those near the least
//! RMSE. The procedure and its defaults are those of Panagiotopoulou (2024),
//! *Unravelling the Multiscale Temporal Modulations in Seizure Features using
//! Long-term iEEG Recordings*, chapter 3. Both scores are taken after selection
//! and flatter the model: [`CircularRegression::calibrated_test`] and
//! [`CircularRegression::nested`] do not.

mod basis;
mod design;
mod kernels;
mod refit;
mod settings;
mod solver;
mod validation;

use ndarray::{Array2, ArrayView2};

use crate::Result;
use basis::Basis;
use design::Design;
use epicycle_numeric::{ensure, finite};
pub use settings::CircularSettings;
pub use validation::{CalibratedTest, Nested, Reordering};

/// A response with its phases and candidates, ready to be fitted and tested.
#[derive(Debug)]
pub struct CircularRegression {
    response: Vec<f64>,
    phases: Array2<f64>,
    covariates: Array2<f64>,
    /// As given, and then the baseline, which has no cycles.
    candidates: Vec<Vec<usize>>,
    settings: CircularSettings,
    design: Design,
}

/// Every candidate's fit, and the choice among them.
#[derive(Clone, Debug, PartialEq)]
pub struct CircularFit {
    /// The candidates in the order given, and last the baseline.
    pub candidates: Vec<CandidateFit>,
    /// The index of the best, which always has a model. The first among equals wins.
    pub best: usize,
}

/// What one candidate's selection gave.
#[derive(Clone, Debug, PartialEq)]
pub struct CandidateFit {
    /// The λ with the least cross-validated error, and the largest among equals.
    /// A candidate without cycles has none.
    pub lambda: Option<f64>,
    /// The mean squared error of the held-out observations at that λ.
    pub cv_error: Option<f64>,
    /// The cycles that survive at that λ, in the order of their columns, with the
    /// shrunken coefficients of the group LASSO.
    pub survivors: Vec<CycleTerm>,
    /// Their refit. There is none, and the candidate is invalid, if no cycle
    /// survives or so many do that no degree of freedom is left.
    pub model: Option<CircularModel>,
    /// Whether every solution met the tolerance within the step limit.
    pub converged: bool,
}

/// A least-squares fit, in the units of the response.
#[derive(Clone, Debug, PartialEq)]
pub struct CircularModel {
    /// μ.
    pub intercept: f64,
    /// The coefficient of each covariate, per unit of it.
    pub covariates: Vec<f64>,
    /// The surviving cycles. One that repeats earlier terms has coefficients of 0.
    pub terms: Vec<CycleTerm>,
    /// The adjusted R² of the whole model, covariates included.
    pub adjusted_r2: f64,
    /// What the cycles add: 1 − residual variance/the baseline's residual variance.
    /// Without covariates this is the adjusted R². It is the tests' statistic.
    pub added_r2: f64,
    /// The leave-one-out RMSE, with the survivors held fixed.
    pub rmse: f64,
    /// Observations, less the independent columns of the model.
    pub residual_df: usize,
    /// The fitted value of each observation.
    pub fitted: Vec<f64>,
}

/// One cycle's part in a model, γ cos φ + δ sin φ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CycleTerm {
    /// Its column among the phases.
    pub cycle: usize,
    /// The coefficient of cos φ.
    pub gamma: f64,
    /// The coefficient of sin φ.
    pub delta: f64,
}

impl CircularRegression {
    /// Checks the input and prepares all that does not depend on the response.
    ///
    /// `phases` is observations × cycles, in radians, and `covariates` is
    /// observations × covariates. A candidate is a list of columns of `phases`.
    pub fn new(
        response: &[f64],
        phases: ArrayView2<'_, f64>,
        covariates: Option<ArrayView2<'_, f64>>,
        candidates: &[Vec<usize>],
        settings: &CircularSettings,
    ) -> Result<Self> {
        settings.check()?;
        let (n, cycles) = (response.len(), phases.ncols());
        let covariates = covariates.map_or_else(|| Array2::zeros((n, 0)), |z| z.to_owned());
        for (name, rows) in [
            ("phases", phases.nrows()),
            ("covariates", covariates.nrows()),
        ] {
            ensure!(rows == n, "there are {n} responses, and {name} for {rows}");
        }
        // The nested fit leaves one out, and each fold must still hold one.
        let least = (settings.min_observations)
            .max(settings.folds.saturating_add(1))
            .max(covariates.ncols() + 4);
        ensure!(
            n >= least,
            "the regression needs at least {least} observations, and there are {n}"
        );
        finite(response, "the response")?;
        finite(phases, "the table of phases")?;
        finite(&covariates, "a covariate")?;
        ensure!(
            response.iter().chain(&covariates).all(|x| x.abs() < 1e100),
            "the response or a covariate is too large to square"
        );
        let mut candidates = candidates.to_vec();
        for candidate in &mut candidates {
            candidate.sort_unstable();
            candidate.dedup();
            ensure!(
                candidate.iter().all(|&cycle| cycle < cycles),
                "a candidate has a cycle that is not among the {cycles} given"
            );
        }
        candidates.push(Vec::new());

        let mut basis = Basis::baseline(n, Array2::zeros((n, 0)).view());
        ensure!(
            !basis.spans(response),
            "the response is constant, so there is nothing to explain"
        );
        for (number, covariate) in (1..).zip(covariates.columns()) {
            ensure!(
                basis.push(covariate.to_vec()),
                "covariate {number} is constant, or follows from those before it"
            );
        }
        ensure!(
            !basis.spans(response),
            "the covariates explain the response exactly, so the cycles can add nothing"
        );
        Ok(Self {
            design: Design::new(phases, covariates.view(), &candidates, settings),
            response: response.to_vec(),
            phases: phases.to_owned(),
            covariates,
            candidates,
            settings: settings.clone(),
        })
    }

    /// Selects and fits every candidate, and chooses the best.
    pub fn fit(&self) -> CircularFit {
        self.design.fit(&self.response)
    }

    /// The fold in which each observation is held out.
    pub fn folds(&self) -> Vec<usize> {
        self.settings.deal(self.response.len())
    }
}

impl CircularFit {
    /// The best candidate's model.
    pub fn best_model(&self) -> &CircularModel {
        let model = self.candidates[self.best].model.as_ref();
        model.expect("only a valid candidate is chosen")
    }

    /// Whether the best model is the baseline, which has no cycles.
    pub fn baseline_is_best(&self) -> bool {
        self.best + 1 == self.candidates.len()
    }

    /// Whether every solution met the tolerance within the step limit.
    pub fn converged(&self) -> bool {
        self.candidates.iter().all(|candidate| candidate.converged)
    }
}

impl CycleTerm {
    /// The amplitude √(γ² + δ²).
    pub fn importance(&self) -> f64 {
        self.gamma.hypot(self.delta)
    }

    /// The term's value at `phase`.
    pub fn at(&self, phase: f64) -> f64 {
        self.gamma * phase.cos() + self.delta * phase.sin()
    }
}
