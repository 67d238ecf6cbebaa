//! The settings of a decomposition, and the checks on them and on its input.

use epicycle_numeric::{Result, ensure, non_negative};
use ndarray::ArrayView2;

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
