//! Least squares on chosen cycles, and the choice among such fits.
//!
//! With residuals eᵢ and leverages hᵢ, the leave-one-out error is eᵢ/(1 − hᵢ).

use ndarray::{Array2, ArrayView2, Axis};

use super::basis::Basis;
use super::fit::{CandidateFit, CircularModel, CycleTerm};

/// The columns that models are made of, on all observations.
#[derive(Debug)]
pub(super) struct Columns {
    /// Observations × (cos φ₁, sin φ₁, cos φ₂, …).
    waves: Array2<f64>,
    covariates: Array2<f64>,
    pub(super) baseline: Basis,
}

impl Columns {
    pub(super) fn new(phases: ArrayView2<'_, f64>, covariates: ArrayView2<'_, f64>) -> Self {
        let (n, cycles) = phases.dim();
        let wave = |(i, j): (usize, usize)| [f64::cos, f64::sin][j % 2](phases[[i, j / 2]]);
        Self {
            waves: Array2::from_shape_fn((n, 2 * cycles), wave),
            covariates: covariates.to_owned(),
            baseline: Basis::baseline(n, covariates),
        }
    }

    /// The baseline on `rows`, of which the first `training` are fitted.
    pub(super) fn baseline_on(&self, rows: &[usize], training: usize) -> Basis {
        Basis::baseline(training, self.covariates.select(Axis(0), rows).view())
    }

    /// Adds a cycle's cosine and sine, on `rows`, to `basis`.
    pub(super) fn push_cycle(&self, basis: &mut Basis, cycle: usize, rows: &[usize]) {
        for column in [2 * cycle, 2 * cycle + 1] {
            basis.push_wave(rows.iter().map(|&i| self.waves[[i, column]]).collect());
        }
    }

    /// The variance that the baseline leaves in `y`.
    pub(super) fn baseline_variance(&self, y: &[f64]) -> f64 {
        let mut residuals = y.to_vec();
        let rank = self.baseline.remove_from(&mut residuals).len();
        squares(residuals) / (y.len() - rank) as f64
    }

    /// Fits the baseline and `cycles`, unless that leaves no degrees of freedom.
    pub(super) fn refit(&self, y: &[f64], cycles: &[usize]) -> Option<CircularModel> {
        let n = y.len();
        let rows: Vec<usize> = (0..n).collect();
        let mut basis = self.baseline.clone();
        for &cycle in cycles {
            self.push_cycle(&mut basis, cycle, &rows);
        }
        let residual_df = n.checked_sub(basis.columns().len()).filter(|&df| df > 0)?;
        let mut residuals = y.to_vec();
        let coefficients = basis.coefficients(basis.remove_from(&mut residuals));
        let held_out = |i: usize| {
            let room = 1.0 - squares(basis.columns().iter().map(|q| q[i]));
            if room > 1e-6 {
                residuals[i] / room
            } else {
                self.held_out(y, cycles, i)
            }
        };

        let variance = squares(residuals.iter().copied()) / residual_df as f64;
        let mean = y.iter().sum::<f64>() / n as f64;
        let total = squares(y.iter().map(|y| y - mean)) / (n - 1) as f64;
        let (baseline, pairs) = coefficients.split_at(1 + self.covariates.ncols());
        let term = |(&cycle, &[gamma, delta]): (&usize, &[f64; 2])| CycleTerm {
            cycle,
            gamma,
            delta,
        };
        // A model that adds nothing scores exactly 0, not a rounding error.
        let gain = |before: f64, rank: usize| {
            if residual_df + rank == n || before == 0.0 {
                0.0
            } else {
                1.0 - variance / before
            }
        };
        Some(CircularModel {
            intercept: baseline[0],
            covariates: baseline[1..].to_vec(),
            terms: cycles.iter().zip(pairs.as_chunks().0).map(term).collect(),
            adjusted_r2: gain(total, 1),
            added_r2: gain(self.baseline_variance(y), self.baseline.columns().len()),
            rmse: (squares((0..n).map(held_out)) / n as f64).sqrt(),
            residual_df,
            fitted: y.iter().zip(&residuals).map(|(y, e)| y - e).collect(),
        })
    }

    /// The leave-one-out error the long way, for an observation that alone sets a
    /// coefficient, where the short way is 0/0.
    fn held_out(&self, y: &[f64], cycles: &[usize], out: usize) -> f64 {
        let last = y.len() - 1;
        let mut rows: Vec<usize> = (0..=last).collect();
        rows.swap(out, last);
        let mut basis = self.baseline_on(&rows, last);
        for &cycle in cycles {
            self.push_cycle(&mut basis, cycle, &rows);
        }
        let mut errors: Vec<f64> = rows.iter().map(|&i| y[i]).collect();
        basis.remove_from(&mut errors);
        errors[last]
    }
}

/// The index of the best of `candidates`, whose last is the baseline.
pub(super) fn best(candidates: &[CandidateFit], rmse_margin: f64) -> usize {
    let models = candidates.iter().enumerate();
    let models = models.filter_map(|(i, candidate)| Some((i, candidate.model.as_ref()?)));
    let least = (models.clone().map(|(_, model)| model.rmse)).fold(f64::INFINITY, f64::min);
    let baseline = candidates.len() - 1;
    if (models.clone()).any(|(i, model)| i == baseline && model.rmse <= least) {
        return baseline;
    }
    models
        .filter(|(_, model)| model.rmse <= least * (1.0 + rmse_margin))
        .min_by(|(_, a), (_, b)| b.adjusted_r2.total_cmp(&a.adjusted_r2))
        .map_or(baseline, |(i, _)| i)
}

pub(super) fn squares(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(|x| x * x).sum()
}
