//! Multivariate empirical mode decomposition.
//!
//! The series is projected on K directions. Cubic splines through the whole
//! vector at each projection's maxima and minima give an upper and a lower
//! envelope. Over the directions, m(t) is the mean of (upper + lower)/2 and a(t)
//! the mean of ‖upper − lower‖/2. Sifting subtracts m until ‖m‖/a is small. What
//! is left is a mode, and the next is sifted from the rest. With one variable
//! this is ordinary EMD.
//!
//! Sources: Rehman and Mandic (2010), Proc. R. Soc. A 466:1291; for the ends and
//! the stopping rule, Rilling, Flandrin and Gonçalvès (2003), "On empirical mode
//! decomposition and its algorithms".

mod assisted;
mod cubic;
mod curve;
mod directions;
mod distance;
pub(crate) mod extrema;
pub(crate) mod mirror;
#[cfg(test)]
mod plain;
mod sift;
mod signal;
pub(crate) mod spline;
mod stretch;

use ndarray::{Array3, ArrayView2};

use crate::{Progress, Result};
pub use assisted::{NoiseChannels, noise_assisted_memd};
use epicycle_numeric::{ensure, non_negative};
use sift::Sifter;
use signal::Signal;

/// How to sift, and when to stop.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// K, the number of directions. One variable needs only one.
    pub directions: usize,
    /// Which projections are taken to have no extrema.
    pub flat: Flat,
    /// Under [`Flat::Reference`], the value that a projection must reach.
    pub reference_floor: f64,
    /// Extrema of each kind that are mirrored beyond each end.
    pub mirrored_extrema: usize,
    /// Sifting goes on while ‖m‖/a exceeds this in too many samples.
    pub threshold: f64,
    /// The share of samples that may exceed `threshold`.
    pub tolerance: f64,
    /// Sifting also goes on while ‖m‖/a exceeds this anywhere.
    pub peak_threshold: f64,
    /// The most sifts for one mode.
    pub max_sifts: usize,
    /// A residue below this share of the input's largest magnitude is not sifted.
    pub negligible: f64,
    /// The most modes, residue apart. It bounds the sifting of rounding noise.
    pub max_modes: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            directions: 64,
            flat: Flat::default(),
            reference_floor: 1e-5,
            mirrored_extrema: 2,
            threshold: 0.075,
            tolerance: 0.075,
            peak_threshold: 0.75,
            max_sifts: 1000,
            negligible: 1e-10,
            max_modes: 64,
        }
    }
}

/// The rule that declares a projection flat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flat {
    /// Its range is at most `negligible` × the input's largest magnitude.
    /// Scaling the input then scales the modes.
    #[default]
    Relative,
    /// All its values are below `reference_floor`, as in the authors' code. This
    /// depends on the unit, and drops projections that are wholly negative.
    Reference,
}

/// Modes that sum to the input.
#[derive(Clone, Debug, PartialEq)]
pub struct Decomposition {
    /// Modes × time × variables, from fast to slow, with the residue last.
    pub modes: Array3<f64>,
    /// How many sifts each mode took, the residue apart.
    pub sifts: Vec<usize>,
    /// The indices, from 0, of the modes that `max_sifts` cut short.
    pub unconverged_modes: Vec<usize>,
    /// Whether the residue still oscillated when `max_modes` was reached.
    pub mode_limit_reached: bool,
}

impl Decomposition {
    /// Whether no limit was reached.
    pub fn converged(&self) -> bool {
        self.unconverged_modes.is_empty() && !self.mode_limit_reached
    }
}

/// Decomposes `series`, time × variables.
pub fn memd(
    series: ArrayView2<f64>,
    settings: &Settings,
    progress: Progress,
) -> Result<Decomposition> {
    check(series, settings)?;
    // Entering the pool once spares each parallel step of each sift a hand-over.
    finite(rayon::scope(|_| decompose(series, settings, progress)))
}

pub(crate) fn finite(decomposition: Decomposition) -> Result<Decomposition> {
    ensure!(
        decomposition.modes.iter().all(|x| x.is_finite()),
        "sifting overflowed: the series' values are too large"
    );
    Ok(decomposition)
}

