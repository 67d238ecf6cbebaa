//! Amplitude, phase and instantaneous frequency of modes.
//!
//! The analytic signal a·e^(iθ) keeps the positive half of the unpadded FFT,
//! doubled (Marple 1999, IEEE Trans. Signal Process. 47:2600). Frequency is the
//! first difference of the unwrapped θ, over 2π.

use std::f64::consts::{PI, TAU};

use epicycle_numeric::{Precision, Result, ensure};
use ndarray::{Array3, ArrayView1, ArrayView3, s};
use rayon::prelude::*;
use rustfft::FftDirection;
use rustfft::num_complex::Complex64;

/// The analytic signal of each mode and variable.
///
/// Every array is modes × time × variables, on the time axis of the input.
#[derive(Clone, Debug)]
pub struct Analytic {
    /// The envelope a.
    pub amplitude: Array3<f64>,
    /// θ in radians from −π to π: 0 at a crest, ±π at a trough. It is NaN
    /// where a is 0, as throughout a mode that only pads a variable.
    pub phase: Array3<f64>,
    /// Cycles a day since the sample before; NaN for the first sample, and without a phase.
    pub frequency: Array3<f64>,
    /// Samples a day.
    pub samples_per_day: f64,
}

/// The analytic signal of `modes`, whose samples are `epoch_s` seconds apart.
pub fn analytic(modes: ArrayView3<f64>, epoch_s: f64) -> Result<Analytic> {
    let (count, length, variables) = modes.dim();
    let samples_per_day = 86_400.0 / epoch_s;
    ensure!(
        samples_per_day.is_finite() && samples_per_day > 0.0,
        "the epoch must last a positive time, not {epoch_s} s"
    );
    ensure!(count > 0 && variables > 0, "there are no modes to analyse");
    ensure!(
        length >= 3,
        "the Hilbert transform needs at least 3 samples, not {length}"
    );
    ensure!(
        modes.iter().all(|x| x.is_finite()),
        "the modes hold a missing or infinite value"
    );

    let (forward, inverse) = (
        f64::complex(length, FftDirection::Forward),
        f64::complex(length, FftDirection::Inverse),
    );
    let transform = |series: ArrayView1<f64>| {
        let mut signal: Vec<Complex64> = series.iter().map(Complex64::from).collect();
        forward.process(&mut signal);
        for (k, bin) in signal.iter_mut().enumerate() {
            let weight = match 2 * k {
                twice if twice == 0 || twice == length => 1.0,
                twice if twice < length => 2.0,
                _ => 0.0,
            };
            *bin *= weight / length as f64;
        }
        inverse.process(&mut signal);
        signal
    };
    let [mut amplitude, mut phase, mut frequency] = [(); 3].map(|()| Array3::zeros(modes.dim()));
    let each = [&mut amplitude, &mut phase, &mut frequency]
        .map(|all| Vec::from_iter(all.outer_iter_mut()));
    let each = <(_, _, _)>::from(each).into_par_iter().enumerate();
    each.for_each(|(mode, (mut amplitude, mut phase, mut frequency))| {
        for variable in 0..variables {
            let signal = transform(modes.slice(s![mode, .., variable]));
            let mut previous = f64::NAN;
            for (t, value) in signal.iter().enumerate() {
                let (radius, angle) = value.to_polar();
                // Zero has no angle, though `atan2` gives 0 or ±π by the signs of its zeros.
                let angle = if radius == 0.0 { f64::NAN } else { angle };
                amplitude[[t, variable]] = radius;
                phase[[t, variable]] = angle;
                frequency[[t, variable]] = wrapped(angle - previous) / TAU * samples_per_day;
                previous = angle;
            }
        }
    });
    ensure!(
        amplitude
            .iter()
            .all(|a| (a * a * length as f64).is_finite()),
        "the modes' values are too large to analyse"
    );
    Ok(Analytic {
        amplitude,
        phase,
        frequency,
        samples_per_day,
    })
}

impl Analytic {
    /// The samples that enter a statistic: the measured ones that have a frequency.
    pub(crate) fn counted(&self, measured: Option<&[bool]>) -> Result<Vec<usize>> {
        ensure!(
            self.amplitude.dim() == self.frequency.dim(),
            "amplitude and frequency differ in shape"
        );
        let length = self.amplitude.dim().1;
        let flags = measured.map_or(length, <[bool]>::len);
        ensure!(
            flags == length,
            "the mask has {flags} samples, but the modes have {length}"
        );
        let counted: Vec<usize> = (1..length)
            .filter(|&t| measured.is_none_or(|mask| mask[t]))
            .collect();
        ensure!(
            counted.len() >= 2,
            "fewer than 2 samples after the first were measured"
        );
        Ok(counted)
    }
}

fn wrapped(step: f64) -> f64 {
    if step.abs() > PI {
        step - TAU.copysign(step)
    } else {
        step
    }
}
