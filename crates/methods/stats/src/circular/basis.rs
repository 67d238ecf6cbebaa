//! Least squares by Gram-Schmidt, done twice for accuracy (Giraud et al. 2005).
//!
//! Inner products run over the leading, training, rows alone. The other rows
//! undergo the same steps, so that a residual there is an error of prediction.

use ndarray::ArrayView2;
use pulp::Arch;

use crate::moments::dot;

/// A column with less than this share of its length left follows from the others.
const DEPENDENT: f64 = 1e-10;

/// Orthonormal columns Q, and R such that QR is the independent columns pushed.
#[derive(Clone, Debug)]
pub(super) struct Basis {
    arch: Arch,
    training: usize,
    q: Vec<Vec<f64>>,
    /// By column, down to the diagonal.
    r: Vec<Vec<f64>>,
    independent: Vec<bool>,
}

impl Basis {
    /// The intercept, and then the covariates.
    pub(super) fn baseline(training: usize, covariates: ArrayView2<'_, f64>) -> Self {
        let mut basis = Self {
            arch: Arch::new(),
            training,
            q: Vec::new(),
            r: Vec::new(),
            independent: Vec::new(),
        };
        basis.push(vec![1.0; covariates.nrows()]);
        for covariate in covariates.columns() {
            basis.push(covariate.to_vec());
        }
        basis
    }

    /// Adds a column, and says whether it is independent of the others.
    pub(super) fn push(&mut self, column: Vec<f64>) -> bool {
        let length = self.length(&column);
        self.push_of_length(column, length)
    }

    /// Adds a cosine or sine. One that is all rounding error, as sin π is, must be
    /// judged against 1 and not against itself.
    pub(super) fn push_wave(&mut self, column: Vec<f64>) -> bool {
        self.push_of_length(column, (self.training as f64).sqrt())
    }

    /// The orthonormal columns.
    pub(super) fn columns(&self) -> &[Vec<f64>] {
        &self.q
    }

    /// Whether the basis fits `values` exactly.
    pub(super) fn spans(&self, values: &[f64]) -> bool {
        !self.clone().push(values.to_vec())
    }

    /// Leaves the residual in `values`, and returns the fit's coordinates in Q.
    pub(super) fn remove_from(&self, values: &mut [f64]) -> Vec<f64> {
        let mut coordinates = vec![0.0; self.q.len()];
        for _ in 0..2 {
            for (q, coordinate) in self.q.iter().zip(&mut coordinates) {
                let along = dot(self.arch, &q[..self.training], &values[..self.training]);
                values.iter_mut().zip(q).for_each(|(x, q)| *x -= along * q);
                *coordinate += along;
            }
        }
        coordinates
    }

    /// The coefficient of each column pushed, which for a dependent one is 0.
    pub(super) fn coefficients(&self, mut coordinates: Vec<f64>) -> Vec<f64> {
        for (j, r) in self.r.iter().enumerate().rev() {
            let solved = coordinates[j] / r[j];
            coordinates[j] = solved;
            let above = coordinates[..j].iter_mut().zip(r);
            above.for_each(|(x, r)| *x -= r * solved);
        }
        let mut solved = coordinates.into_iter();
        let each = |&independent: &bool| independent.then(|| solved.next()).flatten();
        let all = self.independent.iter().map(each);
        all.map(|x| x.unwrap_or(0.0)).collect()
    }

    fn push_of_length(&mut self, mut column: Vec<f64>, length: f64) -> bool {
        let mut r = self.remove_from(&mut column);
        let left = self.length(&column);
        let independent = left > DEPENDENT * length;
        if independent {
            column.iter_mut().for_each(|x| *x /= left);
            r.push(left);
            self.q.push(column);
            self.r.push(r);
        }
        self.independent.push(independent);
        independent
    }

    fn length(&self, column: &[f64]) -> f64 {
        let training = &column[..self.training];
        dot(self.arch, training, training).sqrt()
    }
}
