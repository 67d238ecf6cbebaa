//! The work of `multifractal` on one stretch of a recording.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Layout, Origin, Reader, Recording};
use epicycle_fractal::{
    Conventional, Dfa, Estimate, Higuchi, Missing, Moments, Settings, Sigmoid, Spectrum, widen,
};
use epicycle_op::{Fault, Result};
use epicycle_ops_common::filtering::filtered;
use epicycle_ops_common::grid::{stuck_samples, without_stuck};
use epicycle_signal::{Direction, Filter};
use ndarray::{Array2, s};

use crate::choices::{Feature, Standardise, name};
use crate::settings::multifractal::Multifractal;

/// Why a feature can be missing. An epoch's features are followed by a code: 0 if none is
/// missing, or else the position in this list, from 1, of the first missing feature's reason.
pub(crate) const REASONS: [Missing; 5] = [
    Missing::NotFinite,
    Missing::Flat,
    Missing::FlatRun,
    Missing::NotPositive,
    Missing::NoFit,
];

/// The samples of one channel that are read at once, if epochs are short.
const BLOCK: usize = 1 << 15;

/// A recording, with the filtered copies and the moments that its features also depend on.
pub(crate) struct Sources {
    recording: Arc<dyn Recording>,
    /// The recording filtered to each band that is among the features.
    bands: Vec<Arc<dyn Recording>>,
    /// Each channel's moments, if any feature is global.
    pub(crate) whole: Vec<Moments>,
}

/// One channel's estimators.
pub(crate) struct Meter {
    len: usize,
    features: Vec<Feature>,
    /// One estimator that follows `standardise`, and one that uses the whole recording's moments.
    spectra: [Option<epicycle_fractal::Multifractal>; 2],
    /// One estimator that follows `standardise`, and one for raw samples. `dfa` is alike.
    higuchi: [Option<Higuchi>; 2],
    dfa: [Option<Dfa>; 2],
}

impl Sources {
    pub(crate) fn new(params: &Multifractal, recording: &Arc<dyn Recording>) -> Result<Self> {
        let (rate, order) = (recording.layout().rate, params.band_order);
        let direction = match params.band_causal {
            true => Direction::Causal,
            false => Direction::ZeroPhase,
        };
        let mut bands = Vec::new();
        for &feature in &params.features {
            let Some([low, high]) = params.band_hz(feature) else {
                continue;
            };
            if low >= rate / 2.0 {
                return Err(Fault::new(
                    format!(
                        "`{}` begins at {low} Hz, which {rate} samples a second cannot hold",
                        name(feature)
                    ),
                    "leave it out of `features`, or change `band_edges_hz`",
                ));
            }
            let mut filters = vec![Filter::high_pass(order, low, rate)?];
            if high < rate / 2.0 {
                filters.insert(0, Filter::low_pass(order, high, rate)?);
            }
            let padded = filters.into_iter().map(|f| f.with_padding(3 * order));
            bands.push(filtered(recording.clone(), padded.collect(), direction)?);
        }
        Ok(Self {
            recording: recording.clone(),
            bands,
            whole: Vec::new(),
        })
    }

