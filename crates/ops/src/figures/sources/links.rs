//! `plot-links`.

use epicycle_data::Table;
use epicycle_op::{Context, Op, Params, Port, Result, params};
use epicycle_plot::{Axis, Color, ColorBar, Heatmap, Panel, Points, Text};

use crate::columns::rows_where;
use crate::figures::axes::extent;
use crate::figures::colors::{ORDINARY, SEIZURE};
use crate::figures::page::{OUTPUTS, begin, finish};
use crate::ops::sources::links::Matrices;
use crate::ops::sources::select_electrodes::ROLES;
use epicycle_op::Values;
use epicycle_op::kinds::TABLE;

/// The legend's word and the colour for each of [`ROLES`].
pub(crate) const STYLES: [(&str, Color); 3] = [
    ("Source", SEIZURE),
    ("Sink", ORDINARY),
    ("Other", Color::GREY),
];

pub(crate) const LINKS: &[Port] = &[
    Port::new(
        "matrix",
        TABLE,
        "`from`, `to` and `value`, as from `flows` or `dtf`.",
    ),
    Port::new("electrodes", TABLE, "From `select-electrodes`.").optional(),
];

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

/// The mean matrix, without its diagonal.
pub(crate) fn flow_matrix(measure: &str, links: &Matrices) -> Panel {
    let mut mean = links.mean();
    mean.diag_mut().fill(f64::NAN);
    let most = extent(&mean).1;
    Panel::new("Links")
        .x(Axis::categories("From", &links.channels))
        .y(Axis::categories("To", &links.channels).reversed())
        .colors(ColorBar::sequential(measure).limits(0.0, if most > 0.0 { most } else { 1.0 }))
        .mark(Heatmap::new(mean.view()))
        .square()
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
