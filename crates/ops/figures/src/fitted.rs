//! The panel that compares fitted phases with observed phases.

use epicycle_data::Table;
use epicycle_op::Result;
use epicycle_ops_common::phases::{RESPONSE, response_name};
use epicycle_ops_drawing::axes::{extent, padded};
use epicycle_ops_drawing::colors::{CHECK, RESULT};
use epicycle_plot::{Axis, Color, Line, Panel, Points};

/// `fitted` and `prediction` against the response. A wild prediction is drawn at the edge.
pub(crate) fn fitted_panel(title: &str, table: &Table) -> Result<Panel> {
    let actual = table.numbers(RESPONSE)?;
    let (low, high) = padded(extent(actual), 0.25);
    let (from, to) = padded((low, high), 0.03);
    let axis = |label: String| Axis::linear(label).limits(from, to);
    let predicted = table
        .numbers("prediction")?
        .iter()
        .map(|value| value.max(low).min(high));
    Ok(Panel::new(title)
        .x(axis(format!("Actual {}", response_name(table)?)))
        .y(axis("From the model".into()))
        .square()
        .mark(Line::new([low, high], [low, high]).color(Color::LIGHT_GREY))
        .mark(
            Points::new(actual, table.numbers("fitted")?)
                .color(RESULT)
                .label("Fitted"),
        )
        .mark(
            Points::new(actual, predicted)
                .color(CHECK)
                .hollow()
                .label("Held out"),
        ))
}
