//! `plot-predictions`: fitted and predicted responses against the actual ones.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::first;
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::two_decimals;

use crate::fitted::{fitted_panel, needs_fitted};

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

    fn columns(&self, columns: &mut Columns) {
        needs_fitted(columns);
        columns
            .needs("summary")
            .numbers(["adjusted_r2", "nested_r2"]);
    }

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
