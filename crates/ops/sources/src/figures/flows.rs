//! `plot-flows`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::rows_where;
use epicycle_ops_drawing::page::{OUTPUTS, begin, begin_simulated, finish};
use epicycle_plot::{Axis, Panel};

use crate::figures::frame::Classes;
use crate::figures::link_matrix::flow_matrix;
use crate::links::{Matrices, needs_links};

/// More contacts than this need the page's whole width.
const FEW: usize = 12;

params! {
    pub(crate) struct PlotFlows {
        /// Whether to label the figure as simulated, whatever the study's subjects are.
        simulated: bool = false,
    }
}

impl Params for PlotFlows {}

impl Op for PlotFlows {
    const NAME: &str = "plot-flows";
    const ABOUT: &str =
        "Draws the swADTF between contacts, and the outflow and inflow of each contact and region.";
    const INPUTS: &[Port] = &[
        Port::new("matrix", TABLE, "From `flows`."),
        Port::new("contacts", TABLE, "From `generators`."),
        Port::new("regions", TABLE, "From `generators`.").optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_links(columns, "matrix");
        columns
            .needs("contacts")
            .columns(["channel", "role"])
            .numbers(["outflow", "inflow"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (matrix, contacts): (Table, Table) = (context.get("matrix")?, context.get("contacts")?);
        let regions = context
            .maybe::<Table>("regions")?
            .filter(|regions| regions.rows() > 0);
        let start = if self.simulated {
            begin_simulated
        } else {
            begin
        };
        let mut figure = start(context, "Generator and sinks");
        let links = flow_matrix("Mean swADTF", &Matrices::read(&matrix)?);
        let [outflow, inflow] = bars(&contacts, "channel", "Contact")?;
        figure = if contacts.rows() <= FEW && regions.is_none() {
            figure.row([links, outflow, inflow])
        } else {
            let side = (contacts.rows() as f64 * 3.8).clamp(50.0, 120.0);
            figure
                .row([links])
                .height(side)
                .row([outflow])
                .height(24.0)
                .row([inflow])
                .height(24.0)
        };
        let mut numbers = vec![("links", matrix), ("contacts", contacts)];
        if let Some(regions) = regions {
            figure = figure.row(bars(&regions, "region", "Region")?).height(24.0);
            numbers.push(("regions", regions));
        }
        let note = "Flows are scaled to a maximum of 1. A contact's flow to itself is left grey, and a link that failed its test counts as 0.";
        finish(context, figure.note(note), numbers)
    }
}

fn bars(table: &Table, column: &str, label: &str) -> Result<[Panel; 2]> {
    let (classes, names) = (Classes::of(table)?, table.text(column)?);
    let panel = |title: &str, side: &str| -> Result<Panel> {
        let x = Axis::categories(label, &names);
        Ok(classes.bars(title, x, &format!("Relative {side}"), table.numbers(side)?))
    };
    let generator = [
        rows_where(table, "role", "generator")?,
        rows_where(table, "role", "generator and sink")?,
    ];
    let generator = generator
        .iter()
        .find(|rows| rows.rows() > 0)
        .map(|rows| rows.text(column))
        .transpose()?;
    let found = generator.map_or("No generator".into(), |names| {
        format!("Generator: {}", names[0])
    });
    Ok([
        panel("Outflow", "outflow")?.annotation(found),
        panel("Inflow", "inflow")?,
    ])
}
