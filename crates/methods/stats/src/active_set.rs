//! The exact minimum of ½βᵀGβ − cᵀβ + λ‖β‖₁, optionally with β ≥ 0.
//!
//! Given the set A of non-zero coefficients and their signs s, the minimum solves
//! G_AA·β = c_A − λs. The method of Osborne, Presnell and Turlach (2000) moves
//! towards that point, drops a coefficient that reaches zero on the way, and then
//! admits the predictor whose gradient most exceeds λ. Unlike coordinate descent,
//! it takes no longer when predictors are collinear.

use crate::cholesky::Cholesky;
use crate::lasso_settings::LassoSettings;
use crate::moments::Covariance;

/// A solution, kept as the warm start for the next λ.
pub(crate) struct ActiveSet<'a> {
    covariance: &'a Covariance,
    settings: &'a LassoSettings,
    /// The predictors of A, which are always linearly independent.
    pub(crate) columns: Vec<usize>,
    /// Their coefficients.
    pub(crate) beta: Vec<f64>,
    signs: Vec<f64>,
    factor: Cholesky,
    /// G⁻¹c and G⁻¹s. While A stays, β is the first minus λ times the second.
    line: (Vec<f64>, Vec<f64>),
    direction: Vec<f64>,
    gradient: Vec<f64>,
}

impl<'a> ActiveSet<'a> {
    pub(crate) fn new(covariance: &'a Covariance, settings: &'a LassoSettings) -> Self {
        Self {
            covariance,
            settings,
            columns: Vec::new(),
            beta: Vec::new(),
            signs: Vec::new(),
            factor: Cholesky::default(),
            line: Default::default(),
            direction: Vec::new(),
            gradient: vec![0.0; covariance.predictors()],
        }
    }

    /// Moves to the minimum for `lambda`, and says whether it met the tolerance.
    pub(crate) fn solve(&mut self, lambda: f64) -> bool {
        for _ in 0..self.settings.max_steps {
            let targets = self
                .line
                .0
                .iter()
                .zip(&self.line.1)
                .map(|(u, v)| u - lambda * v);
            self.direction.clear();
            self.direction
                .extend(targets.zip(&self.beta).map(|(target, b)| target - b));
            if let (_, Some(blocked)) = self.advance(1.0) {
                self.remove(blocked);
                self.refresh();
                continue;
            }
            let residual = self.update_gradient(lambda);
            let pull = |g: f64| if self.settings.positive { g } else { g.abs() };
            let (mut entrant, mut strongest) = (None, lambda + self.settings.tolerance);
            for (column, &gradient) in self.gradient.iter().enumerate() {
                if pull(gradient) > strongest {
                    (entrant, strongest) = (Some(column), pull(gradient));
                }
            }
            let Some(entrant) = entrant else {
                return residual <= self.settings.tolerance;
            };
            if !self.admit(entrant, strongest - lambda) {
                return false;
            }
        }
        false
    }

    /// Sets the gradient to c − Gβ outside A and 0 inside; returns how far it is from λs there.
    fn update_gradient(&mut self, lambda: f64) -> f64 {
        let y = self.covariance.predictors();
        self.gradient.copy_from_slice(&self.covariance.row(y)[..y]);
        for (&column, b) in self.columns.iter().zip(&self.beta) {
            let row = self.covariance.row(column);
            self.gradient
                .iter_mut()
                .zip(row)
                .for_each(|(g, x)| *g -= b * x);
        }
        let inside = self.columns.iter().zip(&self.signs);
        inside.fold(0.0, |worst, (&column, sign)| {
            worst.max((std::mem::take(&mut self.gradient[column]) - lambda * sign).abs())
        })
    }

    /// Raises a new coefficient while those of A give way so as to stay optimal.
    ///
    /// If the predictor lies in the span of A the objective falls without end in
    /// that direction, so a member must reach zero, and the two change places.
    fn admit(&mut self, column: usize, excess: f64) -> bool {
        let sign = self.gradient[column].signum();
        let (weights, unexplained) = self.factor.regress(self.covariance, &self.columns, column);
        let rounding = 64.0 * f64::EPSILON * (1.0 + weights.iter().map(|w| w * w).sum::<f64>());
        let limit = if unexplained > rounding {
            excess / unexplained
        } else {
            f64::INFINITY
        };
        self.direction.clear();
        self.direction.extend(weights.iter().map(|w| -sign * w));
        let (step, blocked) = self.advance(limit);
        if step.is_infinite() {
            return false;
        }
        if let Some(blocked) = blocked {
            self.remove(blocked);
        }
        self.columns.push(column);
        self.signs.push(sign);
        self.beta.push(sign * step);
        self.refresh();
        true
    }

    /// Moves along the direction by `limit`, or until a coefficient reaches zero.
    /// Returns the step, which is not taken if infinite, and that coefficient's place.
    fn advance(&mut self, limit: f64) -> (f64, Option<usize>) {
        let (mut step, mut blocked) = (limit, None);
        for (i, ((b, d), s)) in self
            .beta
            .iter()
            .zip(&self.direction)
            .zip(&self.signs)
            .enumerate()
        {
            if d * s < 0.0 && -b / d <= step {
                (step, blocked) = ((-b / d).max(0.0), Some(i));
            }
        }
        if step.is_finite() {
            self.beta
                .iter_mut()
                .zip(&self.direction)
                .for_each(|(b, d)| *b += step * d);
        }
        (step, blocked)
    }

    fn remove(&mut self, place: usize) {
        self.columns.remove(place);
        self.signs.remove(place);
        self.beta.remove(place);
        self.factor.truncate(place);
    }

    fn refresh(&mut self) {
        self.factor.extend(self.covariance, &self.columns);
        let y = self.covariance.predictors();
        self.line.0 = self.factor.regress(self.covariance, &self.columns, y).0;
        self.line.1.clone_from(&self.signs);
        self.factor.solve(&mut self.line.1);
    }
}
