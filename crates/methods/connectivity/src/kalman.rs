//! Kalman filters whose state is the coefficients [A₁ … Aₚ] of a model.
//!
//! With z = [x(n−1); …; x(n−p)], zero before the start, and the update
//! coefficient c, each sample of the full form does this, from a = 0, P = I, R = I:
//!
//! ```text
//! C = I ⊗ zᵀ    e = x(n) − Ca    R ← (1−c)R + c·eeᵀ
//! G = PCᵀ(CPCᵀ + R)⁻¹    a ← a + Ge    P ← P − GCP + c·I
//! ```
//!
//! The shared form replaces R by its mean diagonal r. All rows of the
//! coefficients then share one P, of (Kp)² rather than (K²p)² entries:
//!
//! ```text
//! g = Pz/(zᵀPz + r)    [A₁ … Aₚ] += e·gᵀ    P ← P − g·zᵀP + c·I
//! ```

use epicycle_numeric::{Error, Result};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};
use ndarray::{ArrayView2, ArrayView3};

/// Which Kalman filter follows the coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KalmanForm {
    /// One noise variance for all channels, which suits z-scored signals.
    Shared,
    /// A noise covariance between the channels.
    Full,
}

impl KalmanForm {
    /// The bytes of the filter's covariance matrix.
    pub fn bytes(self, channels: usize, order: usize) -> f64 {
        let states = |lags: usize| channels as f64 * lags as f64;
        8.0 * match self {
            // It keeps one half of its symmetric matrix, and takes lags in pairs.
            Self::Shared => states(order.saturating_add(order % 2)).powi(2) / 2.0,
            Self::Full => (states(order) * channels as f64).powi(2),
        }
    }
}

/// A filter that takes a signal's samples in turn.
pub(crate) trait Kalman {
    /// The coefficients, as receivers × lags × senders, once it has taken `sample`, which is
    /// later than any asked for before.
    fn after(&mut self, sample: usize) -> Result<ArrayView3<'_, f64>>;
}

/// A signal backwards in time, so that each z is one slice.
struct Lags {
    values: Vec<f64>,
    channels: usize,
    order: usize,
}

impl Lags {
    fn new(signal: ArrayView2<'_, f64>, order: usize) -> Self {
        let (channels, samples) = signal.dim();
        let mut values = vec![0.0; (samples + order) * channels];
        for (channel, row) in signal.outer_iter().enumerate() {
            let places = values[channel..].iter_mut().step_by(channels);
            places
                .zip(row.iter().rev())
                .for_each(|(place, x)| *place = *x);
        }
        Self {
            values,
            channels,
            order,
        }
    }

    /// x(n) and z.
    fn at(&self, sample: usize) -> (&[f64], &[f64]) {
        let end = self.values.len() - sample * self.channels;
        self.values[end - (self.order + 1) * self.channels..end].split_at(self.channels)
    }
}

/// The full form.
pub(crate) struct FullKalman {
    lags: Lags,
    update: f64,
    noise: Mat<f64>,
    /// The coefficients, row by row.
    state: Vec<f64>,
    covariance: Vec<f64>,
    filtered: usize,
}

impl FullKalman {
    pub(crate) fn new(signal: ArrayView2<'_, f64>, order: usize, update: f64) -> Result<Self> {
        let (k, mut covariance) = (signal.nrows(), Vec::new());
        let n = k * k * order;
        covariance
            .try_reserve_exact(n.saturating_mul(n))
            .map_err(|_| {
                Error("the full Kalman filter does not fit in this machine's memory".into())
                    .hint("set `kalman: shared`")
            })?;
        covariance.extend((0..n * n).map(|at| f64::from(at % (n + 1) == 0)));
        Ok(Self {
            lags: Lags::new(signal, order),
            update,
            noise: Mat::identity(k, k),
            state: vec![0.0; n],
            covariance,
            filtered: 0,
        })
    }
}

impl Kalman for FullKalman {
    fn after(&mut self, last: usize) -> Result<ArrayView3<'_, f64>> {
        let (k, n, c) = (self.lags.channels, self.state.len(), self.update);
        let (mut error, mut spread, mut cross) = (vec![0.0; k], vec![0.0; k * k], vec![0.0; n * k]);
        for sample in std::mem::replace(&mut self.filtered, last + 1)..=last {
            let (x, z) = self.lags.at(sample);
            observe(&mut error, z, &self.state);
            let error = Mat::from_fn(k, 1, |i, _| x[i] - error[i]);
            self.noise = Mat::from_fn(k, k, |i, j| {
                (1.0 - c) * self.noise[(i, j)] + c * error[(i, 0)] * error[(j, 0)]
            });
            observe(&mut cross, z, &self.covariance);
            // CP, and with it the covariance of the error: CPCᵀ + R = LLᵀ.
            let mut cross = MatRef::from_column_major_slice(&cross, k, n)
                .transpose()
                .to_owned();
            for (i, column) in spread.chunks_exact_mut(k).enumerate() {
                observe(column, z, cross.col_as_slice(i));
            }
            let spread = MatRef::from_column_major_slice(&spread, k, k) + &self.noise;
            let factor = spread.llt(Side::Lower).map_err(|_| {
                Error("the full Kalman filter met a singular covariance".into())
                    .hint("leave out channels that repeat others, or set `kalman: shared`")
            })?;
            // With V = L⁻¹CP, Ge is VᵀL⁻¹e and GCP is VᵀV, which keeps P symmetric.
            let mut error = error;
            factor.L().solve_lower_triangular_in_place(error.as_mut());
            factor
                .L()
                .solve_lower_triangular_in_place(cross.as_mut().transpose_mut());
            let state = MatMut::from_column_major_slice_mut(&mut self.state, n, 1);
            matmul(
                state,
                Accum::Add,
                cross.as_ref(),
                error.as_ref(),
                1.0,
                Par::Seq,
            );
            let covariance = MatMut::from_column_major_slice_mut(&mut self.covariance, n, n);
            matmul(
                covariance,
                Accum::Add,
                cross.as_ref(),
                cross.transpose(),
                -1.0,
                Par::Seq,
            );
            self.covariance
                .iter_mut()
                .step_by(n + 1)
                .for_each(|p| *p += c);
        }
        Ok(ArrayView3::from_shape((k, self.lags.order, k), &self.state).expect("the state's size"))
    }
}

