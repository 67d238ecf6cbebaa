//! The panel of spectral peaks that shows which cycles were chosen.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Port, Result};
use epicycle_ops_common::columns::rows_where;
use epicycle_ops_drawing::axes::one_day;
use epicycle_ops_drawing::colors::{CHANCE, RESULT};
use epicycle_plot::{Axis, Panel, Points};

pub(crate) const CYCLES: Port = Port::new("cycles", TABLE, "From `choose-cycles`.");

/// Declares the columns that [`panel`] reads of the input [`CYCLES`].
pub(crate) fn needs_cycles(columns: &mut Columns) {
    columns
        .needs("cycles")
        .columns(["kept"])
        .numbers(["mode", "period_s", "power"]);
}

pub(crate) fn panel(title: &str, cycles: &Table) -> Result<Panel> {
    let dots = |kept| {
        let peaks = peaks(&rows_where(cycles, "kept", kept)?)?;
        Ok::<_, epicycle_op::Fault>(
            Points::new(
                peaks.iter().map(|peak| peak[0]),
                peaks.iter().map(|peak| peak[1]),
            )
            .size(4.5),
        )
    };
    let panel = Panel::new(title)
        .x(Axis::period("Period"))
        .y(Axis::log("Peak power"))
        .mark(one_day());
    Ok(panel
        .mark(dots("yes")?.color(RESULT).label("Kept"))
        .mark(dots("no")?.color(CHANCE).hollow().label("Dropped")))
}

/// The period, power and mode of each peak. A peak that several variables share is listed once.
pub(crate) fn peaks(cycles: &Table) -> Result<Vec<[f64; 3]>> {
    let columns = [
        cycles.numbers("period_s")?,
        cycles.numbers("power")?,
        cycles.numbers("mode")?,
    ];
    let mut peaks: Vec<[f64; 3]> = (0..cycles.rows())
        .map(|row| columns.map(|column| column[row]))
        .filter(|peak| peak[0].is_finite())
        .collect();
    peaks.dedup();
    Ok(peaks)
}
