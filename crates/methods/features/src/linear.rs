//! The linear features of Bou Assi (2018, chapter 4).
//!
//! Powers are sums over the one-sided periodogram of the demeaned window. A band holds its
//! lower edge, and not its upper. With Δ the first difference, Hjorth's (1970) mobility is
//! M(x) = √(var Δx/var x), and his complexity M(Δx)/M(x).

use std::ops::Range;
use std::sync::Arc;

use epicycle_numeric::{Precision, Result, ensure, vectorised};
use epicycle_signal::Taper;
use pulp::Arch;
use realfft::num_complex::Complex;
use realfft::{ComplexToReal, RealToComplex};

use crate::sums::{mean_and_variance, sum, sum_pairs};

/// Which features are computed.
#[derive(Clone, Debug, PartialEq)]
pub struct LinearSettings {
    /// The bands whose share of the total power is a feature.
    pub bands_hz: Vec<[f64; 2]>,
    /// The band of the total power.
    pub total_hz: [f64; 2],
    /// The band in which the spectral edge is found.
    pub edge_hz: [f64; 2],
    /// The share of that band's power that lies up to the edge.
    pub edge_share: f64,
    /// The periodogram's taper.
    pub taper: Taper,
    /// Whether [`Linear::MOMENTS`] are added.
    pub moments: bool,
}

/// Computes the features of windows of one length.
pub struct Linear {
    arch: Arch,
    rate: f64,
    bands: Vec<Range<usize>>,
    total: Range<usize>,
    edge: Range<usize>,
    edge_share: f64,
    moments: bool,
    /// None for a boxcar, whose transform the autocorrelation needs anyway.
    taper: Option<Vec<f64>>,
    /// Turns |X|² into one-sided power.
    scale: f64,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    centred: Vec<f64>,
    work: Vec<f64>,
    spectrum: Vec<Complex<f64>>,
    scratch: Vec<Complex<f64>>,
    power: Vec<f64>,
}

impl Linear {
    /// The features that follow those of the bands. The decorrelation time, in seconds, is
    /// the first lag at which the autocorrelation is not above 0.
    pub const NAMES: [&str; 6] = [
        "total_power",
        "mobility",
        "complexity",
        "edge_frequency",
        "edge_power",
        "decorrelation_time",
    ];
    /// The features that may follow those: the variance with n − 1, then the means of z³
    /// and of z⁴ − 3.
    pub const MOMENTS: [&str; 3] = ["variance", "skewness", "kurtosis"];

