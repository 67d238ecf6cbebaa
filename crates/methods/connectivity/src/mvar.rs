//! The stationary model x(n) = Σₘ Aₘ x(n−m) + e(n), and its directed transfer function.
//!
//! The Yule-Walker equations are solved by the multichannel Levinson recursion,
//! which passes through every lower order and so gives each one's
//! BIC(p) = ln det Σₑ + p·K²·ln(N)/N.
//!
//! Those equations take the signal for zero wherever it was not recorded, and
//! the jumps at many gaps can outweigh the true residuals. A broken signal is
//! therefore fitted by least squares, on the samples that have all their lags.

use epicycle_numeric::{Error, Result, ensure, finite};
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::{Llt, LltError, Solve};
use faer::{Accum, Mat, MatRef, Par, Side};
use ndarray::{Array2, Array3, ArrayView2, Axis};
use pulp::Arch;

use crate::transfer::{Frequencies, Transfer, Weight};

/// A channel with less than this share of its variance to itself is a
/// combination of others, but for rounding.
pub const SINGULAR: f64 = 1e-10;

/// The samples whose lags are laid out at one time.
const BATCH: usize = 512;

/// Sums of x(n)·x(n−m)ᵀ for the lags m from 0 on.
#[derive(Clone, Debug)]
pub struct Covariances {
    sums: Vec<Mat<f64>>,
    /// For a broken signal, the sums of products between all lags.
    between_lags: Option<Mat<f64>>,
    samples: usize,
}

/// A fitted model.
#[derive(Clone, Debug)]
pub struct Mvar {
    /// [A₁ … Aₚ], side by side.
    pub coefficients: Array2<f64>,
    /// The covariance of e.
    pub noise: Array2<f64>,
    /// The BIC of each order from 1 to p.
    pub bic: Vec<f64>,
}

impl Covariances {
    /// Those of a whole signal, about each channel's mean.
    pub fn of(signal: ArrayView2<'_, f64>, max_lag: usize) -> Result<Self> {
        ensure!(!signal.is_empty(), "there is no signal");
        finite(signal, "the signal")?;
        let means = signal.sum_axis(Axis(1)) / signal.ncols() as f64;
        let centred = &signal - &means.insert_axis(Axis(1));
        Ok(Self::of_block(centred.view(), 0, max_lag))
    }

    /// The share of one block of a longer signal that has lost its mean.
    ///
    /// The first `history` samples belong to the block before, and serve as
    /// lags only. Samples may be missing before the signal and after it; for
    /// gaps within it, use [`Self::of_broken_block`].
    pub fn of_block(block: ArrayView2<'_, f64>, history: usize, max_lag: usize) -> Self {
        let (channels, length) = block.dim();
        let whole: Vec<bool> = block
            .columns()
            .into_iter()
            .map(|sample| sample.iter().all(|x| x.is_finite()))
            .collect();
        let x = Mat::from_fn(
            channels,
            length,
            |i, n| if whole[n] { block[[i, n]] } else { 0.0 },
        );
        let sum = |lag: usize| {
            let first = lag.max(history);
            match length.checked_sub(first) {
                Some(count) => x.subcols(first, count) * x.subcols(first - lag, count).transpose(),
                None => Mat::zeros(channels, channels),
            }
        };
        Self {
            sums: (0..=max_lag).map(sum).collect(),
            between_lags: None,
            samples: whole.iter().skip(history).filter(|&&whole| whole).count(),
        }
    }

    /// Like [`Self::of_block`], but only a sample that has every channel at every lag counts.
    pub fn of_broken_block(block: ArrayView2<'_, f64>, history: usize, max_lag: usize) -> Self {
        let (k, mut run, mut complete) = (block.nrows(), 0, Vec::new());
        for (n, sample) in block.columns().into_iter().enumerate() {
            run = if sample.iter().all(|x| x.is_finite()) {
                run + 1
            } else {
                0
            };
            complete.extend((run > max_lag && n >= history).then_some(n));
        }
        let size = k * (max_lag + 1);
        let mut products = Mat::<f64>::zeros(size, size);
        for batch in complete.chunks(BATCH) {
            let lagged = Mat::from_fn(size, batch.len(), |i, j| block[[i % k, batch[j] - i / k]]);
            matmul(
                products.as_mut(),
                Accum::Add,
                lagged.as_ref(),
                lagged.transpose(),
                1.0,
                Par::Seq,
            );
        }
        Self {
            sums: (0..=max_lag)
                .map(|lag| products.submatrix(0, lag * k, k, k).to_owned())
                .collect(),
            between_lags: Some(products),
            samples: complete.len(),
        }
    }

