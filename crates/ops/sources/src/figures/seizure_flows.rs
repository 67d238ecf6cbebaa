//! `plot-seizure-flows`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::Axis;

use crate::figures::frame::Classes;

/// More contacts than this need the page's whole width.
const FEW: usize = 24;

params! {
    pub(crate) struct PlotSeizureFlows {}
}

impl Params for PlotSeizureFlows {}

impl Op for PlotSeizureFlows {
    const NAME: &str = "plot-seizure-flows";
    const ABOUT: &str = "Draws each contact's outflow and inflow, seizure by seizure.";
    const INPUTS: &[Port] = &[
        Port::new("flows", TABLE, "From `flows`."),
        Port::new("contacts", TABLE, "From `generators`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("flows").columns(["seizure"]);
        columns.needs("contacts").columns(["channel"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (flows, contacts): (Table, Table) = (context.get("flows")?, context.get("contacts")?);
        let (classes, names) = (Classes::of(&contacts)?, contacts.text("channel")?);
        let mut panels = Vec::new();
        for seizure in distinct(&flows, "seizure")? {
            let rows = rows_where(&flows, "seizure", &seizure)?;
            if rows.text("channel")? != names {
                return Err(Fault::new(
                    format!(
                        "seizure {seizure} does not have the channels of `contacts`, in their order"
                    ),
                    "connect `flows` to the table that `generators` read",
                ));
            }
            for side in ["outflow", "inflow"] {
                let (title, x) = (
                    format!("Seizure {seizure}: {side}"),
                    Axis::categories("Contact", &names),
                );
                panels.push(classes.bars(&title, x, "Relative flow", rows.numbers(side)?));
            }
        }
        let figure = begin(context, "Flows in each seizure")
            .grid(panels)
            .columns(if names.len() <= FEW { 2 } else { 1 })
            .height(22.0)
            .note("Each panel is scaled to a maximum of 1.");
        finish(context, figure, vec![("flows", flows)])
    }
}
