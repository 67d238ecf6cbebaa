//! The features that the fractal ones are compared with.

use crate::estimate::{Estimate, Missing};

/// One epoch's plain statistics.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conventional {
    /// The mean.
    pub mean: f64,
    /// The SD, with n − 1.
    pub sd: f64,
    /// Σ|xᵢ − xᵢ₋₁|.
    pub line_length: f64,
    /// Σxᵢ².
    pub energy: f64,
}

/// What gives the mean and SD of samples that arrive in parts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    /// The number of samples.
    pub count: f64,
    /// Their mean; 0 if there are none.
    pub mean: f64,
    /// The sum of their squared distances from it.
    pub squares: f64,
}

impl Conventional {
    /// Those of one epoch.
    pub fn of(epoch: &[f64]) -> Estimate<Self> {
        let line_length = total(epoch, epoch.get(1..).unwrap_or_default(), |a, b| {
            (b - a).abs()
        });
        if !line_length.is_finite() {
            return Err(Missing::NotFinite);
        } else if line_length == 0.0 {
            return Err(Missing::Flat);
        }
        let (mean, sd) = Moments::of(epoch).mean_sd();
        Ok(Self {
            mean,
            sd,
            line_length,
            energy: Self::energy(epoch),
        })
    }

    /// Σxᵢ².
    pub fn energy(epoch: &[f64]) -> f64 {
        total(epoch, epoch, |x, _| x * x)
    }
}

impl Moments {
    /// Those of the finite samples.
    pub fn of(samples: &[f64]) -> Self {
        let finite = |term: f64, x: f64| if x.is_finite() { term } else { 0.0 };
        let count = total(samples, samples, |x, _| finite(1.0, x));
        let mean = total(samples, samples, |x, _| finite(x, x)) / count.max(1.0);
        let squares = total(samples, samples, |x, _| finite((x - mean) * (x - mean), x));
        Self {
            count,
            mean,
            squares,
        }
    }

    /// Those of both parts together (Chan, Golub and LeVeque 1983).
    #[must_use]
    pub fn join(self, other: Self) -> Self {
        let count = self.count + other.count;
        let (apart, share) = (other.mean - self.mean, other.count / count.max(1.0));
        Self {
            count,
            mean: self.mean + apart * share,
            squares: self.squares + other.squares + apart * apart * self.count * share,
        }
    }

    /// The mean, and the SD with n − 1.
    pub fn mean_sd(&self) -> (f64, f64) {
        (self.mean, (self.squares / (self.count - 1.0)).sqrt())
    }
}

/// Σ term(aᵢ, bᵢ) over the length of `b`, in eight interleaved sums that compilers vectorise.
fn total(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a[..b.len()].as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for k in 0..8 {
            sums[k] += term(a[k], b[k]);
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b));
    sums.into_iter().chain(rest).sum()
}
