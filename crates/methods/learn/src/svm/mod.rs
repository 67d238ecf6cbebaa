//! The soft-margin support vector machine (Cortes and Vapnik 1995), with the kernel
//! K(x, y) = exp(−γ‖x − y‖²).
//!
//! With classes y = ±1, the coefficients β maximise Σyᵢβᵢ − ½ΣΣβᵢβⱼK(xᵢ, xⱼ), subject to
//! Σβᵢ = 0 and 0 ≤ yᵢβᵢ ≤ Cᵢ. The decision value of x is ΣβᵢK(xᵢ, x) + b.

mod kernel;
mod pairs;
mod settings;
mod solver;

use epicycle_numeric::{Result, ensure, finite};
use ndarray::{Array2, ArrayView2, Axis};
use pulp::Arch;

pub use settings::SvmSettings;

use crate::holdout::{Holdout, Labelled, class_sizes};
use crate::precision::average_precision;
use kernel::Scaled;

/// A fitted SVM.
#[derive(Clone, Debug, PartialEq)]
pub struct Svm {
    /// γ.
    pub gamma: f64,
    /// b.
    pub bias: f64,
    /// Support vectors × features.
    pub support: Array2<f64>,
    /// β of each support vector.
    pub coefficients: Vec<f64>,
}

/// How an SVM of the training rows does on the validation rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trial {
    /// Its average precision.
    pub precision: f64,
    /// Whether the fit reached its tolerance.
    pub converged: bool,
}

impl Svm {
    /// The fit, and whether it converged. It uses one thread, and memory in proportion to the rows.
    pub fn fit(data: &Labelled, settings: &SvmSettings) -> Result<(Self, bool)> {
        let [negatives, positives] = class_sizes(&data.positive)?;
        let weight = settings.positive_weight.unwrap_or(negatives / positives);
        for (name, value) in [
            ("C", settings.cost),
            ("gamma", settings.gamma),
            ("the weight of positive rows", weight),
            ("the tolerance", settings.tolerance),
        ] {
            ensure!(
                value.is_finite() && value > 0.0,
                "{name} must be a finite number above 0, not {value}"
            );
        }
        let limits = [[-settings.cost, 0.0], [0.0, settings.cost * weight]];
        let solution = solver::solve(
            Arch::new(),
            &Scaled::new(data.rows(), settings.gamma),
            &data.positive,
            limits,
            settings,
        );
        let support: Vec<usize> = (0..solution.beta.len())
            .filter(|&row| solution.beta[row] != 0.0)
            .collect();
        let svm = Self {
            gamma: settings.gamma,
            bias: solution.bias,
            support: data.rows.select(Axis(0), &support),
            coefficients: support.iter().map(|&row| solution.beta[row]).collect(),
        };
        finite(svm.coefficients.iter().chain([&svm.bias]), "the fitted SVM")?;
        Ok((svm, solution.converged))
    }

    /// Fits the training rows, and scores the validation rows.
    pub fn trial(data: &Holdout, settings: &SvmSettings) -> Result<Trial> {
        let (svm, converged) = Self::fit(&data.train, settings)?;
        let decisions = svm.decide(data.validation.rows());
        Ok(Trial {
            precision: average_precision(&decisions, &data.validation.positive)?,
            converged,
        })
    }

    /// The decision value of each row, which must be finite. No row affects another's.
    pub fn decide(&self, rows: ArrayView2<'_, f64>) -> Vec<f64> {
        assert_eq!(rows.ncols(), self.support.ncols(), "features differ");
        let points = Scaled::new(rows, self.gamma).pack(0..rows.nrows());
        let centres = Scaled::new(self.support.view(), self.gamma).pack(0..self.support.nrows());
        let sums = kernel::sums(Arch::new(), &points, &centres, &self.coefficients);
        let sums = sums.iter().take(rows.nrows());
        sums.map(|sum| sum + self.bias).collect()
    }
}
