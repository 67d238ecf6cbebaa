//! What the ops on the functional networks of seizures share.

use std::ops::Range;

use epicycle_data::{Array, Table};
use epicycle_op::{Fault, Result};

/// The citation of the paper that these ops follow.
pub const SCHROEDER: &str = "Schroeder et al. (2020), PNAS 117:11048.";

/// The range of rows of `networks` that belongs to each seizure. `windows` is the output of
/// that name of `coherence`.
pub fn rows_by_seizure(windows: &Table, networks: &Array<f32>) -> Result<Vec<Range<usize>>> {
    let mut end = 0usize;
    let rows = windows.numbers("windows")?.iter().map(|&count| {
        let start = end;
        end = end.saturating_add(count as usize);
        start..end
    });
    let rows = rows.collect();
    if end != networks.two()?.nrows() {
        return Err(Fault::new(
            "`windows` does not describe these networks",
            "take both from the same `coherence` stage",
        ));
    }
    Ok(rows)
}
