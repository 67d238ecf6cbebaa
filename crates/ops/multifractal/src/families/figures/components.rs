//! `plot-principal-traces`: the seizures' paths through the principal components.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::distinct;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Color, Line, Panel, Rules};

use crate::families::figures::tree::feature_title;
use crate::families::trace::Trace;

params! {
    pub(crate) struct PlotPrincipalTraces {}
}

impl Params for PlotPrincipalTraces {}

impl Op for PlotPrincipalTraces {
    const NAME: &str = "plot-principal-traces";
    const ABOUT: &str =
        "Draws every seizure's first principal component, for each subject and feature.";
    const INPUTS: &[Port] = &[Port::new("traces", TABLE, "From `trace-distances`.")];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("traces").columns(["feature"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("traces")?;
        let mut figure = begin(context, "Each seizure's first principal component");
        for feature in distinct(&table, "feature")? {
            let traces = Trace::all(&table, &feature)?;
            let panel = |own: &[Trace]| {
                let line = |(index, trace): (usize, &Trace)| {
                    Line::new(&trace.times_s, &trace.scores)
                        .width(0.5)
                        .color(Color::ordered(index, own.len()))
                };
                Panel::new(&own[0].subject)
                    .x(Axis::linear("Time from onset (s)"))
                    .y(Axis::linear(format!("PC1 of {}", feature_title(&feature))))
                    .mark(Rules::vertical([0.0]).dashed())
                    .marks(own.iter().enumerate().map(line))
            };
            figure = figure
                .grid(traces.chunk_by(|a, b| a.subject == b.subject).map(panel))
                .height(26.0);
        }
        let figure = figure.note("A subject's seizures run from dark to light in their order.");
        finish(context, figure, vec![("traces", table)])
    }
}
