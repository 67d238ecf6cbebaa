//! The panel that shows singularity spectra.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Port, Result};
use epicycle_plot::{Axis, Line, Panel};

pub(crate) const SPECTRUM: Port = Port::new("spectrum", TABLE, "From `multifractal-spectrum`.");

pub(crate) fn spectrum_panel(title: &str) -> Panel {
    Panel::new(title)
        .x(Axis::linear("Singularity exponent α"))
        .y(Axis::linear("Dimension f(α)"))
}

pub(crate) fn curve(spectrum: &Table) -> Result<Line> {
    Ok(Line::new(
        spectrum.numbers("alpha")?,
        spectrum.numbers("f")?,
    ))
}
