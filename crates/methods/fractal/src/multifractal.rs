//! The multifractal estimators behind one type.

use epicycle_numeric::Result;

use crate::chhabra_jensen::ChhabraJensen;
use crate::epochs::{Epochs, Sigmoid};
use crate::estimate::Estimate;
use crate::fluctuation::{DMA_REACH, Fluctuation};
use crate::scales::Scales;
use crate::spectrum::{Orders, Spectrum};

/// A way to estimate f(α).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Directly, from the shares of a measure in 2ᵏ boxes.
    ChhabraJensen,
    /// Detrended fluctuation analysis, with boxes of 2ᵏ samples.
    MfDfa,
    /// The same with boxes of k samples, as in França et al. (2018). A line fits
    /// two samples exactly, so only q > 0 is used, and that rests on rounding errors.
    MfDfaLegacy,
    /// A backward moving average, at 31 lengths of box that are evenly spaced in their logarithm.
    MfDma,
}

/// The defaults are those of França et al. (2018), Front. Physiol. 9:1767.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// By default Chhabra-Jensen.
    pub method: Method,
    /// By default, of each epoch's z-scores. `None` takes samples as they are.
    pub sigmoid: Option<Sigmoid>,
    /// By default −15 to 15.
    pub orders: Orders,
    /// By default 4 to 256.
    pub scales: Scales,
    /// Chhabra-Jensen keeps an order if both its fits have this R²; by default 0.9.
    pub r2_min: f64,
}

/// An estimator of spectra, for epochs of one length.
#[derive(Clone, Debug)]
pub struct Multifractal {
    pub(crate) epochs: Epochs,
    kernel: Either,
}

#[derive(Clone, Debug)]
enum Either {
    Direct(ChhabraJensen),
    Fluctuation(Fluctuation),
}

impl Method {
    /// The fewest positive orders that give it two values of α.
    pub fn fewest_orders(self) -> usize {
        match self {
            Self::ChhabraJensen | Self::MfDfa => 1,
            Self::MfDfaLegacy => 3,
            Self::MfDma => DMA_REACH + 1,
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::ChhabraJensen,
            sigmoid: Some(Sigmoid::default()),
            orders: Orders::default(),
            scales: Scales::default(),
            r2_min: 0.9,
        }
    }
}

impl Multifractal {
    /// For epochs of `len` samples. If the scales do not fit them, the error suggests a length.
    pub fn new(len: usize, settings: &Settings) -> Result<Self> {
        let Settings { scales, orders, .. } = *settings;
        orders.check(settings.method.fewest_orders())?;
        let kernel = match settings.method {
            Method::ChhabraJensen => {
                Either::Direct(ChhabraJensen::new(len, scales, orders, settings.r2_min)?)
            }
            Method::MfDfa => Either::Fluctuation(Fluctuation::dfa(len, scales, orders)?),
            Method::MfDfaLegacy => {
                Either::Fluctuation(Fluctuation::legacy_dfa(len, scales, orders)?)
            }
            Method::MfDma => Either::Fluctuation(Fluctuation::dma(len, scales, orders)?),
        };
        Ok(Self {
            epochs: Epochs::new(len, settings.sigmoid)?,
            kernel,
        })
    }

    /// The width of each whole epoch; NaN where it has none.
    pub fn widths(&self, samples: &[f64]) -> Vec<f64> {
        let parts = samples.chunks(64 * self.epochs.len);
        let spectra = parts.flat_map(|part| self.spectra(part));
        spectra.map(|s| s.map_or(f64::NAN, |s| s.width())).collect()
    }

    /// The spectrum of each whole epoch.
    pub fn spectra(&self, samples: &[f64]) -> Vec<Estimate<Spectrum>> {
        match &self.kernel {
            Either::Direct(kernel) => self.epochs.run(kernel, samples),
            Either::Fluctuation(kernel) => self.epochs.run(kernel, samples),
        }
    }
}
