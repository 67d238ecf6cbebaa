//! What the numerics crates share: their one error, Fourier plans, run-time SIMD, and summaries.

mod error;
mod fft;
mod simd;
mod summary;

pub use error::{Error, Result, finite, non_negative};
pub use fft::Precision;
pub use simd::{instruction_sets, vectorised, within};
pub use summary::{mean, quantile};
