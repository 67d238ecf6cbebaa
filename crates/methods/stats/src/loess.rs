//! Local regression (Cleveland 1979, Journal of the American Statistical Association 74:829).
//!
//! The value at a place is that of a polynomial fitted by least squares with the
//! weights (1 − (d/h)³)³, where d is each x's distance from the place and h that
//! of the ⌊span·n⌋-th nearest. This is R's `loess` with `surface = "direct"`; by
//! default R fits at a few places only, and interpolates.

use epicycle_numeric::{Result, ensure, finite};

/// A smoother, by default R's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loess {
    /// The share of the points that each fit uses: by default 0.75.
    pub span: f64,
    /// The degree of the polynomials, up to the default of 2.
    pub degree: usize,
}

impl Default for Loess {
    fn default() -> Self {
        Self {
            span: 0.75,
            degree: 2,
        }
    }
}

impl Loess {
    /// The curve at each of `at`, unless `x` has too few distinct values for the degree.
    ///
    /// A place with too few distinct neighbours gets a polynomial of lower degree.
    pub fn fit(&self, x: &[f64], y: &[f64], at: &[f64]) -> Result<Option<Vec<f64>>> {
        ensure!(
            0.0 < self.span && self.span <= 1.0 && self.degree <= 2,
            "LOESS needs a span above 0 and up to 1, and a degree up to 2, not {} and {}",
            self.span,
            self.degree
        );
        ensure!(
            x.len() == y.len(),
            "LOESS needs as many values of each variable, not {} and {}",
            x.len(),
            y.len()
        );
        finite(x.iter().chain(y).chain(at), "a variable")?;
        let mut distinct = x.to_vec();
        distinct.sort_unstable_by(f64::total_cmp);
        distinct.dedup();
        Ok((distinct.len() > self.degree)
            .then(|| at.iter().map(|&at| self.value(x, y, at)).collect()))
    }

    fn value(&self, x: &[f64], y: &[f64], at: f64) -> f64 {
        let mut distances: Vec<f64> = x.iter().map(|x| (x - at).abs()).collect();
        let nearest = ((self.span * x.len() as f64 + 1e-5) as usize).max(1);
        let radius = *distances
            .select_nth_unstable_by(nearest - 1, f64::total_cmp)
            .1;
        // Where all the nearest are equally far, each would have a weight of 0.
        let all_on_rim = distances.iter().all(|&distance| distance >= radius);
        let neighbour = |(x, &y): (&f64, &f64)| {
            let u = (x - at) / radius.max(f64::MIN_POSITIVE);
            let weight = if all_on_rim {
                1.0
            } else {
                (1.0 - u.abs().powi(3)).powi(3)
            };
            (u.abs() <= 1.0).then_some((u, weight, y))
        };
        let points: Vec<(f64, f64, f64)> = x.iter().zip(y).filter_map(neighbour).collect();

        // Polynomials that are orthogonal under the weights need no equations
        // solved. Each is held at the points and, last, at the place itself.
        let places = || points.iter().map(|point| point.0).chain([0.0]);
        let product = |a: &[f64], b: &[f64]| -> f64 {
            points
                .iter()
                .zip(a)
                .zip(b)
                .map(|((point, a), b)| point.1 * a * b)
                .sum()
        };
        let y: Vec<f64> = points.iter().map(|point| point.2).collect();
        let (mut basis, mut value) = (Vec::<Vec<f64>>::new(), 0.0);
        for degree in 0..=self.degree {
            let mut next: Vec<f64> = places().map(|u| u.powi(degree as i32)).collect();
            let before = product(&next, &next);
            for earlier in basis.iter().chain(&basis) {
                let along = product(&next, earlier);
                next.iter_mut()
                    .zip(earlier)
                    .for_each(|(x, e)| *x -= along * e);
            }
            let after = product(&next, &next);
            if after <= 1e-16 * before {
                break;
            }
            next.iter_mut().for_each(|x| *x /= after.sqrt());
            value += product(&next, &y) * next[points.len()];
            basis.push(next);
        }
        value
    }
}
