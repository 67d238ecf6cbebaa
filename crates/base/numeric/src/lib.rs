//! What the numerics crates share: their one error, Fourier plans, and run-time SIMD.

mod error;
mod fft;
mod simd;

pub use error::{Error, Result, finite, non_negative};
pub use fft::Precision;
pub use simd::{instruction_sets, vectorised, within};