    /// For windows of `samples` at `rate` Hz.
    pub fn new(settings: &LinearSettings, samples: usize, rate: f64) -> Result<Self> {
        ensure!(samples >= 4, "a window of {samples} samples is too short");
        ensure!(
            settings.edge_share > 0.0 && settings.edge_share <= 1.0,
            "the spectral edge needs a share above 0 and at most 1"
        );
        let bins = |&[low, high]: &[f64; 2]| {
            ensure!(
                high <= rate / 2.0,
                "the band {low}–{high} Hz reaches beyond {} Hz, half the sampling rate",
                rate / 2.0
            );
            let bin = |hz: f64| (hz * samples as f64 / rate - 1e-9).ceil() as usize;
            ensure!(
                low >= 0.0 && bin(low).max(1) < bin(high),
                "the band {low}–{high} Hz holds no frequency of a {} s window",
                samples as f64 / rate
            );
            Ok(bin(low)..bin(high))
        };
        let (forward, inverse) = (f64::real(samples), f64::real_inverse(samples));
        let weights = settings.taper.weights(samples);
        Ok(Self {
            arch: Arch::new(),
            rate,
            bands: settings.bands_hz.iter().map(bins).collect::<Result<_>>()?,
            total: bins(&settings.total_hz)?,
            edge: bins(&settings.edge_hz)?,
            edge_share: settings.edge_share,
            moments: settings.moments,
            scale: 2.0 / (samples as f64 * sum(&weights, |w| w * w)),
            taper: (settings.taper != Taper::Boxcar).then_some(weights),
            centred: vec![0.0; samples],
            work: vec![0.0; samples],
            spectrum: forward.make_output_vec(),
            scratch: vec![Complex::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())],
            power: vec![0.0; samples / 2 + 1],
            forward,
            inverse,
        })
    }

    /// Each band's share of the total power, then [`Self::NAMES`], then any [`Self::MOMENTS`].
    pub fn compute(&mut self, window: &[f32]) -> Option<Vec<f64>> {
        assert_eq!(window.len(), self.centred.len(), "windows differ in length");
        let mut features = None;
        vectorised(
            self.arch,
            #[inline(always)]
            || features = self.features(window),
        );
        features.filter(|features| features.iter().all(|value| value.is_finite()))
    }

    #[inline(always)]
    fn features(&mut self, window: &[f32]) -> Option<Vec<f64>> {
        let (n, (mean, variance)) = (window.len(), mean_and_variance(window));
        if !variance.is_finite() || variance == 0.0 {
            return None;
        }
        for (centred, &x) in self.centred.iter_mut().zip(window) {
            *centred = f64::from(x) - mean;
        }
        self.work.copy_from_slice(&self.centred);
        let slopes = mean_and_variance(difference(&mut self.work)).1;
        let bends = mean_and_variance(difference(&mut self.work[..n - 1])).1;
        let mobility = (slopes / variance).sqrt();

        self.work.copy_from_slice(&self.centred);
        self.transform();
        let lag = self.first_uncorrelated_lag();
        if let Some(taper) = &self.taper {
            for (tapered, (x, w)) in self.work.iter_mut().zip(self.centred.iter().zip(taper)) {
                *tapered = x * w;
            }
            self.transform();
        }
        // No band holds the other bin that has no mirror image, that of half the rate.
        self.power[0] /= 2.0;
        let within = |bins: &Range<usize>| sum(&self.power[bins.clone()], |p| p);
        let total = within(&self.total);
        let (edge, below) = self.spectral_edge();

        let mut features: Vec<f64> = self.bands.iter().map(|b| within(b) / total).collect();
        features.extend([
            total * self.scale,
            mobility,
            (bends / slopes).sqrt() / mobility,
            edge as f64 * self.rate / n as f64,
            below * self.scale,
            lag as f64 / self.rate,
        ]);
        if self.moments {
            let unbiased = variance * n as f64 / (n - 1) as f64;
            features.extend([
                unbiased,
                sum(&self.centred, |x| x * x * x) / n as f64 / unbiased.powf(1.5),
                sum(&self.centred, |x| (x * x).powi(2)) / n as f64 / unbiased.powi(2) - 3.0,
            ]);
        }
        Some(features)
    }

    /// Sets `power` to |X|² of `work`.
    #[inline(always)]
    fn transform(&mut self) {
        (self.forward)
            .process_with_scratch(&mut self.work, &mut self.spectrum, &mut self.scratch)
            .expect("the buffers come from the plan");
        for (power, bin) in self.power.iter_mut().zip(&self.spectrum) {
            *power = bin.norm_sqr();
        }
    }

    /// The inverse of |X|² is the circular autocorrelation, which has a few products too many.
    #[inline(always)]
    fn first_uncorrelated_lag(&mut self) -> usize {
        for (bin, power) in self.spectrum.iter_mut().zip(&self.power) {
            *bin = power.into();
        }
        (self.inverse)
            .process_with_scratch(&mut self.spectrum, &mut self.work, &mut self.scratch)
            .expect("the buffers come from the plan, and the spectrum is real");
        let n = self.centred.len();
        // Whole-numbered samples can have an autocorrelation of exactly 0.
        let zero = 1e-13 * self.work[0];
        for lag in 1..n {
            let wrapped = sum_pairs(&self.centred, &self.centred[n - lag..], |a, b| a * b);
            if self.work[lag] - wrapped * n as f64 <= zero {
                return lag;
            }
        }
        n
    }

    /// The edge's bin, and the sum of |X|² up to and with it.
    fn spectral_edge(&self) -> (usize, f64) {
        let wanted = self.edge_share * self.power[self.edge.clone()].iter().sum::<f64>();
        let mut below = 0.0;
        let edge = self.edge.clone().find(|&bin| {
            below += self.power[bin];
            below >= wanted
        });
        (edge.unwrap_or(self.edge.end - 1), below)
    }
}

/// Replaces all but the last value by the first differences.
#[inline(always)]
fn difference(values: &mut [f64]) -> &[f64] {
    let last = values.len() - 1;
    for i in 0..last {
        values[i] = values[i + 1] - values[i];
    }
    &values[..last]
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;

    use super::*;

    #[test]
    fn every_instruction_set_gives_the_same_features() {
        let mut random = Stream::new(1, "window", 0);
        let window: Vec<f32> = (0..403).map(|_| random.normal() as f32).collect();
        let settings = LinearSettings {
            bands_hz: vec![[1.0, 9.0]],
            total_hz: [1.0, 45.0],
            edge_hz: [1.0, 40.0],
            edge_share: 0.5,
            taper: Taper::Hann,
            moments: true,
        };
        let mut kernel = Linear::new(&settings, window.len(), 100.0).unwrap();
        let widest = kernel.compute(&window).unwrap();
        for arch in epicycle_numeric::instruction_sets() {
            kernel.arch = arch;
            assert_eq!(kernel.compute(&window).unwrap(), widest);
        }
    }
}
