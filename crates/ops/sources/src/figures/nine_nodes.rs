//! `plot-nine-nodes`.

use epicycle_data::Table;
use epicycle_op::kinds::SETTINGS;
use epicycle_op::settings::recover;
use epicycle_op::{Context, Op, Params, Port, Result, params};
use epicycle_ops_drawing::page::{OUTPUTS, begin_simulated, finish};
use epicycle_plot::{Axis, Graph, Panel, format_number};

use crate::nodes::node_names;
use crate::settings::nine_nodes::NineNodes;

const SOURCE: usize = epicycle_connectivity::NineNodes::SOURCE;

params! {
    pub(crate) struct PlotNineNodes {}
}

impl Params for PlotNineNodes {}

impl Op for PlotNineNodes {
    const NAME: &str = "plot-nine-nodes";
    const ABOUT: &str = "Draws the links of the nine-node simulation.";
    const INPUTS: &[Port] = &[Port::new("simulation", SETTINGS, "From `nine-nodes`.")];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (model, names) = (
            recover::<NineNodes>(context, "simulation")?.model(),
            node_names(),
        );
        let driven = || (0..names.len()).filter(|&node| node != SOURCE);
        let delay_ms = |node: usize| 1000.0 * model.delay(node) as f64 / model.rate_hz;
        let (x, y): (Vec<f64>, Vec<f64>) = (0..9)
            .map(|node| (f64::from(node % 3), f64::from(2 - node / 3)))
            .unzip();
        let graph = driven().fold(Graph::new(x, y).names(&names).size(18.0), |graph, node| {
            graph.edge(SOURCE, node, 0.5)
        });
        let axis = || Axis::hidden().limits(-0.3, 2.3);
        let figure = begin_simulated(context, "The nine nodes")
            .row([Panel::new("").x(axis()).y(axis()).square().mark(graph)])
            .height(55.0)
            .note(format!(
                "Node 5 has a rhythm near {} Hz. Nodes 2, 4, 6 and 8 follow it by {} ms, and the corners by {} ms.",
                format_number(model.rhythm_hz), format_number(delay_ms(1)), format_number(delay_ms(0))
            ));
        let links = Table::new()
            .with_text("from", driven().map(|_| &names[SOURCE]))
            .with_text("to", driven().map(|node| &names[node]))
            .with_numbers("delay_ms", driven().map(delay_ms));
        finish(context, figure, vec![("links", links)])
    }
}
