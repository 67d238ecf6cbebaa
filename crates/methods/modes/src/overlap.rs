//! Which samples of a mode could have come from noise.
//!
//! The series is shuffled in time and decomposed again, many times. Each mode's
//! samples are binned by (frequency, amplitude) on a log grid, and a real sample
//! is noise if the same mode of any shuffle occupies its cell.
//!
//! Mode i is compared with mode i, and the residue with the residues. The grid
//! goes on beyond its stated ranges with cells of the same size, so that a
//! series in other units is still tested.
//!
//! Source: Panagiotopoulou et al. (2022), doi:10.1002/hbm.25796.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use epicycle_numeric::{Result, ensure};
use epicycle_random::Stream;
use ndarray::{Array2, ArrayView2, ArrayView3, Axis};
use rayon::prelude::*;

use crate::hilbert::{Analytic, analytic};
use crate::memd::Decomposition;
use crate::spectrum::Spectra;
use crate::{Progress, spectrum};

/// The shuffles and the grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// How many shuffles to decompose.
    pub shuffles: usize,
    /// The grid's frequencies, in cycles a day.
    pub frequency: LogAxis,
    /// The grid's amplitudes, in the unit of the series.
    pub amplitude: LogAxis,
    /// The bins of the spectra that are returned.
    pub spectrum: spectrum::Settings,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            shuffles: 50,
            frequency: LogAxis {
                bins: 800,
                low: 1e-3,
                high: 1e4,
            },
            amplitude: LogAxis {
                bins: 400,
                low: 1e-4,
                high: 1.0,
            },
            spectrum: spectrum::Settings::default(),
        }
    }
}

/// Log-spaced bins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LogAxis {
    /// How many bins lie between the edges below.
    pub bins: usize,
    /// The first edge.
    pub low: f64,
    /// The last edge.
    pub high: f64,
}

/// What is left of the modes without the samples that noise could explain.
#[derive(Clone, Debug, PartialEq)]
pub struct Overlap {
    /// The spectra without those samples, on the scale of the whole spectra.
    pub spectra: Spectra,
    /// One entry for each mode, the residue included.
    pub modes: Vec<ModeOverlap>,
    /// Shuffles whose decomposition reached an iteration limit.
    pub unconverged_shuffles: usize,
}

/// How one mode compares with noise.
#[derive(Clone, Debug, PartialEq)]
pub struct ModeOverlap {
    /// The share of `samples` that are noise; none without samples or `shuffles`.
    pub share: Option<f64>,
    /// Measured samples, over all variables, with a positive frequency and amplitude.
    pub samples: usize,
    /// How many of those lie where the grid had to be extended.
    pub beyond_grid: usize,
    /// Shuffles that had this mode. With none, its spectrum is whole but untested.
    pub shuffles: usize,
}

/// Decomposes a series (time × variables) as the real one was.
pub type Decompose<'a> = &'a (dyn Fn(ArrayView2<f64>) -> Result<Decomposition> + Sync);

/// Compares `modes`, whose last must be the residue, with those of their shuffled sum.
///
/// The mask moves with the samples, so an imputed one never occupies a cell.
pub fn noise_overlap(
    modes: ArrayView3<f64>,
    epoch_s: f64,
    measured: Option<&[bool]>,
    decompose: Decompose,
    settings: &Settings,
    seed: u64,
    progress: Progress,
) -> Result<Overlap> {
    ensure!(
        settings.shuffles > 0,
        "the noise overlap needs at least 1 shuffle"
    );
    settings.frequency.check("frequency")?;
    settings.amplitude.check("amplitude")?;
    let real = analytic(modes, epoch_s)?;
    let counted = real.counted(measured)?;
    // A bad setting of the spectrum should fail now, not after all the shuffles.
    spectrum::marginal_where(&real, &counted, &settings.spectrum, |_| false)?;

    let grids: Vec<Grid> = (0..modes.dim().0)
        .map(|mode| Grid::new(cells(&real, mode, &counted, settings)))
        .collect();
    let shuffler = Shuffler {
        series: modes.sum_axis(Axis(0)),
        epoch_s,
        measured,
        decompose,
        settings,
        seed,
    };
    let unconverged_shuffles = shuffler.occupy_all(&grids, progress)?;

    let spectra = spectrum::marginal_where(&real, &counted, &settings.spectrum, |at| {
        cell(&real, at, settings).is_none_or(|cell| !grids[at[0]].is_noise(cell))
    })?;
    let modes = (grids.iter().enumerate())
        .map(|(mode, grid)| grid.summary(cells(&real, mode, &counted, settings), settings))
        .collect();
    Ok(Overlap {
        spectra,
        modes,
        unconverged_shuffles,
    })
}

/// Frequency bin and amplitude bin.
type Cell = [i64; 2];

impl LogAxis {
    fn check(&self, name: &str) -> Result<()> {
        ensure!(
            self.bins > 0
                && 0.0 < self.low
                && self.low < self.high
                && (self.high / self.low).is_finite(),
            "the {name} grid needs at least 1 bin, from a positive value to a higher one"
        );
        Ok(())
    }

