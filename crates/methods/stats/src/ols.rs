//! Ordinary least squares with an intercept, on k of the predictors.
//!
//! With d = n − k − 1 residual degrees of freedom, adjusted R² is
//! 1 − (1 − R²)(n − 1)/d, and an interval is β ± t_d·√(RSS/d·[(XᵀX)⁻¹]ⱼⱼ).

use statrs::function::beta::checked_beta_reg;

use crate::cholesky::Cholesky;
use crate::moments::Covariance;

/// A least-squares fit of standardised data, whose intercept is therefore 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Ols {
    /// The predictors in the model, in their given order.
    pub terms: Vec<Term>,
    /// The share of variance explained.
    pub r2: f64,
    /// The same, adjusted for the number of terms.
    pub adjusted_r2: f64,
    /// Observations, less terms, less one.
    pub residual_df: usize,
}

/// One predictor's part in a fit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// Its column among all the predictors.
    pub predictor: usize,
    /// Its coefficient, in SDs of the response per SD.
    pub coefficient: f64,
    /// The coefficient's standard error.
    pub standard_error: f64,
    /// The confidence interval. It takes the observations as independent and
    /// the terms as chosen beforehand, and is too narrow where they are not.
    pub interval: (f64, f64),
}

/// A fit before its intervals, which null draws do not need.
pub(crate) struct LeastSquares<'a> {
    columns: &'a [usize],
    factor: Cholesky,
    coefficients: Vec<f64>,
    /// RSS/n.
    unexplained: f64,
    residual_df: usize,
    r2: f64,
    pub(crate) adjusted_r2: f64,
}

impl<'a> LeastSquares<'a> {
    /// Fits independent `columns`, unless that leaves no degrees of freedom.
    pub(crate) fn new(covariance: &Covariance, columns: &'a [usize], n: usize) -> Option<Self> {
        let residual_df = n.checked_sub(columns.len() + 1).filter(|&df| df > 0)?;
        let y = covariance.predictors();
        let mut factor = Cholesky::default();
        factor.extend(covariance, columns);
        let (coefficients, unexplained) = factor.regress(covariance, columns, y);
        let unexplained = unexplained.max(0.0);
        let r2 = 1.0 - unexplained / covariance.row(y)[y];
        let adjusted_r2 = 1.0 - (1.0 - r2) * (n - 1) as f64 / residual_df as f64;
        Some(Self {
            columns,
            factor,
            coefficients,
            unexplained,
            residual_df,
            r2,
            adjusted_r2,
        })
    }

    pub(crate) fn with_intervals(self, confidence: f64) -> Ols {
        let df = self.residual_df as f64;
        let t = critical_t(confidence, df);
        let term = |(i, (&predictor, &coefficient)): (usize, (&usize, &f64))| {
            let mut inverse = vec![0.0; self.columns.len()];
            inverse[i] = 1.0;
            self.factor.solve(&mut inverse);
            let standard_error = (self.unexplained / df * inverse[i]).sqrt();
            let interval = (
                coefficient - t * standard_error,
                coefficient + t * standard_error,
            );
            Term {
                predictor,
                coefficient,
                standard_error,
                interval,
            }
        };
        Ols {
            terms: self
                .columns
                .iter()
                .zip(&self.coefficients)
                .enumerate()
                .map(term)
                .collect(),
            r2: self.r2,
            adjusted_r2: self.adjusted_r2,
            residual_df: self.residual_df,
        }
    }
}

/// The t with P(|T| ≤ t) = `confidence`, by bisection, which cannot fail to end.
fn critical_t(confidence: f64, df: f64) -> f64 {
    // P(|T| ≤ t) is the incomplete beta function I(½, df/2) at t²/(t² + df).
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..100 {
        let middle = (low + high) / 2.0;
        if checked_beta_reg(0.5, df / 2.0, middle).is_ok_and(|p| p < confidence) {
            low = middle;
        } else {
            high = middle;
        }
    }
    (df * low / (1.0 - low)).sqrt()
}

#[cfg(test)]
mod tests {
    #[test]
    fn critical_values_equal_the_tables() {
        for (df, t) in [(1.0, 12.706_204_7), (10.0, 2.228_138_9), (1e6, 1.959_966_4)] {
            assert!((super::critical_t(0.95, df) - t).abs() < 1e-7, "{df}");
        }
    }
}
