//! The panel that compares fitted and predicted responses with the actual ones.

use epicycle_data::Table;
use epicycle_op::{Columns, Result};
use epicycle_ops_common::phases::{RESPONSE, RESPONSE_NAME, response_name};
use epicycle_ops_drawing::axes::{extent, padded};
use epicycle_ops_drawing::colors::{CHECK, RESULT};
use epicycle_plot::{Axis, Color, Line, Panel, Points};

/// Declares the columns that [`fitted_panel`] takes from the inputs `fitted` and `nested`.
pub(crate) fn needs_fitted(columns: &mut Columns) {
    columns
        .needs("fitted")
        .columns([RESPONSE_NAME])
        .numbers([RESPONSE, "fitted"]);
    columns.needs("nested").numbers(["prediction"]);
}

/// Draws the columns `fitted` and `prediction` against the response. A prediction beyond the
/// axes is drawn at their edge.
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
