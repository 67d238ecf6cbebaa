//! The marginal Hilbert spectrum of each mode, and its peak.
//!
//! A bin holds Σa² over the samples whose instantaneous frequency falls in it,
//! averaged over variables and divided by T − 2. That is power per bin, not a
//! density. With a mask, T − 1 becomes the count of measured samples after the
//! first. A variable whose mode is all zero adds no sample to any bin, and no
//! power to the average.
//!
//! Sources: Huang et al. (1998), Proc. R. Soc. A 454:903; Panagiotopoulou et al.
//! (2022), doi:10.1002/hbm.25796, and its code.

use epicycle_numeric::{Result, ensure};
use ndarray::Array2;
use rayon::prelude::*;

use crate::hilbert::Analytic;

/// The frequency bins, and what counts as circadian. Frequencies are in cycles a day.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// Log-spaced bin edges; there is one bin fewer.
    pub edges: usize,
    /// The first edge.
    pub lowest: f64,
    /// The last edge. `None` is the Nyquist rate: 1440 for epochs of 30 s.
    pub highest: Option<f64>,
    /// A bin with fewer samples, over all variables, is zero.
    pub min_samples: usize,
    /// The circadian mode is the one that peaks nearest to this.
    pub circadian: f64,
    /// The range in which that peak must lie.
    pub circadian_range: [f64; 2],
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            edges: 800,
            lowest: 1e-3,
            highest: None,
            min_samples: 40,
            circadian: 1.0,
            circadian_range: [0.8, 1.3],
        }
    }
}

/// The marginal spectrum of every mode.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectra {
    /// The arithmetic midpoint of each bin, in cycles a day.
    pub frequency: Vec<f64>,
    /// Modes × bins.
    pub power: Array2<f64>,
}

/// The largest bin of a mode's spectrum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Peak {
    /// The bin's centre, in cycles a day.
    pub frequency: f64,
    /// The bin's power.
    pub power: f64,
}

/// The spectrum of each mode, over the samples that are `measured` (all, if `None`).
pub fn marginal(
    analytic: &Analytic,
    measured: Option<&[bool]>,
    settings: &Settings,
) -> Result<Spectra> {
    marginal_where(analytic, &analytic.counted(measured)?, settings, |_| true)
}

impl Spectra {
    /// For each mode, the bin that halves its power; none for a spectrum that is
    /// all zero. Unlike the peak, it does not hang on a single bin.
    pub fn medians(&self) -> Vec<Option<f64>> {
        let median = |power: ndarray::ArrayView1<f64>| {
            let (half, mut below) = (power.sum() / 2.0, 0.0);
            let bin = power.iter().position(|power| {
                below += power;
                below > half
            });
            bin.map(|bin| self.frequency[bin])
        };
        self.power.rows().into_iter().map(median).collect()
    }

    /// The peak of each mode; none for a spectrum that is all zero.
    pub fn peaks(&self) -> Vec<Option<Peak>> {
        let peak = |row: ndarray::ArrayView1<f64>| {
            let bins = self.frequency.iter().zip(row);
            bins.map(|(&frequency, &power)| Peak { frequency, power })
                .filter(|bin| bin.power > 0.0)
                .reduce(|best, bin| if bin.power > best.power { bin } else { best })
        };
        self.power.outer_iter().map(peak).collect()
    }
}

/// The index of the peak nearest one cycle a day, if it is near enough.
///
/// Ties go to the higher power. Leave the residue out of `peaks`.
pub fn circadian_mode(peaks: &[Option<Peak>], settings: &Settings) -> Option<usize> {
    let distance = |peak: &Peak| (peak.frequency - settings.circadian).abs();
    let (mode, peak) = (peaks.iter().enumerate())
        .filter_map(|(mode, peak)| Some((mode, (*peak)?)))
        .min_by(|(_, a), (_, b)| {
            distance(a)
                .total_cmp(&distance(b))
                .then(b.power.total_cmp(&a.power))
        })?;
    let [low, high] = settings.circadian_range;
    (low..=high).contains(&peak.frequency).then_some(mode)
}

/// The spectra of the samples to `keep`, with the divisor of all `counted` ones.
pub(crate) fn marginal_where(
    analytic: &Analytic,
    counted: &[usize],
    settings: &Settings,
    keep: impl Fn([usize; 3]) -> bool + Sync,
) -> Result<Spectra> {
    let edges = edges(settings, analytic.samples_per_day / 2.0)?;
    let bins = edges.len() - 1;
    let (modes, _, variables) = analytic.amplitude.dim();
    let mut power = Array2::<f64>::zeros((modes, bins));
    let divisor = (variables * (counted.len() - 1)) as f64;
    let rows = Vec::from_iter(power.outer_iter_mut());
    rows.into_par_iter()
        .enumerate()
        .for_each(|(mode, mut power)| {
            let mut samples = vec![0; bins];
            for (i, variable) in ndarray::indices((counted.len(), variables)) {
                let at = [mode, counted[i], variable];
                let frequency = analytic.frequency[at];
                if (edges[0]..=edges[bins]).contains(&frequency) && keep(at) {
                    let bin = edges[..bins].partition_point(|&edge| edge <= frequency) - 1;
                    power[bin] += analytic.amplitude[at].powi(2);
                    samples[bin] += 1;
                }
            }
            for (power, samples) in power.iter_mut().zip(samples) {
                *power = if samples < settings.min_samples {
                    0.0
                } else {
                    *power / divisor
                };
            }
        });
    let frequency = edges
        .windows(2)
        .map(|pair| (pair[0] + pair[1]) / 2.0)
        .collect();
    Ok(Spectra { frequency, power })
}

fn edges(settings: &Settings, nyquist: f64) -> Result<Vec<f64>> {
    let (count, low, high) = (
        settings.edges,
        settings.lowest,
        settings.highest.unwrap_or(nyquist),
    );
    ensure!(
        (2..=1_000_000).contains(&count),
        "a spectrum needs 2 to 1,000,000 bin edges, not {count}"
    );
    ensure!(
        0.0 < low && low < high && (high / low).is_finite(),
        "a spectrum must run from a positive frequency to a higher one, not from {low} to {high} cycles a day"
    );
    let mut edges: Vec<f64> = (0..count)
        .map(|i| low * (high / low).powf(i as f64 / (count - 1) as f64))
        .collect();
    edges[count - 1] = high;
    Ok(edges)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_halves_the_power_wherever_the_peak_is() {
        let power = ndarray::array![[3.0, 1.0, 2.0, 2.0, 2.0], [0.0, 0.0, 0.0, 0.0, 0.0]];
        let spectra = Spectra {
            frequency: vec![1.0, 2.0, 3.0, 4.0, 5.0],
            power,
        };
        assert_eq!(spectra.medians(), [Some(3.0), None]);
    }
}
