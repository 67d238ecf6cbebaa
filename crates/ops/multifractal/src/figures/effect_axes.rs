//! What the figures of effect sizes share.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Fault, Port, Result};

use crate::figures::courses::beyond_text;

pub(crate) const EFFECTS: Port = Port::new("effects", TABLE, "From `effect-sizes`.");

pub(crate) const D: &str = "Cohen's D";

pub(crate) fn dots_note(beyond: usize) -> String {
    let beyond = beyond_text(beyond);
    format!(
        "Each dot is one channel in one seizure, at one sampling rate and size of epoch.{beyond}"
    )
}

/// The rows that have a D, and epochs up to `longest_s`.
pub(crate) fn known(effects: &Table, longest_s: f64) -> Result<Table> {
    let (durations, d) = (effects.numbers("epoch_s")?, effects.numbers("d")?);
    let shown = |&row: &usize| d[row].is_finite() && durations[row] <= longest_s;
    match &(0..d.len()).filter(shown).collect::<Vec<_>>()[..] {
        [] => Err(Fault::Skipped(
            "no epoch is short enough to have an effect size here".into(),
        )),
        rows => Ok(effects.select(rows)),
    }
}
