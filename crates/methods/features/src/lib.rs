//! Features of short windows of signal, and phases from the past alone.
//!
//! [`Linear`] and [`Bispectrum`] take one channel's window at a time. They keep their
//! scratch memory and start no threads: make one for each thread. A window that has a
//! missing sample, or is flat, has no features.

mod bispectrum;
mod entropy;
mod linear;
mod phase;
mod segments;
mod shuffle;
mod sums;
mod triples;

pub use epicycle_numeric::{Error, Result};

pub use bispectrum::{Bispectrum, BispectrumSettings};
pub use linear::{Linear, LinearSettings};
pub use phase::{CausalCycle, Complex};
