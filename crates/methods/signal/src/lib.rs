//! Filters, resampling, cleaning and band power.
//!
//! A block is `f32` channels × samples with contiguous rows. A sample that is
//! not finite is missing. [`Cleaner`], [`BlockFilter`] and [`BandPower`] keep
//! their scratch memory between blocks and start no threads: make one for each
//! thread. A block's result never depends on the blocks before it.

mod band_power;
mod bands;
mod block_filter;
mod clean;
mod filter;
mod lanes;
mod reference;
mod resample;
mod scan;
mod transpose;
mod welch;

pub use epicycle_numeric::{Error, Result};

pub use band_power::{BandPower, BandPowerSettings, Gaps};
pub use bands::Band;
pub use block_filter::BlockFilter;
pub use clean::{BandPass, CleanSettings, Cleaner, Findings, Notch, OutlierRule, Reference};
pub use filter::{Direction, Filter, Section};
pub use reference::bipolar;
pub use resample::Resampler;
pub use welch::{Detrend, Taper};
