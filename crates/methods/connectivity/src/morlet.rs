//! Morlet wavelet power, and the band around its peak.
//!
//! The wavelet at f is (e^{2πift} − its mean)·e^{−t²/2σ²} with σ = cycles/2πf,
//! cut at 5σ and scaled to a norm of √2, as in MNE-Python.

use std::f64::consts::{SQRT_2, TAU};
use std::ops::RangeInclusive;

use epicycle_numeric::{Precision, Result, ensure, finite};
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;
use rustfft::FftDirection;
use rustfft::num_complex::Complex64;

/// Power as frequencies × samples, averaged over the channels.
///
/// Each channel loses its mean, and counts as zero beyond its ends.
pub fn morlet_power(
    signal: ArrayView2<'_, f64>,
    rate_hz: f64,
    frequencies_hz: &[f64],
    cycles: f64,
) -> Result<Array2<f64>> {
    let (channels, samples) = signal.dim();
    ensure!(!signal.is_empty(), "there is no signal");
    finite(signal, "the signal")?;
    ensure!(cycles > 0.0, "a wavelet needs more than 0 cycles");
    ensure!(
        frequencies_hz.iter().all(|&f| 0.0 < f && f < rate_hz / 2.0),
        "wavelets must lie above 0 Hz and below half the sampling rate of {rate_hz} Hz"
    );
    let wavelets: Vec<_> = frequencies_hz
        .iter()
        .map(|f| wavelet(f / rate_hz, cycles))
        .collect();
    let reach = wavelets.iter().map(Vec::len).max().unwrap_or(0);
    let size = (samples + reach.min(samples)).next_power_of_two();
    let (forward, inverse) = (
        f64::complex(size, FftDirection::Forward),
        f64::complex(size, FftDirection::Inverse),
    );
    let spectra: Vec<Vec<Complex64>> = signal
        .outer_iter()
        .map(|row| {
            let mean = row.sum() / samples as f64;
            let mut spectrum: Vec<Complex64> = row.iter().map(|x| (x - mean).into()).collect();
            spectrum.resize(size, Complex64::ZERO);
            forward.process(&mut spectrum);
            spectrum
        })
        .collect();
    let power = |half: &Vec<Complex64>| {
        let mut kernel = vec![Complex64::ZERO; size];
        for (lag, value) in half.iter().enumerate().take(samples) {
            kernel[(size - lag) % size] = value.conj() / size as f64;
            kernel[lag] = value / size as f64;
        }
        forward.process(&mut kernel);
        let (mut power, mut wave) = (vec![0.0; samples], Vec::new());
        let mut scratch = vec![Complex64::ZERO; inverse.get_inplace_scratch_len()];
        for spectrum in &spectra {
            wave.clear();
            wave.extend(spectrum.iter().zip(&kernel).map(|(x, w)| x * w));
            inverse.process_with_scratch(&mut wave, &mut scratch);
            for (sum, z) in power.iter_mut().zip(&wave) {
                *sum += z.norm_sqr() / channels as f64;
            }
        }
        power
    };
    let rows: Vec<f64> = wavelets.par_iter().flat_map_iter(power).collect();
    Ok(Array2::from_shape_vec((wavelets.len(), samples), rows).expect("a row for each wavelet"))
}

/// The peak of a spectrum, and the run around it that is above `share` of it.
/// A spectrum of zeros has neither.
pub fn peak_run(power: &[f64], share: f64) -> Option<(usize, RangeInclusive<usize>)> {
    let most = power.iter().copied().fold(0.0, f64::max);
    let peak = power.iter().position(|&x| x > 0.0 && x == most)?;
    let strong = |x: &&f64| **x > share * most;
    let below = power[..peak].iter().rev().take_while(strong).count();
    let above = power[peak + 1..].iter().take_while(strong).count();
    Some((peak, peak - below..=peak + above))
}

/// The wavelet from its centre on, for a frequency in cycles a sample.
fn wavelet(frequency: f64, cycles: f64) -> Vec<Complex64> {
    let (width, mean) = (cycles / (TAU * frequency), (-cycles * cycles / 2.0).exp());
    let half: Vec<Complex64> = (0..(5.0 * width).ceil() as usize)
        .map(|lag| lag as f64)
        .map(|t| (Complex64::cis(TAU * frequency * t) - mean) * (-0.5 * (t / width).powi(2)).exp())
        .collect();
    let energy = 2.0 * half.iter().map(Complex64::norm_sqr).sum::<f64>() - half[0].norm_sqr();
    half.iter().map(|z| z * SQRT_2 / energy.sqrt()).collect()
}
