//! Sleep stages as depths.

use epicycle_data::Table;
use epicycle_op::{Fault, Result, listed};

/// The stages that are analysed, from waking to deep sleep, with their codes.
pub(crate) const DEPTHS: [(&str, f64); 7] = [
    ("wake", 1.0),
    ("REM", 2.0),
    ("S1", 3.0),
    ("S2", 4.0),
    ("S3", 5.0),
    ("N3", 5.0),
    ("S4", 6.0),
];

/// The code of a stage that is analysed.
pub(crate) fn depth(stage: &str) -> Option<f64> {
    DEPTHS
        .iter()
        .find(|known| known.0 == stage)
        .map(|known| known.1)
}

/// The code of each epoch's stage; NaN where it has none.
pub(crate) fn depths(epochs: &Table) -> Result<Vec<f64>> {
    let code = |(row, stage): (usize, &String)| match depth(stage) {
        Some(code) => Ok(code),
        None if stage.is_empty() => Ok(f64::NAN),
        None => Err(Fault::new(
            format!("column `stage` has `{stage}` in row {}", row + 1),
            format!(
                "write one of {}, or leave it empty",
                listed(DEPTHS.map(|known| known.0))
            ),
        )),
    };
    epochs.text("stage")?.iter().enumerate().map(code).collect()
}
