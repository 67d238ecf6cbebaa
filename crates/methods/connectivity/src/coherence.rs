//! Coherence networks in sliding windows.
//!
//! For channels x and y, C = |Σ_f S_xy|²/(Σ_f S_xx · Σ_f S_yy). S is Welch's
//! cross-spectrum over the window's segments, each less its mean, and f runs over
//! the bins with low ≤ f ≤ high. Both edges are included, so neighbouring bands
//! share a bin. Summing over bins first is what gives a single segment a
//! coherence below 1. Each band's pairs are then scaled to sum 1.
//!
//! After Schroeder et al. (2020), PNAS 117:11048. The scaling is confirmed by the
//! authors' code; the windows, segments and bands are recalled, and could not be
//! checked against the paper or its code.

use std::collections::{BTreeMap, BTreeSet};

use epicycle_numeric::{Error, Result, ensure, vectorised};
use epicycle_signal::{Band, Taper};
use ndarray::{Array2, ArrayView2};
use pulp::Arch;
use rayon::prelude::*;
use realfft::num_complex::Complex64;

use crate::cross_spectra::{Analyser, CrossSpectra};

/// How networks are estimated.
#[derive(Clone, Debug, PartialEq)]
pub struct CoherenceSettings {
    /// The length of a window.
    pub window_s: f64,
    /// The time from one window to the next.
    pub step_s: f64,
    /// The length of a Welch segment, at most that of a window.
    pub segment_s: f64,
    /// The time that consecutive segments share.
    pub overlap_s: f64,
    /// The shape of a segment.
    pub taper: Taper,
    /// The bands, before they are cut to the pass band.
    pub bands: Vec<Band>,
    /// The frequencies that filtering has left in the signal.
    pub pass_band_hz: (f64, f64),
    /// The pass band ends at this share of the sampling rate, at the latest.
    pub max_share_of_rate: f64,
}

impl Default for CoherenceSettings {
    fn default() -> Self {
        let mut bands = Band::classical();
        bands.push(Band::new("high gamma", 80.0, 150.0));
        Self {
            window_s: 10.0,
            step_s: 1.0,
            segment_s: 2.0,
            overlap_s: 1.0,
            taper: Taper::Hann,
            bands,
            pass_band_hz: (1.0, 150.0),
            max_share_of_rate: 0.45,
        }
    }
}

impl CoherenceSettings {
    /// The pass band at this rate, with its upper edge lowered where needed.
    fn pass_band_at(&self, rate_hz: f64) -> (f64, f64) {
        let (low, high) = self.pass_band_hz;
        (low, high.min(self.max_share_of_rate * rate_hz))
    }

    /// The samples in one window, which is the shortest stretch that has a network.
    pub fn window_samples(&self, rate_hz: f64) -> usize {
        (self.window_s * rate_hz).round() as usize
    }
}

/// The networks of one stretch.
#[derive(Clone, Debug, PartialEq)]
pub struct Networks {
    /// Windows × features: band after band, each the upper triangle row by row.
    /// Window `w` starts at `w × step_s`, rounded down to a sample.
    pub features: Array2<f32>,
    /// The bands as cut to the pass band. One that it leaves no room for is absent.
    pub bands: Vec<Band>,
}

/// The channels that are flat or have missing samples, and so cannot be in a network.
///
/// Seizures that are to be compared must all lose the same channels.
pub fn unusable_channels(stretch: ArrayView2<'_, f32>) -> Vec<usize> {
    let unusable = |&channel: &usize| {
        let row = stretch.row(channel);
        !row.fold(true, |all, x| all & x.is_finite()) || row.iter().all(|&x| x == row[0])
    };
    (0..stretch.nrows()).filter(unusable).collect()
}

