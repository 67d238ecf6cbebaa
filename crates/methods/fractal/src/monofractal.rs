//! Estimators of one exponent.

use epicycle_numeric::{Result, ensure};
use pulp::Simd;

use crate::epochs::{Epochs, Kernel, Sigmoid};
use crate::estimate::{Estimate, Missing};
use crate::fluctuation::{ROUNDING, detrended_square, integrate};
use crate::lanes::Lanes;
use crate::scales::{LogFit, Scales};

/// DFA's scales in each doubling, as in PhysioNet's `dfa`.
const PER_OCTAVE: usize = 8;

/// The fractal dimension of Higuchi (1988), Physica D 31:277.
///
/// Every d-th sample from the m-th makes a curve of n steps, whose length is
/// (N − 1)/(n·d²)·Σ|step|. The dimension is the slope of ln(mean length) against ln(1/d).
#[derive(Clone, Debug)]
pub struct Higuchi {
    pub(crate) epochs: Epochs,
    k_max: usize,
    fit: LogFit,
}

/// The exponent of detrended fluctuation analysis (Peng et al. 1994, Phys. Rev. E 49:1685).
///
/// The running sum of x − mean is cut from its start into boxes of length s, and a
/// line is removed from each. The exponent is the log-log slope of the RMS residual
/// against s: about H for fractional Gaussian noise, and H + 1 for its sum.
#[derive(Clone, Debug)]
pub struct Dfa {
    pub(crate) epochs: Epochs,
    lengths: Vec<usize>,
    fit: LogFit,
}

impl Higuchi {
    /// For epochs of `len` samples, and d from 1 to `k_max`.
    pub fn new(len: usize, k_max: usize, sigmoid: Option<Sigmoid>) -> Result<Self> {
        ensure!(
            k_max >= 2,
            "Higuchi's k_max must be at least 2, not {k_max}"
        );
        ensure!(
            len / 2 >= k_max,
            hint = format!(
                "use at least {} samples, or a k_max up to {}",
                k_max.saturating_mul(2),
                len / 2
            ),
            "an epoch of {len} samples is too short for Higuchi's k_max of {k_max}"
        );
        Ok(Self {
            epochs: Epochs::new(len, sigmoid)?,
            k_max,
            fit: LogFit::new((1..=k_max).map(|d| 1.0 / d as f64)),
        })
    }

    /// The dimension of each whole epoch.
    pub fn dimensions(&self, samples: &[f64]) -> Vec<Estimate<f64>> {
        self.epochs.run(self, samples)
    }
}

impl Kernel for Higuchi {
    type Output = f64;

    #[inline(always)]
    fn estimate<S: Simd>(&self, samples: &mut [Lanes<S>], each: &mut Vec<Estimate<f64>>) {
        let (len, zero) = (samples.len(), samples[0].like(0.0));
        let (mut logs, mut least) = (Vec::with_capacity(self.k_max), zero.like(f64::MAX));
        for d in 1..=self.k_max {
            // The first `longer` curves have one step more than the others.
            let (steps, longer) = (len / d - 1, len % d);
            let (mut long, mut short) = (zero, zero);
            for start in (0..len - d).step_by(d) {
                let (from, to) = (&samples[start..], &samples[start + d..]);
                let to = &to[..d.min(to.len())];
                long += distance(zero, from, &to[..longer]);
                short += distance(zero, &from[longer..], &to[longer..]);
            }
            let mean_step = long / (steps + 1) as f64 + short / steps as f64;
            least = least.min(mean_step);
            logs.push((mean_step * ((len - 1) as f64 / (d as f64).powi(3))).ln());
        }
        let slope = self.fit.line(&logs).0;
        for lane in 0..S::F64_LANES {
            each.push(match least.get(lane) > 0.0 {
                true => Ok(slope.get(lane)),
                false => Err(Missing::FlatRun),
            });
        }
    }
}

/// Σ|to − from|, over the length of `to`.
#[inline(always)]
fn distance<S: Simd>(zero: Lanes<S>, from: &[Lanes<S>], to: &[Lanes<S>]) -> Lanes<S> {
    let ((from, from_rest), (to, to_rest)) =
        (from[..to.len()].as_chunks::<2>(), to.as_chunks::<2>());
    let mut total = zero;
    for (a, b) in from.iter().zip(to) {
        total += (b[0] - a[0]).abs() + (b[1] - a[1]).abs();
    }
    for (&a, &b) in from_rest.iter().zip(to_rest) {
        total += (b - a).abs();
    }
    total
}

impl Dfa {
    /// For epochs of `len` samples.
    pub fn new(len: usize, scales: Scales, sigmoid: Option<Sigmoid>) -> Result<Self> {
        scales.check_lengths(len)?;
        let lengths = scales.spaced(PER_OCTAVE * scales.octaves());
        Ok(Self {
            epochs: Epochs::new(len, sigmoid)?,
            fit: LogFit::new(lengths.iter().map(|&length| length as f64)),
            lengths,
        })
    }

    /// The exponent of each whole epoch.
    pub fn exponents(&self, samples: &[f64]) -> Vec<Estimate<f64>> {
        self.epochs.run(self, samples)
    }
}

impl Kernel for Dfa {
    type Output = f64;

    #[inline(always)]
    fn estimate<S: Simd>(&self, samples: &mut [Lanes<S>], each: &mut Vec<Estimate<f64>>) {
        let range = integrate(samples, true);
        let (mut logs, mut least) = (Vec::with_capacity(self.lengths.len()), range);
        for &length in &self.lengths {
            let mut squares = range.like(0.0);
            for values in samples.chunks_exact(length) {
                squares += detrended_square(values);
            }
            let rms = (squares / (samples.len() / length) as f64).sqrt();
            least = least.min(rms);
            logs.push(rms.ln());
        }
        let slope = self.fit.line(&logs).0;
        for lane in 0..S::F64_LANES {
            each.push(match least.get(lane) > ROUNDING * range.get(lane) {
                true => Ok(slope.get(lane)),
                false => Err(Missing::FlatRun),
            });
        }
    }
}
