//! Non-negative matrix factorisation, X ≈ WH, for two purposes.
//!
//! [`lrc`] finds a few components of band power, without random numbers.
//! [`denoise`] replaces a matrix by its largest reproducible factorisation.

pub mod denoise;
pub mod lrc;

mod correlation;
mod descent;
mod hals;
mod refine;
mod start;
mod svd;
mod tall;