/// Three extrema between two end samples.
const MIN_SAMPLES: usize = 5;
/// Mirrored knots reach twice the length, and their times are `i32`.
const MAX_SAMPLES: usize = 1 << 29;

pub(crate) fn check(series: ArrayView2<f64>, settings: &Settings) -> Result<()> {
    let (length, variables) = series.dim();
    ensure!(variables > 0, "the series to decompose has no variables");
    ensure!(
        length >= MIN_SAMPLES,
        "a decomposition needs at least {MIN_SAMPLES} samples, not {length}"
    );
    ensure!(
        length <= MAX_SAMPLES,
        "a decomposition takes at most {MAX_SAMPLES} samples, not {length}"
    );
    ensure!(
        series.iter().all(|x| x.is_finite()),
        "the series to decompose holds a missing or infinite value"
    );
    ensure!(
        (1..=65_536).contains(&settings.directions),
        "there must be 1 to 65,536 directions, not {}",
        settings.directions
    );
    ensure!(
        settings.mirrored_extrema > 0,
        "at least 1 extremum must be mirrored"
    );
    ensure!(
        settings.max_sifts > 0 && settings.max_modes > 0,
        "the limits on sifts and modes must be at least 1"
    );
    non_negative(&[
        ("the reference floor", settings.reference_floor),
        ("the sifting threshold", settings.threshold),
        ("the sifting tolerance", settings.tolerance),
        ("the peak threshold", settings.peak_threshold),
        ("the negligible share", settings.negligible),
    ])
}

/// Dividing by a power of two rounds nothing, and keeps squared norms in range.
pub(crate) fn unit(largest: f64) -> f64 {
    2f64.powi(largest.log2().clamp(-1000.0, 1000.0) as i32)
}

fn decompose(series: ArrayView2<f64>, settings: &Settings, progress: Progress) -> Decomposition {
    let (length, variables) = series.dim();
    let largest = series.fold(0.0, |largest: f64, x| largest.max(x.abs()));
    let unit = unit(largest);
    let negligible = settings.negligible * (largest / unit);
    let floor = match settings.flat {
        Flat::Relative => negligible,
        Flat::Reference => settings.reference_floor / unit,
    };

    let mut residue = Signal::new(series, unit);
    let mut mode = residue.clone();
    let mut sifter = Sifter::new(&residue, settings, floor);
    let (mut values, mut sifts, mut unconverged_modes) = (Vec::new(), Vec::new(), Vec::new());
    let (mut mode_limit_reached, mut done) = (false, 0.0);
    loop {
        // The last mode is put away while the next is begun.
        let begin = || {
            residue
                .has_any_from(negligible)
                .then(|| sifter.measure(&residue))
        };
        let (verdict, ()) = rayon::join(begin, || {
            if !sifts.is_empty() {
                mode.append_to(&mut values, unit);
            }
        });
        let Some(mut verdict) = verdict.filter(|verdict| verdict.extrema > 0) else {
            break;
        };
        if sifts.len() == settings.max_modes {
            mode_limit_reached = true;
            break;
        }
        // Each mode takes a similar time, and thins the extrema by a similar factor.
        done = f64::max(
            done,
            1.0 - (verdict.extrema as f64).ln() / (length as f64).ln(),
        );
        progress(done);
        if verdict.is_mode {
            mode.rows.copy_from_slice(&residue.rows);
        }
        let mut count = 0;
        while !verdict.is_mode && count < settings.max_sifts {
            sifter.take_sifted(&mut mode);
            verdict = sifter.measure(&mode);
            count += 1;
        }
        if !verdict.is_mode {
            unconverged_modes.push(sifts.len());
        }
        sifts.push(count);
        residue.subtract(&mode);
    }
    residue.append_to(&mut values, unit);
    progress(1.0);
    let modes = Array3::from_shape_vec((sifts.len() + 1, length, variables), values)
        .expect("each mode adds one value per sample and variable");
    Decomposition {
        modes,
        sifts,
        unconverged_modes,
        mode_limit_reached,
    }
}
