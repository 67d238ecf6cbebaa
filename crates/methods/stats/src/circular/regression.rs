//! Setting up and fitting a circular-linear regression.

use epicycle_numeric::{Result, ensure, finite};
use ndarray::{Array2, ArrayView2};

use super::basis::Basis;
use super::design::Design;
use super::fit::CircularFit;
use super::settings::CircularSettings;

/// A response with its phases and candidates, ready to be fitted and tested.
#[derive(Debug)]
pub struct CircularRegression {
    pub(super) response: Vec<f64>,
    pub(super) phases: Array2<f64>,
    pub(super) covariates: Array2<f64>,
    /// As given, and then the baseline, which has no cycles.
    pub(super) candidates: Vec<Vec<usize>>,
    pub(super) settings: CircularSettings,
    pub(super) design: Design,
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
