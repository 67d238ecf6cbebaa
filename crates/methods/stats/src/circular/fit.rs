//! The results of a circular-linear regression.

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
