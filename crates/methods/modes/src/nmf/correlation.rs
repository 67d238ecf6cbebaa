//! Pearson correlations between the columns of factors.

use super::tall::Tall;

/// Columns with zero mean and unit norm, so that products are correlations.
pub(super) struct Standardised {
    columns: Tall,
    constant: Vec<bool>,
}

impl Standardised {
    pub(super) fn new(factor: &Tall) -> Self {
        let (mut columns, rows) = (factor.clone(), factor.rows as f64);
        let means: Vec<f64> = factor
            .column_sums(|x| x)
            .iter()
            .map(|sum| sum / rows)
            .collect();
        columns.map_columns(&means, |x, mean| x - mean);
        let squares = columns.column_sums(|x| x * x);
        let scale = |(square, mean): (&f64, &f64)| {
            // Below this, a column varies by rounding alone.
            let varies = square.sqrt() > 1e-10 * mean.abs() * rows.sqrt();
            if varies { 1.0 / square.sqrt() } else { 0.0 }
        };
        let scales: Vec<f64> = squares.iter().zip(&means).map(scale).collect();
        columns.map_columns(&scales, |x, scale| x * scale);
        Self {
            columns,
            constant: scales.iter().map(|&scale| scale == 0.0).collect(),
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
