//! `plot-noise-sweep`.

use epicycle_connectivity::NineNodes;
use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{first, rows_where};
use epicycle_ops_drawing::colors::{ORDINARY, RESULT, SEIZURE};
use epicycle_ops_drawing::page::{OUTPUTS, begin_simulated, finish};
use epicycle_plot::{Axis, Color, Line, Panel, Points};

use crate::nodes::node_names;

params! {
    pub(crate) struct PlotNoiseSweep {}
}

impl Params for PlotNoiseSweep {}

impl Op for PlotNoiseSweep {
    const NAME: &str = "plot-noise-sweep";
    const ABOUT: &str =
        "Draws each node's outflow against the level of noise, and how often the source is found.";
    const INPUTS: &[Port] = &[
        Port::new("success", TABLE, "From `noise-sweep`."),
        Port::new("flows", TABLE, "From the same stage."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("success")
            .numbers(["snr_db", "draws", "success_rate"]);
        columns
            .needs("flows")
            .columns(["node"])
            .numbers(["snr_db", "outflow"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (success, flows): (Table, Table) = (context.get("success")?, context.get("flows")?);
        let ratio = || Axis::linear("Signal-to-noise ratio (dB)");
        let mut outflow = Panel::new("Outflow by node")
            .x(ratio())
            .y(Axis::linear("Mean outflow").min(0.0));
        for (index, node) in node_names().iter().enumerate() {
            let (label, color) = match index {
                NineNodes::SOURCE => ("Node 5", SEIZURE),
                _ if index % 2 == 1 => ("Nodes 2, 4, 6, 8", ORDINARY),
                _ => ("Corners", Color::GREY),
            };
            let line = curve(&rows_where(&flows, "node", node)?, "outflow")?;
            outflow = outflow.mark(line.color(color).label(label));
        }
        let found = Panel::new("Node 5 has the highest outflow")
            .x(ratio())
            .y(Axis::linear("Share of simulations").limits(0.0, 1.05))
            .mark(curve(&success, "success_rate")?.color(RESULT))
            .mark(
                Points::new(success.numbers("snr_db")?, success.numbers("success_rate")?)
                    .color(RESULT)
                    .size(3.0),
            );
        let figure = begin_simulated(context, "Finding the source in noise")
            .row([outflow, found])
            .height(48.0)
            .note(format!(
                "{} simulations at each ratio. A guess would find the source in one of nine.",
                first(&success, "draws")?
            ));
        finish(
            context,
            figure,
            vec![("success", success), ("flows", flows)],
        )
    }
}

/// A line of `column` against the signal-to-noise ratio. The rows may be in any order.
fn curve(table: &Table, column: &str) -> Result<Line> {
    let mut points: Vec<(&f64, &f64)> = table
        .numbers("snr_db")?
        .iter()
        .zip(table.numbers(column)?)
        .collect();
    points.sort_by(|a, b| a.0.total_cmp(b.0));
    Ok(Line::new(
        points.iter().map(|point| point.0),
        points.iter().map(|point| point.1),
    ))
}