    /// Adds the share of another block of the same kind.
    pub fn add(&mut self, other: &Self) {
        self.sums
            .iter_mut()
            .zip(&other.sums)
            .for_each(|(a, b)| *a += b);
        if let Some((own, other)) = self.between_lags.as_mut().zip(other.between_lags.as_ref()) {
            *own += other;
        }
        self.samples += other.samples;
    }

    /// The number of samples that count.
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// The channel that those before it explain best, and the share of its
    /// variance that they leave.
    pub fn most_redundant(&self, ridge: f64) -> (usize, f64) {
        let covariance = self.lag(0, ridge);
        match covariance.llt(Side::Lower) {
            Ok(factor) => least_share(&factor, covariance.as_ref()),
            Err(LltError::NonPositivePivot { index }) => (index, 0.0),
        }
    }

    /// The model of this `order`, which must not exceed the greatest lag.
    /// Each channel's variance is first raised by the share `ridge`.
    pub fn fit(&self, order: usize, ridge: f64) -> Result<Mvar> {
        let (k, n) = (self.sums[0].nrows(), self.samples);
        ensure!(
            (1..self.sums.len()).contains(&order),
            "the order must lie between 1 and {}, not {order}",
            self.sums.len() - 1
        );
        ensure!(
            n > k * order,
            hint = "use a longer stretch, fewer channels or a lower order",
            "{n} samples cannot determine a model of order {order} for {k} channels, which needs more than {}",
            k * order
        );
        if let Some(products) = &self.between_lags {
            return self.least_squares(products.as_ref(), order, ridge);
        }
        let lags: Vec<_> = (0..=order).map(|lag| self.lag(lag, ridge)).collect();
        let factor = |noise: &Mat<f64>, order: usize| {
            let factor = noise.llt(Side::Lower).ok();
            factor
                .filter(|factor| least_share(factor, lags[0].as_ref()).1 >= SINGULAR)
                .ok_or_else(|| singular(order))
        };
        // The forward model predicts from the past, the backward one from the future.
        let (mut forward, mut backward) = (Vec::<Mat<f64>>::new(), Vec::<Mat<f64>>::new());
        let (mut noise, mut backward_noise) = (lags[0].clone(), lags[0].clone());
        let (mut factored, mut bic) = (factor(&noise, 0)?, Vec::new());
        for p in 1..=order {
            let mut gap = lags[p].clone();
            for (m, a) in forward.iter().enumerate() {
                subtract_product(&mut gap, a, lags[p - 1 - m].as_ref());
            }
            let last = factor(&backward_noise, p - 1)?.solve(gap.transpose());
            let last = last.transpose().to_owned();
            let backward_last = factored.solve(&gap).transpose().to_owned();
            for (a, b) in forward.iter_mut().zip(backward.iter_mut().rev()) {
                let old = a.clone();
                subtract_product(a, &last, b.as_ref());
                subtract_product(b, &backward_last, old.as_ref());
            }
            subtract_product(&mut noise, &last, gap.transpose());
            subtract_product(&mut backward_noise, &backward_last, gap.as_ref());
            forward.push(last);
            backward.push(backward_last);
            factored = factor(&noise, p)?;
            bic.push(self.bic(&factored, p));
        }
        Ok(Mvar {
            coefficients: Array2::from_shape_fn((k, k * order), |(i, j)| {
                forward[j / k][(i, j % k)]
            }),
            noise: Array2::from_shape_fn((k, k), |at| noise[at]),
            bic,
        })
    }

