//! What the figures of extreme values share.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Port, Result};
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::colors::ORDINARY;
use epicycle_plot::{Axis, Color};

pub(crate) const PHASE_NAMES: [&str; 2] = ["Baseline", "After the insult"];

pub(crate) const COLORS: [Color; 2] = [ORDINARY, Color::ORANGE];

const PERCENT: &str = "Extreme epochs (%)";

pub(crate) const PARTICIPANTS: Port = Port::new("participants", TABLE, "From `participants`.");

/// An axis from just below zero to just above the highest percentage.
pub(crate) fn percent_axis(table: &Table) -> Result<Axis> {
    let highest = extent(table.numbers("percent")?).1.max(0.1);
    Ok(Axis::linear(PERCENT).limits(-0.05 * highest, 1.07 * highest))
}
