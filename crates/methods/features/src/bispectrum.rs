//! The direct estimate of the bispectrum (Nikias and Raghuveer 1987), and the features that
//! Bou Assi (2018, chapter 6) takes from it.
//!
//! B(f₁, f₂) is the mean over segments of X(f₁)·X(f₂)·X*(f₁ + f₂), where X is the transform of
//! a demeaned segment, divided by its length. Over the region low ≤ f₂ ≤ f₁, f₁ + f₂ ≤ high,
//! Mave is the mean of |B|, and P1 and P2 are the entropies of the shares of |B| and of |B|².
//!
//! Transforms, products and logarithms are in single precision, like the samples.

use epicycle_numeric::{Result, ensure, vectorised};
use epicycle_signal::Taper;
use pulp::bytemuck::cast_slice_mut;
use pulp::{Arch, Simd, WithSimd};

use crate::entropy::spread;
use crate::segments::{Aligned, Parts, Segments};
use crate::shuffle::WIDEST;
use crate::sums::sum;
use crate::triples::Region;

/// The most segments whose spectra are held at once: a multiple of every vector's lanes.
const BATCH: usize = 8 * WIDEST;

/// How the bispectrum is estimated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BispectrumSettings {
    /// The samples in a segment.
    pub segment: usize,
    /// The share of a segment that the next one repeats.
    pub overlap: f64,
    /// The taper of a segment, which is scaled to a mean of 1.
    pub taper: Taper,
    /// The region's least f₂, and its greatest f₁ + f₂.
    pub band_hz: [f64; 2],
}

/// Computes the bispectra of windows.
pub struct Bispectrum {
    arch: Arch,
    region: Region,
    segments: Segments,
    spectra: Aligned,
    /// The real and imaginary parts of B in some unit: one for each of `bins`, and then zeros.
    sums: [Vec<f32>; 2],
    bins: usize,
    magnitudes: Vec<f64>,
}

impl Bispectrum {
    /// The features, in order.
    pub const NAMES: [&str; 3] = ["Mave", "P1", "P2"];

    /// For windows of at least `samples`, at `rate` Hz.
    pub fn new(settings: &BispectrumSettings, samples: usize, rate: f64) -> Result<Self> {
        let (length, [low_hz, high_hz]) = (settings.segment, settings.band_hz);
        ensure!(
            (8..=samples).contains(&length),
            "a segment must have from 8 samples to the window's {samples}, not {length}"
        );
        ensure!(
            (0.0..1.0).contains(&settings.overlap),
            "the overlap must be at least 0 and below 1"
        );
        ensure!(
            high_hz <= rate / 2.0,
            "the band {low_hz}–{high_hz} Hz reaches beyond {} Hz, half the sampling rate",
            rate / 2.0
        );
        let bins = |hz: f64| hz * length as f64 / rate;
        let low = ((bins(low_hz) - 1e-9).ceil() as usize).max(1);
        let top = (bins(high_hz) + 1e-9) as usize;
        ensure!(
            top / 2 >= low,
            "the band {low_hz}–{high_hz} Hz holds no two frequencies of a {length}-sample segment together with their sum"
        );
        let region = Region { low, top };
        let bins = region.bins().count();
        let step = (length - (settings.overlap * length as f64) as usize).max(1);
        Ok(Self {
            arch: Arch::new(),
            region,
            segments: Segments::new(length, step, settings.taper),
            spectra: Aligned::zeros(BATCH / WIDEST * 2 * region.stride()),
            sums: [(); 2].map(|()| vec![0.0; bins.next_multiple_of(WIDEST)]),
            bins,
            magnitudes: Vec::new(),
        })
    }

    /// The region's bins, as `[f₁, f₂]`.
    pub fn region(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        self.region.bins()
    }

    /// |B| in each bin of [`Self::region`].
    pub fn magnitudes(&mut self, window: &[f32]) -> Option<&[f64]> {
        let unit = self.arch.dispatch(Estimate(self, window))?;
        let [re, im] = &self.sums;
        self.magnitudes.resize(self.bins, 0.0);
        for (bin, (&re, &im)) in self.region.as_tiled().zip(re.iter().zip(im)) {
            self.magnitudes[self.region.place(bin)] = f64::from(re).hypot(im.into()) * unit;
        }
        Some(&self.magnitudes)
    }

    /// Mave, P1 and P2, unless B is 0 throughout.
    pub fn compute(&mut self, window: &[f32]) -> Option<[f64; 3]> {
        let unit = self.arch.dispatch(Estimate(self, window))?;
        let mut features = [f64::NAN; 3];
        vectorised(
            self.arch,
            #[inline(always)]
            || features = spread(&mut self.sums),
        );
        features[0] *= unit / self.bins as f64;
        features.iter().all(|f| f.is_finite()).then_some(features)
    }
}

