//! What the numerics crates share: their one error, and run-time SIMD.

mod error;
mod simd;

pub use error::{Error, Result, finite, non_negative};
pub use simd::{instruction_sets, vectorised};
