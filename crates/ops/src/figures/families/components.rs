//! `plot-scree` and `plot-principal-traces`.

use epicycle_data::Table;
use epicycle_op::{Context, Op, Params, Port, Result, params};
use epicycle_plot::{Axis, Color, Line, Panel, Points, Rules};

use crate::columns::{distinct, rows_where};
use crate::figures::families::tree::spoken;
use crate::figures::page::{OUTPUTS, begin, finish};
use crate::figures::text::heading;
use crate::ops::collect::by_subject;
use crate::ops::families::distances::Trace;
use epicycle_op::Values;
use epicycle_op::kinds::TABLE;

params! {
    pub(crate) struct PlotScree {}
}

impl Params for PlotScree {}

impl Op for PlotScree {
    const NAME: &str = "plot-scree";
    const ABOUT: &str = "Draws each subject's share of variance in each principal component.";
    const INPUTS: &[Port] = &[Port::new("variance", TABLE, "From `principal-traces`.").gathered()];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (gathered, mut panels) = (context.gather::<Table>("variance")?, Vec::new());
        for (subject, table) in &gathered {
            let mut panel = Panel::new(subject)
                .x(Axis::linear("Component").integer())
                .y(Axis::linear("Variance (%)").limits(0.0, 100.0));
            for feature in distinct(table, "feature")? {
                let rows = rows_where(table, "feature", &feature)?;
                let x = rows.numbers("component")?;
                let y: Vec<f64> = rows
                    .numbers("share")?
                    .iter()
                    .map(|share| 100.0 * share)
                    .collect();
                panel = panel
                    .mark(Line::new(x, &y).label(heading(&spoken(&feature))))
                    .mark(
                        Points::new(x, &y)
                            .size(2.5)
                            .label(heading(&spoken(&feature))),
                    );
            }
            panels.push(panel);
        }
        let figure = begin(context, "Variance of the principal components").grid(panels);
        finish(context, figure, vec![("variance", by_subject(&gathered))])
    }
}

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
                    .y(Axis::linear(format!("PC1 of {}", spoken(&feature))))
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
