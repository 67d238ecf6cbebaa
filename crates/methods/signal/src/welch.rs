//! Welch's (1967) spectrum: the mean of |FFT(w·x)|²/(rate·Σw²) over windows,
//! doubled at every bin but 0 and Nyquist.
//!
//! Two real windows share one complex transform. For z = x + iy,
//! |X(k)|² + |Y(k)|² = (|Z(k)|² + |Z(−k)|²)/2, and only the sum is needed.

use std::f64::consts::TAU;
use std::sync::Arc;

use pulp::Arch;
use pulp::bytemuck::cast_slice;
use rustfft::num_complex::Complex;
use rustfft::{Fft, FftDirection};

use epicycle_numeric::{Precision, vectorised};

/// The shape of a window. All are periodic, as in SciPy's `welch`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Taper {
    /// 0.5 − 0.5·cos(2πi/n).
    #[default]
    Hann,
    /// 0.54 − 0.46·cos(2πi/n).
    Hamming,
    /// Constant.
    Boxcar,
}

/// What is removed from each window before it is tapered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detrend {
    /// Nothing.
    #[default]
    None,
    /// Its mean.
    Constant,
    /// Its least-squares line.
    Linear,
}

impl Taper {
    /// The weights of a window of `samples`.
    pub fn weights(self, samples: usize) -> Vec<f64> {
        let level = match self {
            Self::Hann => 0.5,
            Self::Hamming => 0.54,
            Self::Boxcar => 1.0,
        };
        let weight = |i| level - (1.0 - level) * (TAU * i as f64 / samples as f64).cos();
        (0..samples).map(weight).collect()
    }
}

/// Sums the periodograms of a stretch's windows, unscaled.
#[derive(Clone)]
pub(crate) struct Welch {
    step: usize,
    detrend: Detrend,
    arch: Arch,
    single: Transform<f32>,
    double: Transform<f64>,
    /// Squared real and imaginary parts of the single-precision transforms.
    squares: Vec<f32>,
    /// Σ|X(k)|² over windows, for k from 0 to Nyquist.
    sums: Vec<f64>,
}

impl Welch {
    pub(crate) fn new(window: usize, step: usize, taper: Taper, detrend: Detrend) -> Self {
        let weights = taper.weights(window);
        Self {
            step,
            detrend,
            arch: Arch::new(),
            single: Transform::new(weights.iter().map(|&w| w as f32).collect()),
            double: Transform::new(weights),
            squares: vec![0.0; 2 * window],
            sums: vec![0.0; window / 2 + 1],
        }
    }

    pub(crate) fn window(&self) -> usize {
        self.double.taper.len()
    }

    /// How many whole windows fit in `samples`, and how many samples they cover.
    pub(crate) fn fit(&self, samples: usize) -> Option<(usize, usize)> {
        let steps = samples.checked_sub(self.window())? / self.step;
        Some((steps + 1, steps * self.step + self.window()))
    }

    /// What turns one window's |X(k)|² into one-sided density, for each bin k.
    pub(crate) fn density_scales(&self, rate_hz: f64) -> Vec<f64> {
        let scale = 1.0 / (rate_hz * self.double.taper.iter().map(|w| w * w).sum::<f64>());
        let sides = |k| {
            if k == 0 || 2 * k == self.window() {
                1.0
            } else {
                2.0
            }
        };
        (0..self.sums.len()).map(|k| sides(k) * scale).collect()
    }

    /// The sums by the definition, in double precision.
    pub(crate) fn precise(&mut self, stretch: &[f32]) -> &[f64] {
        let n = self.window();
        let middle = (n - 1) as f64 / 2.0;
        self.sums.fill(0.0);
        let mut windows = stretch.windows(n).step_by(self.step);
        while let Some(first) = windows.next() {
            let second = windows.next();
            let (taper, buffer) = self.double.input();
            let tapered = |window| {
                let (mean, slope) = trend(window, self.detrend);
                let samples = window.iter().zip(taper).enumerate();
                samples.map(move |(i, (&x, w))| {
                    (f64::from(x) - mean - slope * (i as f64 - middle)) * w
                })
            };
            for (z, x) in buffer.iter_mut().zip(tapered(first)) {
                *z = Complex::new(x, 0.0);
            }
            if let Some(second) = second {
                buffer
                    .iter_mut()
                    .zip(tapered(second))
                    .for_each(|(z, y)| z.im = y);
            }
            let z = self.double.run();
            let mirror = z[..1].iter().chain(z.iter().rev());
            for (sum, (a, b)) in self.sums.iter_mut().zip(z.iter().zip(mirror)) {
                *sum += (a.norm_sqr() + b.norm_sqr()) / 2.0;
            }
        }
        &self.sums
    }

