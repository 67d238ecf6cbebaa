//! Cleaning of one block: outlier rule, reference, notches, band-pass.
//!
//! A channel is an outlier if |r − mean(r)|/sd(r) exceeds a threshold, where r
//! is each channel's range (max − min) and sd is the population's. Outliers stay
//! out of the common reference but are still re-referenced. The steps and
//! defaults are those of Panagiotopoulou (2024), *Unravelling the Multiscale
//! Temporal Modulations in Seizure Features using Long-term iEEG Recordings*,
//! PhD thesis, Newcastle University, chapter 3.

use epicycle_numeric::{Result, ensure};
use ndarray::Array2;
use pulp::Arch;

use crate::block_filter::BlockFilter;
use crate::filter::{Direction, Filter};
use crate::scan::Extent;
use crate::{filter, reference, scan};

/// How a block is cleaned.
#[derive(Clone, Debug, PartialEq)]
pub struct CleanSettings {
    /// Which channels stay out of an average or median reference.
    pub outliers: Option<OutlierRule>,
    /// What is subtracted from each channel.
    pub reference: Reference,
    /// Notches, applied in order: by default 50 and 100 Hz at Q = 30.
    pub notches: Vec<Notch>,
    /// The band-pass, applied last.
    pub band_pass: Option<BandPass>,
}

/// Finds channels whose range is unlike the others'.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OutlierRule {
    /// The largest |z| that is not an outlier: by default 3.
    pub z: f64,
    /// The fewest channels, neither flat nor missing, to apply the rule to: by default 11.
    pub min_channels: usize,
}

/// What is subtracted from each channel.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Reference {
    /// The mean over channels.
    #[default]
    Average,
    /// The median over channels.
    Median,
    /// Output channel `i` is input channel `pairs[i].0` minus `pairs[i].1`.
    Bipolar(Vec<(usize, usize)>),
    /// Nothing.
    None,
}

/// A second-order notch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Notch {
    /// Its centre.
    pub frequency_hz: f64,
    /// Its centre over its width at half power.
    pub q: f64,
}

/// A Butterworth band-pass: by default 0.5–120 Hz, of design order 2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BandPass {
    /// The lower edge.
    pub low_hz: f64,
    /// The upper edge, below half the sampling rate.
    pub high_hz: f64,
    /// The design order. There are twice as many poles.
    pub order: usize,
}

/// What cleaning found in a block, as indices of input channels.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    /// Channels that the outlier rule caught. They are cleaned like the rest.
    pub outliers: Vec<usize>,
    /// Channels whose samples were all equal. They come out missing.
    pub flat: Vec<usize>,
}

/// Cleans blocks in place.
///
/// The channels that make up an average or median are fixed for the whole
/// block: one that left part of the way through would put a step, of the size of
/// its offset, into all the others. So a channel with more missing samples than
/// the median channel stays out throughout, and the output is missing wherever
/// one of those that remain is. With fewer than two left, all of it is missing.
#[derive(Clone, Debug)]
pub struct Cleaner {
    outliers: Option<OutlierRule>,
    reference: Reference,
    filters: BlockFilter,
    arch: Arch,
    common: Vec<f64>,
}

impl Cleaner {
    /// Checks the settings and designs the filters for `rate_hz`.
    pub fn new(settings: &CleanSettings, rate_hz: f64) -> Result<Self> {
        filter::check_rate(rate_hz)?;
        if let Some(OutlierRule { z, .. }) = settings.outliers {
            ensure!(z > 0.0, "the outlier threshold must be positive, not {z}");
        }
        if let Reference::Bipolar(pairs) = &settings.reference {
            ensure!(
                !pairs.is_empty(),
                "a bipolar reference needs at least one pair of channels"
            );
            ensure!(
                pairs.iter().all(|(a, b)| a != b),
                "a bipolar pair must be of two different channels"
            );
        }
        let notches = settings.notches.iter();
        let notches = notches.map(|notch| Filter::notch(notch.frequency_hz, notch.q, rate_hz));
        let band_pass = settings
            .band_pass
            .map(|band| Filter::band_pass(band.order, band.low_hz, band.high_hz, rate_hz));
        Ok(Self {
            outliers: settings.outliers,
            reference: settings.reference.clone(),
            filters: BlockFilter::new(
                notches.chain(band_pass).collect::<Result<_>>()?,
                Direction::ZeroPhase,
            ),
            arch: Arch::new(),
            common: Vec::new(),
        })
    }