/// C times the columns in `values`: the product of z with each run of its length.
fn observe(products: &mut [f64], z: &[f64], values: &[f64]) {
    let count = products.len();
    matmul(
        MatMut::from_column_major_slice_mut(products, count, 1),
        Accum::Replace,
        MatRef::from_row_major_slice(values, count, z.len()),
        MatRef::from_column_major_slice(z, z.len(), 1),
        1.0,
        Par::Seq,
    );
}

#[cfg(test)]
mod tests {
    use epicycle_numeric::instruction_sets;
    use epicycle_random::Stream;
    use faer::linalg::solvers::Solve;
    use ndarray::{Array1, Array2, Axis, s};

    use super::*;
    use crate::shared_kalman::SharedKalman;

    fn noise(channels: usize) -> Array2<f64> {
        let mut random = Stream::new(1, "noise", 0);
        Array2::from_shape_simple_fn((channels, 203), || random.normal())
    }

    fn regressor(signal: &Array2<f64>, order: usize, n: usize) -> Array1<f64> {
        let k = signal.nrows();
        Array1::from_shape_fn(k * order, |at| {
            n.checked_sub(at / k + 1)
                .map_or(0.0, |n| signal[[at % k, n]])
        })
    }

    /// The shared form, as it is defined.
    fn plain(signal: &Array2<f64>, order: usize, c: f64) -> Array2<f64> {
        let (k, n) = (signal.nrows(), signal.nrows() * order);
        let (mut a, mut p, mut r) = (Array2::zeros((k, n)), Array2::<f64>::eye(n), 1.0);
        let outer = |u: &Array1<f64>, v: &Array1<f64>| &u.view().insert_axis(Axis(1)) * v;
        for (sample, x) in signal.columns().into_iter().enumerate() {
            let z = regressor(signal, order, sample);
            let e = &x - &a.dot(&z);
            r = (1.0 - c) * r + c * e.dot(&e) / k as f64;
            let g = p.dot(&z) / (z.dot(&p.dot(&z)) + r);
            a += &outer(&e, &g);
            p = &p - outer(&g, &z.dot(&p)) + c * Array2::eye(n);
        }
        a
    }

    #[track_caller]
    fn assert_coefficients(filter: &mut impl Kalman, sample: usize, want: &Array2<f64>) {
        let got = filter.after(sample).unwrap();
        for (at, want) in want.indexed_iter() {
            let k = got.dim().0;
            assert!(
                (got[[at.0, at.1 / k, at.1 % k]] - want).abs() < 1e-11,
                "at {at:?} after sample {sample}"
            );
        }
    }

    #[test]
    fn the_shared_form_follows_its_definition_at_any_size_on_every_instruction_set() {
        for (channels, order) in [(1, 1), (2, 4), (5, 3), (8, 2), (11, 3)] {
            let signal = noise(channels);
            for arch in instruction_sets() {
                let mut filter = SharedKalman::new(signal.view(), order, 0.01, arch);
                for sample in [0, 3, 7, 8, 15, 16, 50, 202] {
                    let so_far = signal.slice(s![.., ..=sample]).to_owned();
                    assert_coefficients(&mut filter, sample, &plain(&so_far, order, 0.01));
                }
            }
        }
    }

    #[test]
    fn the_forms_coincide_for_one_channel() {
        let signal = noise(1);
        let mut full = FullKalman::new(signal.view(), 4, 0.01).unwrap();
        assert_coefficients(&mut full, 202, &plain(&signal, 4, 0.01));
    }

    #[test]
    fn without_updating_both_are_ridge_regression_with_penalty_one() {
        let signal = noise(3);
        let z = Mat::from_fn(6, 203, |i, n| regressor(&signal, 2, n)[i]);
        let x = Mat::from_fn(3, 203, |i, n| signal[[i, n]]);
        let gram = &z * z.transpose() + Mat::<f64>::identity(6, 6);
        let ridge = gram.llt(Side::Lower).unwrap().solve(&z * x.transpose());
        let want = Array2::from_shape_fn((3, 6), |(i, j)| ridge[(j, i)]);
        assert_coefficients(
            &mut SharedKalman::new(signal.view(), 2, 0.0, pulp::Arch::new()),
            202,
            &want,
        );
        assert_coefficients(
            &mut FullKalman::new(signal.view(), 2, 0.0).unwrap(),
            202,
            &want,
        );
    }
}
