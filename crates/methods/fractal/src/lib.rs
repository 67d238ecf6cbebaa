//! Fractal and multifractal estimators, and signals whose exponents are known.
//!
//! An estimator is made for one length of epoch, and takes any number of whole
//! epochs, end to end. It gives each a value or the reason that it has none.
//! An epoch's result depends neither on its neighbours nor on the processor.

mod chhabra_jensen;
mod conventional;
mod epochs;
mod estimate;
mod fbm;
mod fluctuation;
mod lanes;
mod moments;
mod monofractal;
mod multifractal;
mod p_model;
#[cfg(test)]
mod plain;
mod scales;
mod spectrum;
mod surrogates;

pub use epicycle_numeric::{Error, Result};

pub use chhabra_jensen::log_partition;
pub use conventional::{Conventional, Moments};
pub use epochs::{Sigmoid, widen};
pub use estimate::{Estimate, Missing};
pub use fbm::{Fbm, Variance};
pub use monofractal::{Dfa, Higuchi};
pub use multifractal::{Method, Multifractal, Settings};
pub use p_model::PModel;
pub use scales::Scales;
pub use spectrum::{Orders, Point, Spectrum};
pub use surrogates::{shuffled, white_noise};
