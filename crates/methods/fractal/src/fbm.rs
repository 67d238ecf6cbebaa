//! Fractional Brownian motion by circulant embedding (Kroese and Botev 2015, *Spatial
//! Process Simulation*), in windows that each start again near zero.

use epicycle_numeric::{Precision, Result, ensure};
use epicycle_random::Stream;
use rustfft::FftDirection;
use rustfft::num_complex::Complex64;

/// What stands for the increments' variance r₀ in the embedding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    /// 1, which gives true fBm.
    Exact,
    /// The last window's final value, and at first 0, as in the code of França et al.
    /// (2018). This adds noise that grows with the amplitude.
    Chained,
}

/// Windows of fBm, each over a unit of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fbm {
    /// The Hurst exponent.
    pub hurst: f64,
    /// The samples in a window.
    pub len: usize,
    /// The increments' variance.
    pub variance: Variance,
}

impl Fbm {
    /// A window for each of `amplitudes`, end to end.
    pub fn series(&self, amplitudes: &[f64], seed: u64) -> Result<Vec<f64>> {
        let Self { hurst, len, .. } = *self;
        ensure!(
            hurst > 0.0 && hurst < 1.0 && len >= 2,
            "fBm needs a Hurst exponent between 0 and 1 and windows of at least 2 samples, not {hurst} and {len}"
        );
        let fft = f64::complex(2 * len, FftDirection::Forward);
        let power = |lag: usize| (lag as f64).powf(2.0 * hurst);
        let covariance = |lag: usize| match lag {
            0 => 0.0,
            _ => (power(lag + 1) - 2.0 * power(lag) + power(lag - 1)) / 2.0,
        };
        // r₀ adds the same to every eigenvalue, so it is left out here.
        let mut eigenvalues: Vec<Complex64> = (0..2 * len)
            .map(|k| covariance(k.min(2 * len - k)).into())
            .collect();
        fft.process(&mut eigenvalues);

        let (mut series, mut last) = (Vec::with_capacity(len * amplitudes.len()), 0.0);
        for (window, amplitude) in amplitudes.iter().enumerate() {
            let mut random = Stream::new(seed, "fbm", window as u64);
            let r0 = match self.variance {
                Variance::Exact => 1.0,
                Variance::Chained => last,
            };
            let draw = |eigenvalue: &Complex64| {
                let root = Complex64::from((eigenvalue.re + r0) / (2 * len) as f64).sqrt();
                root * Complex64::new(random.normal(), random.normal())
            };
            let mut steps: Vec<Complex64> = eigenvalues.iter().map(draw).collect();
            fft.process(&mut steps);
            let scale = amplitude * (len as f64).powf(-hurst);
            last = 0.0;
            for step in &steps[..=len] {
                last += scale * step.re;
                series.push(last);
            }
            series.pop();
        }
        Ok(series)
    }
}
