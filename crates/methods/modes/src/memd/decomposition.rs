//! The result of a decomposition.

use epicycle_numeric::{Result, ensure};
use ndarray::Array3;

/// Modes that sum to the input.
#[derive(Clone, Debug, PartialEq)]
pub struct Decomposition {
    /// Modes × time × variables, from fast to slow, with the residue last.
    pub modes: Array3<f64>,
    /// How many sifts each mode took, the residue apart.
    pub sifts: Vec<usize>,
    /// The indices, from 0, of the modes that `max_sifts` cut short.
    pub unconverged_modes: Vec<usize>,
    /// Whether the residue still oscillated when `max_modes` was reached.
    pub mode_limit_reached: bool,
}

impl Decomposition {
    /// Whether no limit was reached.
    pub fn converged(&self) -> bool {
        self.unconverged_modes.is_empty() && !self.mode_limit_reached
    }
}

pub(crate) fn finite(decomposition: Decomposition) -> Result<Decomposition> {
    ensure!(
        decomposition.modes.iter().all(|x| x.is_finite()),
        "sifting overflowed: the series' values are too large"
    );
    Ok(decomposition)
}

/// Dividing by a power of two rounds nothing, and keeps squared norms in range.
pub(crate) fn unit(largest: f64) -> f64 {
    2f64.powi(largest.log2().clamp(-1000.0, 1000.0) as i32)
}