    /// The sums in single precision, without detrending; wrong at bins 0 and 1.
    ///
    /// Each window first loses its middle sample, so that an offset cannot drown
    /// the signal. A constant times any [`Taper`] has no other bins than those two.
    pub(crate) fn quick(&mut self, stretch: &[f32]) -> &[f64] {
        let n = self.window();
        self.squares.fill(0.0);
        vectorised(
            self.arch,
            #[inline(always)]
            || {
                let mut windows = stretch.windows(n).step_by(self.step);
                while let Some(first) = windows.next() {
                    let (second, share) = windows.next().map_or((first, 0.0), |next| (next, 1.0));
                    let offsets = (first[n / 2], second[n / 2]);
                    let (taper, buffer) = self.single.input();
                    let inputs = first.iter().zip(second).zip(taper);
                    for (z, ((x, y), w)) in buffer.iter_mut().zip(inputs) {
                        *z = Complex::new((x - offsets.0) * w, (y - offsets.1) * share * w);
                    }
                    let parts: &[f32] = cast_slice(self.single.run());
                    for (square, part) in self.squares.iter_mut().zip(parts) {
                        *square += part * part;
                    }
                }
                let bins = self.squares.as_chunks::<2>().0;
                self.sums[0] = f64::from(bins[0][0] + bins[0][1]);
                let mirrored = bins[1..].iter().zip(bins.iter().rev());
                for (sum, (a, b)) in self.sums[1..].iter_mut().zip(mirrored) {
                    *sum = f64::from(a[0] + a[1] + b[0] + b[1]) / 2.0;
                }
            },
        );
        &self.sums
    }
}

/// The mean and slope to remove from a window.
fn trend(window: &[f32], detrend: Detrend) -> (f64, f64) {
    if detrend == Detrend::None {
        return (0.0, 0.0);
    }
    let n = window.len() as f64;
    let mean = window.iter().map(|&x| f64::from(x)).sum::<f64>() / n;
    if detrend == Detrend::Constant {
        return (mean, 0.0);
    }
    let moment = |(i, &x)| (i as f64 - (n - 1.0) / 2.0) * (f64::from(x) - mean);
    let moment: f64 = window.iter().enumerate().map(moment).sum();
    (mean, 12.0 * moment / (n * (n * n - 1.0)))
}

/// A taper and a planned FFT with its memory, in one precision.
#[derive(Clone)]
struct Transform<T> {
    taper: Vec<T>,
    fft: Arc<dyn Fft<T>>,
    buffer: Vec<Complex<T>>,
    scratch: Vec<Complex<T>>,
}

impl<T: Precision + Default> Transform<T> {
    fn new(taper: Vec<T>) -> Self {
        let fft = T::complex(taper.len(), FftDirection::Forward);
        Self {
            buffer: vec![Complex::default(); taper.len() + SLACK],
            scratch: vec![Complex::default(); fft.get_inplace_scratch_len() + SLACK],
            taper,
            fft,
        }
    }

    /// The taper, and the place for what is to be transformed.
    fn input(&mut self) -> (&[T], &mut [Complex<T>]) {
        (&self.taper, aligned(&mut self.buffer))
    }

    fn run(&mut self) -> &[Complex<T>] {
        let buffer = aligned(&mut self.buffer);
        self.fft
            .process_with_scratch(buffer, aligned(&mut self.scratch));
        buffer
    }
}

/// Spare items that let a buffer start on a cache line, so that no vector straddles two.
const SLACK: usize = 8;

fn aligned<T>(memory: &mut [T]) -> &mut [T] {
    let (skip, length) = (
        memory.as_ptr().align_offset(64).min(SLACK),
        memory.len() - SLACK,
    );
    &mut memory[skip..skip + length]
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;

    use super::*;

    #[test]
    fn quick_sums_equal_the_definition_from_bin_two() {
        for (case, arch) in epicycle_numeric::instruction_sets()
            .repeat(10)
            .into_iter()
            .enumerate()
        {
            let mut random = Stream::new(1, "welch", case as u64);
            let window = 8 + random.below(200);
            let taper = [Taper::Hann, Taper::Hamming, Taper::Boxcar][random.below(3)];
            let mut welch = Welch::new(window, 1 + random.below(window), taper, Detrend::None);
            welch.arch = arch;
            let stretch: Vec<_> = (0..900).map(|_| 1e5 + random.normal() as f32).collect();
            let precise = welch.precise(&stretch).to_vec();
            for (quick, precise) in welch.quick(&stretch).iter().zip(precise).skip(2) {
                assert!((quick / precise - 1.0).abs() < 1e-5, "{quick} {precise}");
            }
        }
    }
}
