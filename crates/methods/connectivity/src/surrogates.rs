//! Phase-randomised surrogates.
//!
//! A surrogate keeps each channel's amplitude spectrum and draws its phases
//! anew, so its channels are independent.
//!
//! The transform sees a jump between the two ends of an epoch, and a surrogate
//! spreads that jump over its whole length as broadband noise. A low-passed
//! signal has no such noise, so its model differs from its surrogates' and too
//! many links pass. Tapering the ends first prevents this.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use epicycle_numeric::{Error, Precision, Result, ensure, finite};
use epicycle_random::Stream;
use ndarray::{Array2, ArrayView1, ArrayView2, Zip};
use realfft::ComplexToReal;
use realfft::num_complex::Complex64;

/// Makes surrogates of one signal.
pub struct PhaseSurrogates {
    /// Each channel's amplitudes, scaled for the inverse transform. The bins at
    /// 0 Hz and at half the rate, which have no phase, keep their signs.
    amplitudes: Vec<Vec<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl PhaseSurrogates {
    /// Transforms the signal, of which the share `taper` is first faded to its
    /// mean, half at each end. With 0, surrogates have exactly its amplitudes.
    pub fn new(signal: ArrayView2<'_, f64>, taper: f64) -> Result<Self> {
        ensure!(
            (0.0..=1.0).contains(&taper),
            "the taper must lie between 0 and 1"
        );
        ensure!(!signal.is_empty(), "there is no signal");
        finite(signal, "the signal")?;
        let samples = signal.ncols();
        let forward = f64::real(samples);
        let amplitudes = signal.outer_iter().map(|row| {
            let mut spectrum = forward.make_output_vec();
            forward
                .process(&mut tapered(row, taper), &mut spectrum)
                .expect("the buffers fit the plan");
            let size = |(bin, z): (usize, &Complex64)| {
                if has_phase(bin, samples) {
                    z.norm()
                } else {
                    z.re
                }
            };
            spectrum
                .iter()
                .enumerate()
                .map(|bin| size(bin) / samples as f64)
                .collect()
        });
        Ok(Self {
            amplitudes: amplitudes.collect(),
            inverse: f64::real_inverse(samples),
        })
    }

    /// One surrogate.
    pub fn draw(&self, random: &mut Stream) -> Array2<f64> {
        let samples = self.inverse.len();
        let mut values = vec![0.0; self.amplitudes.len() * samples];
        let (mut spectrum, mut scratch) = (
            self.inverse.make_input_vec(),
            self.inverse.make_scratch_vec(),
        );
        for (row, amplitudes) in values.chunks_exact_mut(samples).zip(&self.amplitudes) {
            spectrum.fill(Complex64::ONE);
            onto_unit_circle(&mut spectrum[1..samples.div_ceil(2)], random);
            spectrum
                .iter_mut()
                .zip(amplitudes)
                .for_each(|(z, amplitude)| *z *= amplitude);
            self.inverse
                .process_with_scratch(&mut spectrum, row, &mut scratch)
                .expect("the buffers fit the plan");
        }
        Array2::from_shape_vec((self.amplitudes.len(), samples), values)
            .expect("a row for each channel")
    }

    /// For each entry of `observed`, which is the `measure` of the signal, how many
    /// surrogates reach it. Each of the `draws` of a `seed` is always the same surrogate.
    pub fn count_reaching(
        &self,
        observed: ArrayView2<'_, f64>,
        seed: u64,
        draws: Range<usize>,
        measure: impl Fn(ArrayView2<'_, f64>) -> Result<Array2<f64>>,
    ) -> Result<Array2<f64>> {
        let mut counts = Array2::zeros(observed.dim());
        for index in draws {
            let surrogate = self.draw(&mut Stream::new(seed, "phases", index as u64));
            let value = measure(surrogate.view())
                .map_err(|error| Error(format!("in a surrogate: {error}")))?;
            Zip::from(&mut counts)
                .and(&value)
                .and(observed)
                .for_each(|count, value, observed| *count += f64::from(value >= observed));
        }
        Ok(counts)
    }
}

/// Under a Tukey window, with the variance that it had.
fn tapered(channel: ArrayView1<'_, f64>, share: f64) -> Vec<f64> {
    let (samples, mean) = (channel.len(), channel.sum() / channel.len() as f64);
    let fade = |(n, x): (usize, &f64)| {
        let from_end = (n.min(samples - 1 - n) as f64 + 0.5) / samples as f64;
        let weight = if from_end < share / 2.0 {
            0.5 - 0.5 * (TAU * from_end / share).cos()
        } else {
            1.0
        };
        weight * (x - mean)
    };
    let faded: Vec<f64> = channel.iter().enumerate().map(fade).collect();
    let scale = channel.std(0.0) / ArrayView1::from(&faded[..]).std(0.0).max(f64::MIN_POSITIVE);
    faded.iter().map(|x| mean + scale * x).collect()
}

fn has_phase(bin: usize, samples: usize) -> bool {
    bin > 0 && 2 * bin < samples
}

/// A point of the unit disc has a uniform angle, and so has its square, which
/// needs no root to reach the circle. This is several times faster than a sine and cosine.
fn onto_unit_circle(points: &mut [Complex64], random: &mut Stream) {
    // A point outside the disc is overwritten, as a branch on it could not be predicted.
    let mut found = 0;
    while let Some(z) = points.get_mut(found) {
        *z = Complex64::new(2.0 * random.uniform() - 1.0, random.uniform());
        found += usize::from((z.norm_sqr() <= 1.0) & (z.norm_sqr() > 0.0));
    }
    points.iter_mut().for_each(|z| *z = *z * *z / z.norm_sqr());
}