    /// Epoch × channel × (features, then a reason), for the whole epochs of `samples`.
    pub(crate) fn measure(&self, params: &Multifractal, samples: Range<u64>) -> Result<Vec<f64>> {
        let (len, channels) = (params.epoch_samples, self.layout().channels.len());
        let whole = |channel| self.whole.get(channel).map_or((0.0, 1.0), Moments::mean_sd);
        let meters = (0..channels).map(|channel| Meter::new(params, whole(channel)));
        let meters = meters.collect::<epicycle_fractal::Result<Vec<_>>>()?;
        let (epochs, width) = (
            (samples.end - samples.start) as usize / len,
            params.features.len() + 1,
        );
        // Eight epochs fill the widest SIMD registers.
        let per_block = (BLOCK / len).max(1).next_multiple_of(8).min(epochs.max(1));
        let mut block = Array2::zeros((channels, per_block * len));
        let (mut reader, mut row) = (self.reader(), Vec::new());
        let mut bands: Vec<_> = self.bands.iter().map(|band| band.reader()).collect();
        let mut values = vec![0.0; epochs * channels * width];
        for (index, values) in values.chunks_mut(per_block * channels * width).enumerate() {
            let start = samples.start + (index * per_block * len) as u64;
            let count = values.len() / (channels * width);
            if block.ncols() != count * len {
                block = Array2::zeros((channels, count * len));
            }
            let mut energies = vec![Vec::new(); channels];
            for band in &mut bands {
                band.read(start, block.view_mut())?;
                for (channel, energies) in energies.iter_mut().enumerate() {
                    load(&block, channel, &mut row);
                    energies.push(row.chunks(len).map(Conventional::energy).collect());
                }
            }
            reader.read(start, block.view_mut())?;
            for (channel, (meter, energies)) in meters.iter().zip(energies).enumerate() {
                load(&block, channel, &mut row);
                for (feature, estimates) in meter.measure(&row, energies).into_iter().enumerate() {
                    for (epoch, estimate) in estimates.into_iter().enumerate() {
                        let cells = &mut values[(epoch * channels + channel) * width..][..width];
                        cells[feature] = estimate.unwrap_or(f64::NAN);
                        let reason = REASONS.iter().position(|&reason| estimate == Err(reason));
                        if let Some(reason) = reason.filter(|_| cells[width - 1] == 0.0) {
                            cells[width - 1] = (reason + 1) as f64;
                        }
                    }
                }
            }
        }
        Ok(values)
    }
}

impl Recording for Sources {
    fn layout(&self) -> &Layout {
        self.recording.layout()
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        self.recording.reader()
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        let mut origin = self.recording.origin(samples.clone());
        origin.facts += &format!(" with {:?}", self.whole);
        for band in &self.bands {
            let Origin { facts, bytes } = band.origin(samples.clone());
            origin.facts += &format!(" and {facts}");
            origin.bytes.extend(bytes);
        }
        origin
    }
}

impl Meter {
    /// `whole` is the mean and SD for the global sigmoid.
    pub(crate) fn new(params: &Multifractal, whole: (f64, f64)) -> epicycle_fractal::Result<Self> {
        let (len, scales) = (params.epoch_samples, params.box_scales());
        let sigmoid = |fixed| {
            Some(Sigmoid {
                slope: params.slope,
                fixed,
            })
        };
        let chosen = match params.standardise {
            Standardise::Epoch => sigmoid(None),
            Standardise::Global => sigmoid(Some(whole)),
            Standardise::None => None,
        };
        let wants = |any: &[Feature]| params.features.iter().any(|feature| any.contains(feature));
        let spectra = |any: &[Feature], sigmoid| {
            let settings = Settings {
                method: params.method.into(),
                sigmoid,
                orders: params.orders(),
                scales,
                r2_min: params.r2_min,
            };
            let estimator = || epicycle_fractal::Multifractal::new(len, &settings);
            wants(any).then(estimator).transpose()
        };
        let higuchi = |feature, sigmoid| {
            let estimator = || Higuchi::new(len, params.k_max.unwrap_or((len / 4).max(2)), sigmoid);
            wants(&[feature]).then(estimator).transpose()
        };
        let dfa = |feature, sigmoid| {
            let estimator = || Dfa::new(len, scales, sigmoid);
            wants(&[feature]).then(estimator).transpose()
        };
        let global = [Feature::GlobalWidth, Feature::GlobalHeight];
        Ok(Self {
            len,
            features: params.features.clone(),
            spectra: [
                spectra(&[Feature::Width, Feature::Height], chosen)?,
                spectra(&global, sigmoid(Some(whole)))?,
            ],
            higuchi: [
                higuchi(Feature::Higuchi, chosen)?,
                higuchi(Feature::RawHiguchi, None)?,
            ],
            dfa: [dfa(Feature::Dfa, chosen)?, dfa(Feature::RawDfa, None)?],
        })
    }