/// The network of each whole window of cleaned channels × samples.
///
/// It is an error if a channel is among the [`unusable_channels`], or is flat for a whole window.
pub fn coherence_networks(
    stretch: ArrayView2<'_, f32>,
    rate_hz: f64,
    settings: &CoherenceSettings,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Networks> {
    let (channels, samples) = stretch.dim();
    let grid = Grid::new(settings, rate_hz, samples)?;
    ensure!(
        channels >= 3,
        "a network needs at least 3 channels, not {channels}: a lone pair is always scaled to 1"
    );
    let bands = cut_bands(settings, grid.segment, rate_hz)?;
    if let Some(channel) = unusable_channels(stretch).first() {
        return Err(Error(format!(
            "channel {} of {channels} is flat or has missing samples",
            channel + 1
        )));
    }
    let bins = bands.iter().map(|band| band.bins(grid.segment, rate_hz));
    let analyser = Analyser::new(
        settings.taper.weights(grid.segment),
        bins.collect::<std::result::Result<_, _>>()?,
    );
    let rows = crate::l1::contiguous_rows(stretch)?;

    let width = bands.len() * channels * (channels - 1) / 2;
    let mut features = Vec::new();
    ensure!(
        features
            .try_reserve_exact(grid.windows.saturating_mul(width))
            .is_ok(),
        "{} windows of {width} features do not fit in memory",
        grid.windows
    );
    // Windows go in batches, so that only the segments in use are held.
    let mut held: BTreeMap<usize, CrossSpectra> = BTreeMap::new();
    for first in (0..grid.windows).step_by(BATCH) {
        let batch = first..grid.windows.min(first + BATCH);
        let mut needed: BTreeSet<usize> =
            batch.clone().flat_map(|w| grid.segment_starts(w)).collect();
        held.retain(|start, _| needed.remove(start));
        held.par_extend(
            needed
                .into_par_iter()
                .map(|start| (start, analyser.segment(&rows, start))),
        );

        features.resize(batch.end * width, 0.0);
        let outputs = features[first * width..]
            .par_chunks_mut(width)
            .zip(batch.clone());
        let results = outputs.map(|(output, window)| {
            let segments: Vec<_> = grid
                .segment_starts(window)
                .map(|start| &held[&start])
                .collect();
            network(Arch::new(), &segments, channels, &bands, output).map_err(|Error(fault)| {
                Error(format!(
                    "{fault} in the window from {} s",
                    window as f64 * settings.step_s
                ))
            })
        });
        // Collected first, so that the error reported is the earliest on any threads.
        results
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<()>>()?;
        progress(batch.end as f64 / grid.windows as f64);
    }
    let features = Array2::from_shape_vec((grid.windows, width), features);
    Ok(Networks {
        features: features.map_err(|error| Error(error.to_string()))?,
        bands,
    })
}

const BATCH: usize = 16;

/// Keeps a time that falls on a sample from rounding down to the one before.
const SLACK: f64 = 1e-6;

/// Where windows and segments lie. Steps are kept in fractions of a sample, so
/// that a rate such as 173.61 Hz neither drifts nor loses a segment.
struct Grid {
    windows: usize,
    segments: usize,
    segment: usize,
    step: f64,
    hop: f64,
    last_start: usize,
}

impl Grid {
    fn new(settings: &CoherenceSettings, rate_hz: f64, samples: usize) -> Result<Self> {
        let CoherenceSettings {
            window_s,
            step_s,
            segment_s,
            overlap_s,
            ..
        } = *settings;
        ensure!(
            rate_hz > 0.0 && rate_hz.is_finite(),
            "the sampling rate must be positive, not {rate_hz}"
        );
        let (step, hop) = (step_s * rate_hz, (segment_s - overlap_s) * rate_hz);
        ensure!(
            step >= 1.0 && step.is_finite(),
            "windows must step by at least one sample, not by {step_s} s"
        );
        ensure!(
            overlap_s >= 0.0 && hop >= 1.0,
            "segments of {segment_s} s cannot overlap by {overlap_s} s at {rate_hz} Hz"
        );
        ensure!(
            segment_s <= window_s,
            "a segment of {segment_s} s does not fit in a window of {window_s} s"
        );
        let window = settings.window_samples(rate_hz);
        ensure!(
            window <= samples,
            "{:.3} s of signal is shorter than one window of {window_s} s",
            samples as f64 / rate_hz
        );
        let segment = (segment_s * rate_hz).round() as usize;
        let fits = |w: &usize| (*w as f64 * step + SLACK) as usize <= samples - window;
        Ok(Self {
            windows: (0..).take_while(fits).count(),
            segments: ((window_s - segment_s) * rate_hz / hop + SLACK) as usize + 1,
            segment,
            step,
            hop,
            last_start: samples - segment,
        })
    }

    fn segment_starts(&self, window: usize) -> impl Iterator<Item = usize> {
        let start = move |k| (window as f64 * self.step + k as f64 * self.hop + SLACK) as usize;
        (0..self.segments).map(move |k| start(k).min(self.last_start))
    }
}

fn cut_bands(settings: &CoherenceSettings, segment: usize, rate_hz: f64) -> Result<Vec<Band>> {
    let share = settings.max_share_of_rate;
    ensure!(
        0.0 < share && share <= 0.5,
        "the pass band can reach at most 0.5 of the rate, not {share}"
    );
    let (low, high) = settings.pass_band_at(rate_hz);
    ensure!(
        0.0 <= low && low < settings.pass_band_hz.1 && low < high,
        "the pass band must rise from 0 Hz or more, and stay below {share} of the rate"
    );
    let mut bands = Vec::new();
    for band in &settings.bands {
        ensure!(
            !band.ranges_hz.is_empty() && band.ranges_hz.iter().all(|(from, to)| from < to),
            "band {} must have frequency ranges that rise",
            band.name
        );
        // A sliver that the cut leaves is dropped. A range given too narrow is an error later.
        let cut = |&(from, to): &(f64, f64)| {
            let cut = (from.max(low), to.min(high));
            let has_bins = || Band::new("", cut.0, cut.1).bins(segment, rate_hz).is_ok();
            (cut == (from, to) || has_bins()).then_some(cut)
        };
        let ranges_hz: Vec<_> = band.ranges_hz.iter().filter_map(cut).collect();
        if !ranges_hz.is_empty() {
            bands.push(Band {
                name: band.name.clone(),
                ranges_hz,
            });
        }
    }
    ensure!(
        !bands.is_empty(),
        "no band lies within the pass band of {low} to {high} Hz"
    );
    Ok(bands)
}

/// Sums the segments a row at a time, which stays in the cache.
fn network(
    arch: Arch,
    segments: &[&CrossSpectra],
    channels: usize,
    bands: &[Band],
    output: &mut [f32],
) -> Result<()> {
    let pairs = output.len() / bands.len();
    let (mut coherences, mut sums) = (vec![0.0; pairs], vec![Complex64::ZERO; channels]);
    for (index, output) in output.chunks_mut(pairs).enumerate() {
        let name = &bands[index].name;
        let power = |channel| segments.iter().map(|s| s.row(index, channel)[0].re).sum();
        let powers: Vec<f64> = (0..channels).map(power).collect();
        if let Some(channel) = powers.iter().position(|&power| power <= 0.0) {
            return Err(Error(format!(
                "channel {} of {} has no {name} power",
                channel + 1,
                powers.len()
            )));
        }
        vectorised(
            arch,
            #[inline(always)]
            || {
                let mut rest = &mut coherences[..];
                for (i, own) in powers.iter().enumerate() {
                    let (sums, row) = (&mut sums[i + 1..], std::mem::take(&mut rest));
                    let (row, later) = row.split_at_mut(sums.len());
                    sums.fill(Complex64::ZERO);
                    for segment in segments {
                        for (sum, cross) in sums.iter_mut().zip(&segment.row(index, i)[1..]) {
                            *sum += cross;
                        }
                    }
                    for (value, (sum, other)) in
                        row.iter_mut().zip(sums.iter().zip(&powers[i + 1..]))
                    {
                        *value = sum.norm_sqr() / (own * other);
                    }
                    rest = later;
                }
            },
        );
        let total = ndarray::aview1(&coherences).sum();
        ensure!(
            total > 0.0 && total.is_finite(),
            "no pair of channels has any {name} coherence"
        );
        output
            .iter_mut()
            .zip(&coherences)
            .for_each(|(share, c)| *share = (c / total) as f32);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;

    use super::*;

    #[test]
    fn every_instruction_set_gives_the_same_network() {
        let mut random = Stream::new(1, "network", 0);
        let samples: Vec<f32> = (0..21 * 40).map(|_| random.normal() as f32).collect();
        let rows: Vec<&[f32]> = samples.chunks(40).collect();
        let analyser = Analyser::new(vec![1.0; 30], vec![vec![1..4, 6..9]]);
        let segments = [0, 10].map(|start| analyser.segment(&rows, start));
        let on = |arch| {
            let (mut output, bands) = (vec![0.0; 210], [Band::new("low", 1.0, 8.0)]);
            network(arch, &segments.each_ref(), 21, &bands, &mut output).unwrap();
            output
        };
        for arch in epicycle_numeric::instruction_sets() {
            assert_eq!(on(arch), on(Arch::new()));
        }
    }
}
