//! `plot-silhouettes`: the mean silhouette for each number of families.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::heading;
use epicycle_plot::{Axis, Line, Panel, Points};

use crate::families::figures::tree::feature_title;

params! {
    pub(crate) struct PlotSilhouettes {}
}

impl Params for PlotSilhouettes {}

impl Op for PlotSilhouettes {
    const NAME: &str = "plot-silhouettes";
    const ABOUT: &str = "Draws each feature's mean silhouette against the number of families.";
    const INPUTS: &[Port] = &[
        Port::new("silhouettes", TABLE, "From `cluster-seizures`."),
        Port::new(
            "control",
            TABLE,
            "The same for distances that are divided by length.",
        )
        .optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        for port in ["silhouettes", "control"] {
            columns
                .needs(port)
                .columns(["feature"])
                .numbers(["silhouette"]);
        }
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (mut panels, mut numbers) = (Vec::new(), Vec::new());
        for (port, title) in [
            ("silhouettes", "Distances as clustered"),
            ("control", "Control: divided by length"),
        ] {
            let Some(table) = context.maybe::<Table>(port)? else {
                continue;
            };
            let lowest = table
                .numbers("silhouette")?
                .iter()
                .copied()
                .fold(0.0, f64::min);
            let mut panel = Panel::new(title)
                .x(Axis::linear("Number of families").integer())
                .y(Axis::linear("Mean silhouette").limits(lowest, 1.0));
            for feature in distinct(&table, "feature")? {
                let rows = rows_where(&table, "feature", &feature)?;
                let (x, y) = (rows.numbers("families")?, rows.numbers("silhouette")?);
                panel = panel
                    .mark(Line::new(x, y).label(heading(&feature_title(&feature))))
                    .mark(
                        Points::new(x, y)
                            .size(3.0)
                            .label(heading(&feature_title(&feature))),
                    );
            }
            panels.push(panel);
            numbers.push((port, table));
        }
        finish(
            context,
            begin(context, "How distinct the families are").grid(panels),
            numbers,
        )
    }
}