    /// Feature × epoch. `energies` is band × epoch.
    fn measure(&self, samples: &[f64], energies: Vec<Vec<f64>>) -> Vec<Vec<Estimate<f64>>> {
        let spectra = self.spectra.each_ref().map(|estimator| {
            estimator
                .as_ref()
                .map_or(Vec::new(), |e| e.spectra(samples))
        });
        let spectral = |which: usize, size: fn(&Spectrum) -> f64| {
            let each = spectra[which].iter();
            each.map(|s| s.as_ref().map(size).map_err(|&why| why))
                .collect()
        };
        let higuchi = |which: usize| {
            let estimator = self.higuchi[which].as_ref();
            estimator.map_or(Vec::new(), |e| e.dimensions(samples))
        };
        let dfa = |which: usize| {
            let estimator = self.dfa[which].as_ref();
            estimator.map_or(Vec::new(), |e| e.exponents(samples))
        };
        let plain: std::cell::LazyCell<Vec<_>, _> =
            std::cell::LazyCell::new(|| samples.chunks(self.len).map(Conventional::of).collect());
        let pick = |one: fn(Conventional) -> f64| plain.iter().map(|all| all.map(one)).collect();
        let mut energies = energies.into_iter();
        let mut relative = || {
            let share = |(all, energy): (&Estimate<Conventional>, f64)| match energy.is_finite() {
                true => all.map(|all| energy / all.energy),
                false => all.and(Err(Missing::NotFinite)),
            };
            let energies = energies.next().unwrap_or_default();
            plain.iter().zip(energies).map(share).collect()
        };
        let of = |feature: &Feature| match feature {
            Feature::Width => spectral(0, Spectrum::width),
            Feature::Height => spectral(0, Spectrum::height),
            Feature::GlobalWidth => spectral(1, Spectrum::width),
            Feature::GlobalHeight => spectral(1, Spectrum::height),
            Feature::Higuchi => higuchi(0),
            Feature::RawHiguchi => higuchi(1),
            Feature::Dfa => dfa(0),
            Feature::RawDfa => dfa(1),
            Feature::Mean => pick(|all| all.mean),
            Feature::Sd => pick(|all| all.sd),
            Feature::LineLength => pick(|all| all.line_length),
            Feature::Delta | Feature::Theta | Feature::Alpha | Feature::Beta | Feature::Gamma => {
                relative()
            }
        };
        self.features.iter().map(of).collect()
    }
}

/// Each channel's moments within `samples`, without the flat epochs. Epochs are counted from
/// the start of `samples`.
pub(crate) fn moments(
    recording: &dyn Recording,
    samples: Range<u64>,
    epoch_samples: usize,
) -> Result<Vec<Moments>> {
    let channels = recording.layout().channels.len();
    let (mut reader, mut row) = (recording.reader(), Vec::new());
    let len = BLOCK.next_multiple_of(epoch_samples);
    let mut block = Array2::zeros((channels, len));
    let mut each = vec![Moments::default(); channels];
    for start in samples.clone().step_by(len) {
        if samples.end - start < len as u64 {
            block = Array2::zeros((channels, (samples.end - start) as usize));
        }
        reader.read(start, block.view_mut())?;
        for (channel, so_far) in each.iter_mut().enumerate() {
            load(&block, channel, &mut row);
            drop_flat_epochs(&mut row, epoch_samples);
            *so_far = so_far.join(Moments::of(&row));
        }
    }
    Ok(each)
}

/// Makes missing the samples of each whole epoch that is flat.
pub(crate) fn drop_flat_epochs(samples: &mut [f64], epoch_samples: usize) {
    for epoch in samples.chunks_exact_mut(epoch_samples) {
        if epoch.iter().all(|&x| x == epoch[0]) {
            epoch.fill(f64::NAN);
        }
    }
}

/// `recording` without its stuck stretches, which would distort its mean and SD.
pub(crate) fn unstuck(recording: &Arc<dyn Recording>) -> Arc<dyn Recording> {
    without_stuck(recording.clone(), stuck_samples(recording.layout()), false)
}

fn load(block: &Array2<f32>, channel: usize, row: &mut Vec<f64>) {
    let samples = block.slice(s![channel, ..]);
    widen(
        samples.as_slice().expect("a block's rows are contiguous"),
        row,
    );
}
