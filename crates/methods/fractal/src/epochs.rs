//! What every estimator does first: it checks each epoch, and applies the sigmoid.

use epicycle_numeric::{Result, ensure};
use pulp::{Arch, Simd, WithSimd};

use crate::conventional::Moments;
use crate::estimate::{Estimate, Missing};
use crate::lanes::{Lanes, MOST_LANES};

/// y = 1/(1 + exp(−v·z)), with z = (x − mean)/SD (França et al. 2018).
///
/// The paper prints exp(+v·z), but its results come from this form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sigmoid {
    /// v.
    pub slope: f64,
    /// The mean and SD to use, such as a whole recording's. By default, each epoch's own.
    pub fixed: Option<(f64, f64)>,
}

impl Default for Sigmoid {
    fn default() -> Self {
        Self {
            slope: 1.0,
            fixed: None,
        }
    }
}

impl Sigmoid {
    /// One epoch, transformed.
    pub fn apply(&self, epoch: &[f64]) -> Vec<f64> {
        let (mean, sd) = self.fixed.unwrap_or_else(|| Moments::of(epoch).mean_sd());
        let sigmoid = |x: &f64| 1.0 / (1.0 + (-self.slope * (x - mean) / sd).exp());
        epoch.iter().map(sigmoid).collect()
    }
}

/// Replaces `wide` by these samples in double precision, which the estimators take.
pub fn widen(samples: &[f32], wide: &mut Vec<f64>) {
    wide.clear();
    wide.extend(samples.iter().map(|&x| f64::from(x)));
}

/// An estimator, as it works on several epochs side by side.
pub(crate) trait Kernel {
    type Output;

    /// Pushes an estimate for each lane. It may overwrite `samples`.
    fn estimate<S: Simd>(&self, samples: &mut [Lanes<S>], each: &mut Vec<Estimate<Self::Output>>);
}

/// How samples are cut and prepared.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Epochs {
    pub(crate) len: usize,
    sigmoid: Option<Sigmoid>,
    pub(crate) arch: Arch,
}

impl Epochs {
    pub(crate) fn new(len: usize, sigmoid: Option<Sigmoid>) -> Result<Self> {
        let slope = sigmoid.map_or(1.0, |sigmoid| sigmoid.slope);
        ensure!(
            slope > 0.0 && slope.is_finite(),
            "the sigmoid's slope must be above 0, not {slope}"
        );
        Ok(Self {
            len,
            sigmoid,
            arch: Arch::new(),
        })
    }

    /// An estimate for each whole epoch of `samples`.
    pub(crate) fn run<K: Kernel>(&self, kernel: &K, samples: &[f64]) -> Vec<Estimate<K::Output>> {
        self.arch.dispatch(Pass(self, kernel, samples))
    }

    /// Applies the sigmoid, and says which lanes cannot be used.
    #[inline(always)]
    fn prepare<S: Simd>(&self, samples: &mut [Lanes<S>]) -> [Option<Missing>; MOST_LANES] {
        let (first, zero) = (samples[0], samples[0].like(0.0));
        // Sums about a sample lose little to an offset, and a flat epoch's are exactly zero.
        let (mut total, mut squares) = (zero, zero);
        for &x in &*samples {
            total += x - first;
            squares += (x - first) * (x - first);
        }
        let mut faults = [None; MOST_LANES];
        for (lane, fault) in faults.iter_mut().enumerate().take(S::F64_LANES) {
            if !squares.get(lane).is_finite() {
                *fault = Some(Missing::NotFinite);
            } else if squares.get(lane) == 0.0 {
                *fault = Some(Missing::Flat);
            }
        }
        if let Some(Sigmoid { slope, fixed }) = self.sigmoid {
            let (mean, sd) = match fixed {
                Some((mean, sd)) => (zero.like(mean), zero.like(sd)),
                None => {
                    let shift = total / self.len as f64;
                    let variance = (squares - total * shift) / (self.len - 1) as f64;
                    (first + shift, variance.sqrt())
                }
            };
            let factor = zero.like(-slope) / sd;
            for x in samples {
                let (above, below) = ((*x - mean) * factor).exp_fraction();
                *x = below / (below + above);
            }
        }
        faults
    }
}

struct Pass<'a, K>(&'a Epochs, &'a K, &'a [f64]);

impl<K: Kernel> WithSimd for Pass<'_, K> {
    type Output = Vec<Estimate<K::Output>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self(epochs, kernel, samples) = self;
        let (len, count) = (epochs.len, samples.len() / epochs.len);
        let mut lanes = vec![Lanes::splat(simd, 0.0); len];
        let mut estimates = Vec::with_capacity(count + MOST_LANES);
        for first in (0..count).step_by(S::F64_LANES) {
            // Spare lanes repeat the last epoch.
            let rows: [&[f64]; MOST_LANES] =
                std::array::from_fn(|lane| &samples[(first + lane).min(count - 1) * len..][..len]);
            transpose(rows, &mut lanes);
            let faults = epochs.prepare(&mut lanes);
            kernel.estimate(&mut lanes, &mut estimates);
            for (estimate, fault) in estimates[first..].iter_mut().zip(faults) {
                if let Some(fault) = fault {
                    *estimate = Err(fault);
                }
            }
        }
        estimates.truncate(count);
        estimates
    }
}

/// Puts each row into a lane.
#[inline(always)]
fn transpose<S: Simd>(rows: [&[f64]; MOST_LANES], lanes: &mut [Lanes<S>]) {
    let done = match S::F64_LANES {
        #[cfg(target_arch = "x86_64")]
        4.. => transpose_tiles(rows, lanes),
        _ => 0,
    };
    for (t, x) in lanes.iter_mut().enumerate().skip(done) {
        for (value, row) in x.values_mut().iter_mut().zip(rows) {
            *value = row[t];
        }
    }
}

/// Does whole tiles of four by four, for which compilers choose slow scatters, and
/// returns their samples.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn transpose_tiles<S: Simd>(rows: [&[f64]; MOST_LANES], lanes: &mut [Lanes<S>]) -> usize {
    let Some(pulp::x86::V3 { avx, .. }) = pulp::x86::V3::try_new() else {
        return 0;
    };
    let tiles = lanes.as_chunks_mut::<4>().0;
    let rows = rows.map(|row| &row.as_chunks::<4>().0[..tiles.len()]);
    for (index, tile) in tiles.iter_mut().enumerate() {
        for quad in 0..S::F64_LANES / 4 {
            let row = |lane: usize| pulp::cast(rows[4 * quad + lane][index]);
            let (a, b, c, d) = (row(0), row(1), row(2), row(3));
            let even = [avx._mm256_unpacklo_pd(a, b), avx._mm256_unpacklo_pd(c, d)];
            let odd = [avx._mm256_unpackhi_pd(a, b), avx._mm256_unpackhi_pd(c, d)];
            let columns = [
                avx._mm256_permute2f128_pd::<0x20>(even[0], even[1]),
                avx._mm256_permute2f128_pd::<0x20>(odd[0], odd[1]),
                avx._mm256_permute2f128_pd::<0x31>(even[0], even[1]),
                avx._mm256_permute2f128_pd::<0x31>(odd[0], odd[1]),
            ];
            for (x, column) in tile.iter_mut().zip(columns) {
                x.values_mut().as_chunks_mut::<4>().0[quad] = pulp::cast(column);
            }
        }
    }
    4 * tiles.len()
}
