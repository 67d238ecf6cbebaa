//! Pearson correlations between the columns of factors.

use super::tall::Tall;

/// Columns with zero mean and unit norm, so that products are correlations.
pub(super) struct Standardised {
    columns: Tall,
    constant: Vec<bool>,
}

impl Standardised {
    pub(super) fn new(factor: &Tall) -> Self {
        let moments: Vec<(f64, f64)> = (0..factor.columns)
            .map(|k| {
                let mean = factor.column(k).sum::<f64>() / factor.rows as f64;
                let norm = factor
                    .column(k)
                    .map(|x| (x - mean) * (x - mean))
                    .sum::<f64>()
                    .sqrt();
                // Below this, a column varies by rounding alone.
                let varies = norm > 1e-10 * mean.abs() * (factor.rows as f64).sqrt();
                (mean, if varies { 1.0 / norm } else { 0.0 })
            })
            .collect();
        Self {
            columns: Tall::from_fn(factor.rows, factor.columns, |i, k| {
                (factor.get(i, k) - moments[k].0) * moments[k].1
            }),
            constant: moments.iter().map(|&(_, scale)| scale == 0.0).collect(),
        }
    }

    /// Each column here against each of `other`, row by row.
    ///
    /// Two constant columns have the same shape, and count as 1. A constant
    /// against a varying one counts as 0.
    pub(super) fn correlations(&self, other: &Self) -> Vec<f64> {
        let (mut products, width) = (self.columns.cross(&other.columns), other.constant.len());
        for (i, product) in products.iter_mut().enumerate() {
            *product = if self.constant[i / width] && other.constant[i % width] {
                1.0
            } else {
                product.clamp(-1.0, 1.0)
            };
        }
        products
    }
}
