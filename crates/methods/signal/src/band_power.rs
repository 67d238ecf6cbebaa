//! Band power of an epoch: P = ∫ S(f) df over each band, for each channel.
//!
//! S is Welch's (1967) one-sided density and the integral is Simpson's, as in
//! Panagiotopoulou et al. (2022), doi:10.1002/hbm.25796.

use epicycle_numeric::{Result, ensure};
use ndarray::{Array2, ArrayView2};
use pulp::Arch;

use crate::bands::Band;
use crate::welch::{Detrend, Taper, Welch};
use crate::{filter, scan};

/// How band power is estimated.
#[derive(Clone, Debug, PartialEq)]
pub struct BandPowerSettings {
    /// The length of a window, rounded to the nearest sample: by default 3 s.
    pub window_s: f64,
    /// The share of a window that the next one repeats, from 0 (the default) to
    /// below 1. It is rounded down to whole samples.
    pub overlap: f64,
    /// The shape of a window.
    pub taper: Taper,
    /// What is removed from each window.
    pub detrend: Detrend,
    /// The bands: by default [`Band::classical`].
    pub bands: Vec<Band>,
    /// What becomes of a channel with missing samples.
    pub gaps: Gaps,
}

/// What becomes of a channel with missing samples in an epoch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gaps {
    /// Use its longest unbroken stretch (the first, of equals), if long enough.
    LongestStretch {
        /// The shortest stretch that counts: by default 15 s.
        min_s: f64,
    },
    /// It is missing.
    NoneTolerated,
}

/// Computes the band power of epochs.
#[derive(Clone)]
pub struct BandPower {
    welch: Welch,
    bands: Vec<Integral>,
    /// The fewest samples in a stretch of a broken epoch, if any will do.
    min_stretch: Option<usize>,
    /// Whether [`Welch::quick`] is right at all the bins in use.
    quick: bool,
    arch: Arch,
}

impl BandPower {
    /// Checks the settings and plans the transforms for `rate_hz`.
    pub fn new(settings: &BandPowerSettings, rate_hz: f64) -> Result<Self> {
        filter::check_rate(rate_hz)?;
        let BandPowerSettings {
            window_s,
            overlap,
            taper,
            detrend,
            ..
        } = *settings;
        let window = (window_s * rate_hz).round();
        ensure!(
            (2.0..=MAX_WINDOW).contains(&window),
            "a window must hold from 2 to {MAX_WINDOW} samples, and {window_s} s at {rate_hz} Hz is {window}"
        );
        ensure!(
            (0.0..1.0).contains(&overlap),
            "the overlap is a share of the window, from 0 to below 1, not {overlap}"
        );
        ensure!(
            !settings.bands.is_empty(),
            "band power needs at least one band"
        );
        let min_stretch = match settings.gaps {
            Gaps::NoneTolerated => None,
            Gaps::LongestStretch { min_s } => {
                ensure!(
                    min_s >= 0.0,
                    "the shortest stretch must be 0 s or more, not {min_s}"
                );
                Some((min_s * rate_hz - 1e-6).ceil() as usize)
            }
        };
        let step = (window - (overlap * window + 1e-6).floor()).max(1.0) as usize;
        let welch = Welch::new(window as usize, step, taper, detrend);
        let scales = welch.density_scales(rate_hz);
        let mut bands = Vec::new();
        for band in &settings.bands {
            let mut terms = band.weights(welch.window(), rate_hz)?;
            terms
                .iter_mut()
                .for_each(|(bin, weight)| *weight *= scales[*bin]);
            let mean_weight = terms.iter().map(|term| term.1).sum::<f64>() / terms.len() as f64;
            bands.push(Integral { terms, mean_weight });
        }
        let mut terms = bands.iter().flat_map(|band| &band.terms);
        let quick = detrend != Detrend::Linear && terms.all(|&(bin, _)| bin >= 2);
        Ok(Self {
            welch,
            bands,
            min_stretch,
            quick,
            arch: Arch::new(),
        })
    }

