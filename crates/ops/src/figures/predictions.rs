//! `plot-predictions`.

use epicycle_data::Table;
use epicycle_op::{Context, Op, Params, Port, Result, params};
use epicycle_plot::{Axis, Color, Line, Panel, Points};

use crate::columns::first;
use crate::figures::axes::{extent, padded};
use crate::figures::colors::{CHECK, RESULT};
use crate::figures::page::{OUTPUTS, begin, finish};
use crate::figures::text::two_decimals;
use crate::ops::collect::by_subject;
use crate::phases::{RESPONSE, response_name};
use epicycle_op::Values;
use epicycle_op::kinds::TABLE;

params! {
    pub(crate) struct PlotPredictions {}
}

impl Params for PlotPredictions {}

impl Op for PlotPredictions {
    const NAME: &str = "plot-predictions";
    const ABOUT: &str =
        "Draws every subject's fitted values and nested predictions against the actual response.";
    const INPUTS: &[Port] = &[
        Port::new("fitted", TABLE, "From `circular-regression`.").gathered(),
        Port::new("nested", TABLE, "From `circular-test`.").gathered(),
        Port::new("summary", TABLE, "From `circular-test`.").gathered(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (nested, summaries) = (
            context.gather::<Table>("nested")?,
            context.gather::<Table>("summary")?,
        );
        let (mut panels, mut tables) = (Vec::new(), Vec::new());
        for (((subject, fitted), (_, nested)), (_, summary)) in context
            .gather::<Table>("fitted")?
            .into_iter()
            .zip(nested)
            .zip(&summaries)
        {
            let table = fitted.with_numbers("prediction", nested.numbers("prediction")?.to_vec());
            let scores = format!(
                "R² = {}; nested {}",
                two_decimals(first(summary, "adjusted_r2")?),
                two_decimals(first(summary, "nested_r2")?)
            );
            panels.push(fitted_panel(&subject, &table)?.annotation(scores));
            tables.push((subject, table));
        }
        let figure = begin(context, "Fitted and predicted against actual")
            .grid(panels)
            .columns(3)
            .height(42.0);
        finish(
            context,
            figure,
            vec![
                ("values", by_subject(&tables)),
                ("tests", by_subject(&summaries)),
            ],
        )
    }
}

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
