//! The factor LLᵀ of the covariance of some predictors, grown a row at a time.

use crate::moments::Covariance;

/// L, packed row by row, for a list of predictors.
#[derive(Debug, Default)]
pub(crate) struct Cholesky {
    rows: usize,
    packed: Vec<f64>,
}

impl Cholesky {
    /// Keeps the factor of the first `rows` predictors only.
    pub(crate) fn truncate(&mut self, rows: usize) {
        self.rows = self.rows.min(rows);
        self.packed.truncate(self.rows * (self.rows + 1) / 2);
    }

    /// Adds the rows it lacks of `columns`, which must be linearly independent.
    pub(crate) fn extend(&mut self, covariance: &Covariance, columns: &[usize]) {
        for &column in &columns[self.rows..] {
            let (row, unexplained) = self.project(covariance, columns, column);
            self.packed.extend(row);
            self.packed.push(unexplained.max(f64::EPSILON).sqrt());
            self.rows += 1;
        }
    }

    /// Regresses `column` on the factored ones: coefficients, and the variance left.
    pub(crate) fn regress(
        &self,
        covariance: &Covariance,
        columns: &[usize],
        column: usize,
    ) -> (Vec<f64>, f64) {
        let (mut coefficients, unexplained) = self.project(covariance, columns, column);
        self.backward(&mut coefficients);
        (coefficients, unexplained)
    }

    /// Replaces x by (LLᵀ)⁻¹x.
    pub(crate) fn solve(&self, x: &mut [f64]) {
        self.forward(x);
        self.backward(x);
    }

    fn project(
        &self,
        covariance: &Covariance,
        columns: &[usize],
        column: usize,
    ) -> (Vec<f64>, f64) {
        let source = covariance.row(column);
        let mut row: Vec<f64> = columns[..self.rows].iter().map(|&j| source[j]).collect();
        self.forward(&mut row);
        let unexplained = source[column] - row.iter().map(|x| x * x).sum::<f64>();
        (row, unexplained)
    }

    fn row(&self, i: usize) -> &[f64] {
        &self.packed[i * (i + 1) / 2..][..=i]
    }

    fn forward(&self, x: &mut [f64]) {
        for i in 0..self.rows {
            let row = self.row(i);
            let known: f64 = row.iter().zip(&x[..i]).map(|(l, x)| l * x).sum();
            x[i] = (x[i] - known) / row[i];
        }
    }

    fn backward(&self, x: &mut [f64]) {
        for i in (0..self.rows).rev() {
            let row = self.row(i);
            let solved = x[i] / row[i];
            x[i] = solved;
            x[..i]
                .iter_mut()
                .zip(row)
                .for_each(|(x, l)| *x -= l * solved);
        }
    }
}