    /// The samples in one window. An epoch shorter than this is missing.
    pub fn window_samples(&self) -> usize {
        self.welch.window()
    }

    /// Turns an epoch of channels × samples into channels × bands, in its unit squared.
    ///
    /// Windows start where the stretch does, and samples after the last whole
    /// one are unused. A value is positive, or NaN where the channel is missing
    /// or flat.
    pub fn compute(&mut self, epoch: ArrayView2<'_, f32>) -> Result<Array2<f64>> {
        let bands = self.bands.len();
        let mut power = Array2::from_elem((epoch.nrows(), bands), f64::NAN);
        let mut sums = vec![0.0; bands];
        for (row, mut power) in scan::rows(epoch)?.into_iter().zip(power.rows_mut()) {
            let Some((stretch, windows)) = self.usable(row) else {
                continue;
            };
            if !(self.quick && windows <= MAX_QUICK_WINDOWS && self.try_quick(stretch, &mut sums)) {
                integrate(&self.bands, self.welch.precise(stretch), &mut sums);
            }
            for (power, &sum) in power.iter_mut().zip(&sums).filter(|(_, sum)| **sum > 0.0) {
                *power = sum / windows as f64;
            }
        }
        Ok(power)
    }

    /// The samples that whole windows cover, and the number of windows.
    fn usable<'a>(&self, row: &'a [f32]) -> Option<(&'a [f32], usize)> {
        let mut stretch = row;
        if scan::extent(self.arch, row).present < row.len() {
            let min = self.min_stretch?;
            let longest = scan::stretches(row).min_by_key(|s| std::cmp::Reverse(s.len()));
            stretch = &row[longest.filter(|longest| longest.len() >= min)?];
        }
        let (windows, covered) = self.welch.fit(stretch.len())?;
        let stretch = &stretch[..covered];
        stretch
            .iter()
            .any(|&x| x != stretch[0])
            .then_some((stretch, windows))
    }

    /// Integrates in single precision, and says whether the result can be trusted.
    fn try_quick(&mut self, stretch: &[f32], sums: &mut [f64]) -> bool {
        let spectrum = self.welch.quick(stretch);
        integrate(&self.bands, spectrum, sums);
        let total: f64 = spectrum.iter().sum();
        // Outside this range, squares overflow or underflow in single precision.
        (1e-20..1e36).contains(&total)
            && (self.bands.iter().zip(sums))
                .all(|(band, sum)| *sum / band.mean_weight > MIN_SHARE * total)
    }
}

impl Default for BandPowerSettings {
    fn default() -> Self {
        Self {
            window_s: 3.0,
            overlap: 0.0,
            taper: Taper::default(),
            detrend: Detrend::default(),
            bands: Band::classical(),
            gaps: Gaps::default(),
        }
    }
}

impl Default for Gaps {
    fn default() -> Self {
        Self::LongestStretch { min_s: 15.0 }
    }
}

/// Keeps a mistyped window from exhausting memory.
const MAX_WINDOW: f64 = (1 << 24) as f64;

/// Single-precision sums of more windows than this would drift.
const MAX_QUICK_WINDOWS: usize = 1024;

/// The least share of a spectrum's power that single precision can resolve.
///
/// Rounding adds about ε = 1.5e-7 of the whole amplitude, so a band with share s
/// is off by 2ε/√s < 1e-4 even if all the error falls inside it, in phase.
const MIN_SHARE: f64 = 1e-5;

/// A band's power as a weighted sum of bins.
#[derive(Clone)]
struct Integral {
    terms: Vec<(usize, f64)>,
    mean_weight: f64,
}

fn integrate(bands: &[Integral], spectrum: &[f64], sums: &mut [f64]) {
    for (band, sum) in bands.iter().zip(sums) {
        *sum = band
            .terms
            .iter()
            .map(|&(bin, weight)| weight * spectrum[bin])
            .sum();
    }
}