    /// Cleans channels × samples. A bipolar reference leaves a row per pair.
    ///
    /// Each unbroken stretch is filtered by itself, and one too short to pad
    /// becomes NaN. On an error the block is unchanged.
    pub fn clean(&mut self, block: &mut Array2<f32>) -> Result<Findings> {
        let (channels, samples) = block.dim();
        self.check_channels(channels)?;
        let mut rows = scan::rows_mut(block.view_mut())?;
        let extents: Vec<_> = rows
            .iter()
            .map(|row| scan::extent(self.arch, row))
            .collect();
        let (valid, mut flat): (Vec<_>, Vec<_>) =
            (0..channels).partition(|&channel| extents[channel].range > 0.0);
        flat.retain(|&channel| extents[channel].present > 0);
        // A dead channel would otherwise come out as minus the reference.
        for &channel in &flat {
            rows[channel].fill(f32::NAN);
        }
        let outliers = self
            .outliers
            .map_or(Vec::new(), |rule| rule.find(&valid, &extents));

        match &self.reference {
            Reference::None => self.filters.subtract_and_apply(&mut rows, None),
            Reference::Bipolar(pairs) => {
                let mut derived = reference::bipolar(block.view(), pairs)?;
                self.filters.apply(derived.view_mut())?;
                *block = derived;
            }
            Reference::Average | Reference::Median => {
                let members = members(valid, &outliers, &extents);
                self.common.resize(samples, 0.0);
                let inputs: Vec<&[f32]> = members.iter().map(|&channel| &*rows[channel]).collect();
                if members.len() < 2 {
                    self.common.fill(f64::NAN);
                } else if self.reference == Reference::Average {
                    reference::average(self.arch, &inputs, &mut self.common);
                } else {
                    reference::median(self.arch, &inputs, &mut self.common);
                }
                if members.len() < 2 || members.iter().any(|&m| extents[m].present < samples) {
                    for row in &mut rows {
                        for (x, common) in row.iter_mut().zip(&self.common) {
                            *x = if common.is_finite() { *x } else { f32::NAN };
                        }
                    }
                }
                self.filters
                    .subtract_and_apply(&mut rows, Some(&self.common));
            }
        }
        Ok(Findings { outliers, flat })
    }

    fn check_channels(&self, channels: usize) -> Result<()> {
        match &self.reference {
            Reference::Average | Reference::Median => {
                ensure!(
                    channels >= 2,
                    "an average or median reference needs at least 2 channels, not {channels}"
                );
            }
            Reference::Bipolar(pairs) => {
                for &(a, b) in pairs {
                    ensure!(
                        a.max(b) < channels,
                        "the bipolar pair ({a}, {b}) is outside the {channels} channels, counted from 0"
                    );
                }
            }
            Reference::None => {}
        }
        Ok(())
    }
}

impl Default for CleanSettings {
    fn default() -> Self {
        let notch = |frequency_hz| Notch {
            frequency_hz,
            q: 30.0,
        };
        Self {
            outliers: Some(OutlierRule::default()),
            reference: Reference::default(),
            notches: vec![notch(50.0), notch(100.0)],
            band_pass: Some(BandPass::default()),
        }
    }
}

impl Default for OutlierRule {
    fn default() -> Self {
        Self {
            z: 3.0,
            min_channels: 11,
        }
    }
}

impl Default for BandPass {
    fn default() -> Self {
        Self {
            low_hz: 0.5,
            high_hz: 120.0,
            order: 2,
        }
    }
}

impl OutlierRule {
    fn find(self, valid: &[usize], extents: &[Extent]) -> Vec<usize> {
        if valid.len() < self.min_channels {
            return Vec::new();
        }
        let n = valid.len() as f64;
        let ranges = || valid.iter().map(|&channel| extents[channel].range);
        let mean = ranges().sum::<f64>() / n;
        let sd = (ranges().map(|range| (range - mean).powi(2)).sum::<f64>() / n).sqrt();
        let far = |channel: &usize| (extents[*channel].range - mean).abs() > self.z * sd;
        valid.iter().copied().filter(far).collect()
    }
}

/// The channels that make up the common reference; see [`Cleaner`].
fn members(mut valid: Vec<usize>, outliers: &[usize], extents: &[Extent]) -> Vec<usize> {
    valid.retain(|channel| !outliers.contains(channel));
    let mut present: Vec<_> = valid
        .iter()
        .map(|&channel| extents[channel].present)
        .collect();
    present.sort_unstable();
    valid.retain(|&channel| extents[channel].present >= present[(present.len() - 1) / 2]);
    valid
}