/// Sets the sums to those of a window, if it has any, and gives their unit.
struct Estimate<'a>(&'a mut Bispectrum, &'a [f32]);

impl WithSimd for Estimate<'_> {
    type Output = Option<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<f64> {
        let Self(kernel, window) = self;
        let (lanes, region, segments) = (S::F32_LANES, kernel.region, &mut kernel.segments);
        let count = segments.count(window)?;
        // Without its unit, no signal's cube can overflow or vanish in single precision.
        let gain = window.len() as f32 / sum(window, |x| (x - window[0]).abs());
        if !gain.is_normal() {
            return None;
        }
        let [re, im] = &mut kernel.sums;
        re.fill(0.0);
        im.fill(0.0);
        for first in (0..count).step_by(BATCH) {
            let groups = BATCH.min(count - first).div_ceil(lanes);
            let numbers = kernel.spectra.first(groups * region.stride() * 2 * lanes);
            let spectra: &mut [Parts<S>] = cast_slice_mut(numbers);
            for (group, spectrum) in spectra.chunks_exact_mut(region.stride()).enumerate() {
                let from = (window, first + group * lanes);
                segments.transform(simd, from, gain, &mut spectrum[..=region.top]);
            }
            region.add_triples(simd, spectra, [cast_slice_mut(re), cast_slice_mut(im)]);
        }
        Some((segments.length() as f64 * f64::from(gain)).powi(-3) / count as f64)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use epicycle_random::Stream;
    use realfft::num_complex::Complex;

    use super::*;

    #[test]
    fn magnitudes_equal_the_definition_on_every_instruction_set() {
        let sets = epicycle_numeric::instruction_sets();
        let lengths = [8, 9, 16, 24, 32, 37, 64, 90, 103, 128].repeat(2);
        let cases = lengths
            .iter()
            .flat_map(|&n| sets.iter().map(move |&arch| (n, arch)));
        for (case, (n, arch)) in cases.enumerate() {
            let mut random = Stream::new(1, "bispectrum", case as u64);

            let settings = BispectrumSettings {
                segment: n,
                overlap: 0.9 * random.uniform(),
                taper: [Taper::Boxcar, Taper::Hann][random.below(2)],
                band_hz: [10.0 * random.uniform(), [50.0, 37.0][random.below(2)]],
            };
            let step = n - (settings.overlap * n as f64) as usize;
            // From one segment to more than a batch.
            let samples = 0..n + random.below([200, 2 * BATCH * step][case % 2]);
            let taper = settings.taper.weights(n);
            let weight = taper.iter().sum::<f64>();
            let window: Vec<f32> = samples.map(|_| 100.0 + random.normal() as f32).collect();
            let mut kernel = Bispectrum::new(&settings, window.len(), 100.0).unwrap();
            kernel.arch = arch;
            let transform = |segment: &[f32]| -> Vec<Complex<f64>> {
                let mean = sum(segment, f64::from) / n as f64;
                let term = |k: usize, i: usize| {
                    let x = (f64::from(segment[i]) - mean) * taper[i];
                    Complex::from_polar(x / weight, -TAU * (k * i) as f64 / n as f64)
                };
                (0..n).map(|k| (0..n).map(|i| term(k, i)).sum()).collect()
            };
            let spectra: Vec<_> = window.windows(n).step_by(step).map(transform).collect();
            let region = kernel.region();
            for ([f1, f2], got) in region.zip(kernel.magnitudes(&window).unwrap()) {
                let triples = spectra.iter().map(|x| x[f1] * x[f2] * x[f1 + f2].conj());
                let want = triples.sum::<Complex<f64>>().norm() / spectra.len() as f64;
                assert!((got - want).abs() < 1e-7, "{case}: {got} is not {want}");
            }
            let b = kernel.magnitudes(&window).unwrap().to_vec();
            let entropy = |power: i32| {
                let total: f64 = b.iter().map(|b| b.powi(power)).sum();
                b.iter()
                    .map(|b| b.powi(power) / total)
                    .map(|p| -p * p.ln())
                    .sum::<f64>()
            };
            let [mean, p1, p2] = kernel.compute(&window).unwrap();
            assert!((mean * b.len() as f64 / b.iter().sum::<f64>() - 1.0).abs() < 1e-6);
            assert!((p1 - entropy(1)).abs() < 1e-6 && (p2 - entropy(2)).abs() < 1e-6);
        }
    }
}
