//! Filters, cleaning and band power.
//!
//! A block is `f32` channels × samples with contiguous rows. A sample that is
//! not finite is missing. [`Cleaner`], [`ZeroPhase`] and [`BandPower`] keep
//! their scratch memory between blocks and start no threads: make one for each
//! thread. A block's result never depends on the blocks before it.

mod band_power;
mod bands;
mod clean;
mod filter;
mod lanes;
mod reference;
mod scan;
mod transpose;
mod welch;
mod zero_phase;

pub use band_power::{BandPower, BandPowerSettings, Gaps};
pub use bands::Band;
pub use clean::{BandPass, CleanSettings, Cleaner, Findings, Notch, OutlierRule, Reference};
pub use epicycle_numeric::{Error, Result};
pub use filter::{Filter, Section};
pub use welch::{Detrend, Taper};
pub use zero_phase::ZeroPhase;