    /// With the lags' covariance as LLᵀ, each further lag takes its own rows of L⁻¹·(lags × present) off the noise.
    fn least_squares(&self, products: MatRef<'_, f64>, order: usize, ridge: f64) -> Result<Mvar> {
        let k = self.sums[0].nrows();
        let size = k * (order + 1);
        let all = Mat::from_fn(size, size, |i, j| {
            products[(i, j)] * (1.0 + if i == j { ridge } else { 0.0 }) / self.samples as f64
        });
        let (present, lags, cross) = (all.get(..k, ..k), all.get(k.., k..), all.get(k.., ..k));
        let factor = |matrix: MatRef<'_, f64>, whole: MatRef<'_, f64>, order: usize| {
            let factor = matrix.llt(Side::Lower).ok();
            factor
                .filter(|factor| least_share(factor, whole).1 >= SINGULAR)
                .ok_or_else(|| singular(order))
        };
        factor(present, present, 0)?;
        let factored = factor(lags, lags, order)?;
        let (mut explained, mut noise, mut bic) =
            (cross.to_owned(), present.to_owned(), Vec::new());
        factored
            .L()
            .solve_lower_triangular_in_place(explained.as_mut());
        for p in 1..=order {
            let rows = explained.subrows((p - 1) * k, k);
            subtract_product(&mut noise, &rows.transpose().to_owned(), rows);
            bic.push(self.bic(&factor(noise.as_ref(), present, p)?, p));
        }
        let solution = factored.solve(cross);
        Ok(Mvar {
            coefficients: Array2::from_shape_fn((k, k * order), |(i, j)| solution[(j, i)]),
            noise: Array2::from_shape_fn((k, k), |at| noise[at]),
            bic,
        })
    }

    fn bic(&self, noise: &Llt<f64>, order: usize) -> f64 {
        let (k, n) = (noise.L().nrows(), self.samples as f64);
        let ln_det: f64 = (0..k).map(|i| 2.0 * noise.L()[(i, i)].ln()).sum();
        ln_det + (order * k * k) as f64 * n.ln() / n
    }

    fn lag(&self, lag: usize, ridge: f64) -> Mat<f64> {
        let sum = &self.sums[lag];
        Mat::from_fn(sum.nrows(), sum.ncols(), |i, j| {
            let raised = if lag == 0 && i == j { 1.0 + ridge } else { 1.0 };
            sum[(i, j)] * raised / self.samples.max(1) as f64
        })
    }
}

impl Mvar {
    /// The order, up to this model's own, with the least BIC.
    pub fn best_order(&self) -> usize {
        let orders =
            (1..=self.bic.len()).min_by(|a, b| self.bic[a - 1].total_cmp(&self.bic[b - 1]));
        orders.unwrap_or(1)
    }

    /// The normalised directed transfer function |H_ij|² / Σₖ |H_ik|², averaged over frequencies.
    pub fn dtf(&self, frequencies_hz: &[f64], rate_hz: f64) -> Result<Array2<f64>> {
        let (k, width) = self.coefficients.dim();
        let coefficients = Array3::from_shape_fn((k, width / k, k), |(to, lag, from)| {
            self.coefficients[[to, lag * k + from]]
        });
        let frequencies = Frequencies::new(Arch::new(), width / k, frequencies_hz, rate_hz)?;
        let sum = Transfer::new(k, frequencies).sum(coefficients.view(), Weight::Receiver);
        let dtf = sum / frequencies_hz.len() as f64;
        ensure!(
            dtf.iter().all(|x| x.is_finite()),
            hint = "set a small `ridge`, such as 0.001",
            "the model has a pole at one of the band's frequencies"
        );
        Ok(dtf)
    }
}

/// Each channel with a mean of 0 and a variance of 1.
pub fn standardised(signal: ArrayView2<'_, f64>) -> Result<Array2<f64>> {
    finite(signal, "the signal")?;
    let mut scores = signal.to_owned();
    for (channel, mut row) in scores.outer_iter_mut().enumerate() {
        let (mean, deviation) = (row.sum() / row.len() as f64, row.std(0.0));
        ensure!(deviation > 0.0, "channel {} is flat", channel + 1);
        row.mapv_inplace(|x| (x - mean) / deviation);
    }
    Ok(scores)
}

fn subtract_product(target: &mut Mat<f64>, a: &Mat<f64>, b: MatRef<'_, f64>) {
    matmul(target.as_mut(), Accum::Add, a.as_ref(), b, -1.0, Par::Seq);
}

/// The least squared pivot, as a share of its channel's variance.
fn least_share(factor: &Llt<f64>, covariance: MatRef<'_, f64>) -> (usize, f64) {
    (0..covariance.nrows())
        .map(|i| (i, factor.L()[(i, i)].powi(2) / covariance[(i, i)]))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((0, 0.0))
}

fn singular(order: usize) -> Error {
    match order {
        0 => Error("the covariance of the channels is singular: one is flat, or a combination of others".into())
            .hint("leave out a channel, or set a small `ridge`, such as 0.001"),
        _ => Error(format!(
            "the covariance of the residuals is singular at order {order}: the past predicts the channels exactly"
        ))
        .hint("use a lower order, a longer stretch or fewer channels, or set a small `ridge`, such as 0.001"),
    }
}