    fn bin(&self, value: f64) -> Option<i64> {
        let position = (value / self.low).ln() / (self.high / self.low).ln();
        (value > 0.0).then(|| (position * self.bins as f64).floor() as i64)
    }

    fn holds(&self, bin: i64) -> bool {
        usize::try_from(bin).is_ok_and(|bin| bin < self.bins)
    }
}

fn cell(signal: &Analytic, at: [usize; 3], settings: &Settings) -> Option<Cell> {
    Some([
        settings.frequency.bin(signal.frequency[at])?,
        settings.amplitude.bin(signal.amplitude[at])?,
    ])
}

fn cells(
    signal: &Analytic,
    mode: usize,
    counted: &[usize],
    settings: &Settings,
) -> impl Iterator<Item = Cell> {
    ndarray::indices((counted.len(), signal.amplitude.dim().2))
        .into_iter()
        .filter_map(move |(i, variable)| cell(signal, [mode, counted[i], variable], settings))
}

/// The cells of one real mode. Only these are kept, so shuffles add no memory.
struct Grid {
    noise: HashMap<Cell, AtomicBool>,
    shuffles: AtomicUsize,
}

impl Grid {
    fn new(real: impl Iterator<Item = Cell>) -> Self {
        Self {
            noise: real.map(|cell| (cell, AtomicBool::new(false))).collect(),
            shuffles: AtomicUsize::new(0),
        }
    }

    fn occupy(&self, shuffled: impl Iterator<Item = Cell>) {
        self.shuffles.fetch_add(1, Relaxed);
        for flag in shuffled.filter_map(|cell| self.noise.get(&cell)) {
            flag.store(true, Relaxed);
        }
    }

    fn is_noise(&self, cell: Cell) -> bool {
        self.noise[&cell].load(Relaxed)
    }

    fn summary(&self, real: impl Iterator<Item = Cell>, settings: &Settings) -> ModeOverlap {
        let (mut samples, mut noise, mut beyond_grid) = (0, 0, 0);
        for cell in real {
            samples += 1;
            noise += usize::from(self.is_noise(cell));
            beyond_grid += usize::from(
                !(settings.frequency.holds(cell[0]) && settings.amplitude.holds(cell[1])),
            );
        }
        let shuffles = self.shuffles.load(Relaxed);
        let share = (samples > 0 && shuffles > 0).then(|| noise as f64 / samples as f64);
        ModeOverlap {
            share,
            samples,
            beyond_grid,
            shuffles,
        }
    }
}

struct Shuffler<'a> {
    series: Array2<f64>,
    epoch_s: f64,
    measured: Option<&'a [bool]>,
    decompose: Decompose<'a>,
    settings: &'a Settings,
    seed: u64,
}

impl Shuffler<'_> {
    /// Runs every shuffle, and counts those that reached a limit.
    fn occupy_all(&self, grids: &[Grid], progress: Progress) -> Result<usize> {
        let total = self.settings.shuffles;
        let (next, unconverged, done) = (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(0));
        // A thread that waits inside a decomposition takes other queued work. With
        // a job per shuffle it could hold many half-done ones, so workers draw them.
        let failures = (0..rayon::current_num_threads())
            .into_par_iter()
            .filter_map(|_| {
                while let Some(draw) = Some(next.fetch_add(1, Relaxed)).filter(|&draw| draw < total)
                {
                    match self.occupy(draw, grids) {
                        Ok(converged) => unconverged.fetch_add(usize::from(!converged), Relaxed),
                        Err(error) => return Some((draw, error)),
                    };
                    if let Ok(mut done) = done.lock() {
                        *done += 1;
                        progress(f64::from(*done) / total as f64);
                    }
                }
                None
            });
        match failures.min_by_key(|(draw, _)| *draw) {
            Some((_, error)) => Err(error),
            None => Ok(unconverged.into_inner()),
        }
    }

    fn occupy(&self, draw: usize, grids: &[Grid]) -> Result<bool> {
        let mut order: Vec<usize> = (0..self.series.nrows()).collect();
        Stream::new(self.seed, "noise overlap", draw as u64).shuffle(&mut order);
        let shuffled = (self.decompose)(self.series.select(Axis(0), &order).view())?;
        let (count, length, variables) = shuffled.modes.dim();
        ensure!(
            (length, variables) == self.series.dim(),
            "a shuffle's modes differ in shape from the series"
        );
        let signal = analytic(shuffled.modes.view(), self.epoch_s)?;
        let counted: Vec<usize> = (1..length)
            .filter(|&t| self.measured.is_none_or(|mask| mask[order[t]]))
            .collect();
        let oscillating = (0..count.min(grids.len()) - 1).map(|mode| (mode, mode));
        for (real, noise) in oscillating.chain([(grids.len() - 1, count - 1)]) {
            grids[real].occupy(cells(&signal, noise, &counted, self.settings));
        }
        Ok(shuffled.converged())
    }
}
