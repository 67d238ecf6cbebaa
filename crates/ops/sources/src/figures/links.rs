//! `plot-links`.

use epicycle_data::Table;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::rows_where;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Panel, Points, Text};

use crate::figures::link_matrix::{LINKS, STYLES, flow_matrix};
use crate::links::{Matrices, needs_links};
use crate::roles::ROLES;

params! {
    pub(crate) struct PlotLinks {}
}

impl Params for PlotLinks {}

impl Op for PlotLinks {
    const NAME: &str = "plot-links";
    const ABOUT: &str =
        "Draws a matrix of directed flow, and the clusters of electrodes that it gives.";
    const INPUTS: &[Port] = LINKS;
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_links(columns, "matrix");
        columns
            .needs("electrodes")
            .columns(["name", "role"])
            .numbers(["outflow", "inflow"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let matrix: Table = context.get("matrix")?;
        let mut panels = vec![flow_matrix("Mean DTF", &Matrices::read(&matrix)?)];
        let mut numbers = vec![("links", matrix)];
        if let Some(electrodes) = context.maybe::<Table>("electrodes")? {
            panels.push(clusters(&electrodes)?);
            numbers.push(("electrodes", electrodes));
        }
        let figure = begin(context, "Directed flow between channels")
            .row(panels)
            .note("A channel's flow to itself is left grey. A link that failed its test in a seizure counts as 0 there.");
        finish(context, figure, numbers)
    }
}

fn clusters(electrodes: &Table) -> Result<Panel> {
    let mut panel = Panel::new("Clusters")
        .x(Axis::linear("Outflow"))
        .y(Axis::linear("Inflow"))
        .square();
    let mut names = Vec::new();
    for (role, (label, color)) in ROLES.into_iter().zip(STYLES) {
        let members = rows_where(electrodes, "role", role)?;
        let (x, y) = (members.numbers("outflow")?, members.numbers("inflow")?);
        panel = panel.mark(Points::new(x, y).size(5.0).color(color).label(label));
        if role != ROLES[2] {
            names.extend(
                members
                    .text("name")?
                    .into_iter()
                    .enumerate()
                    .map(|(row, name)| Text::new(x[row], y[row], name)),
            );
        }
    }
    Ok(panel.marks(names))
}
