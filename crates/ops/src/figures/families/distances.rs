//! `plot-distances` and `plot-silhouettes`: the features side by side.

use epicycle_data::{Array, Table};
use epicycle_op::{Context, Op, Params, Port, Result, params};
use epicycle_plot::{Axis, Color, ColorBar, Heatmap, Line, Panel, Points, Rules};

use crate::columns::{distinct, rows_where};
use crate::figures::families::tree::spoken;
use crate::figures::page::{OUTPUTS, begin, finish};
use crate::figures::text::heading;
use epicycle_op::Values;
use epicycle_op::kinds::{MATRICES, TABLE};

params! {
    pub(crate) struct PlotDistances {}
}

impl Params for PlotDistances {}

impl Op for PlotDistances {
    const NAME: &str = "plot-distances";
    const ABOUT: &str =
        "Draws each feature's distances between all seizures, with lines between subjects.";
    const INPUTS: &[Port] = &[
        Port::new("distances", MATRICES, "From `trace-distances`."),
        Port::new("seizures", TABLE, "From `trace-distances`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (matrices, seizures): (Array, Table) =
            (context.get("distances")?, context.get("seizures")?);
        let owners = seizures.text("subject")?;
        let (mut borders, mut order, mut end) = (Vec::new(), Vec::new(), 0);
        for own in owners.chunk_by(PartialEq::eq) {
            borders.extend((end > 0).then_some(end as f64 + 0.5));
            order.push(format!("{} ({}–{})", own[0], end + 1, end + own.len()));
            end += own.len();
        }
        let (values, last) = (matrices.three()?, end as f64 + 0.5);
        let panels = matrices.axes()[0]
            .text()
            .into_iter()
            .zip(values.outer_iter())
            .map(|(feature, matrix)| {
                Panel::new(format!("PC1 of {}", spoken(&feature)))
                    .x(Axis::linear("Seizure").integer())
                    .y(Axis::linear("Seizure").integer().reversed())
                    .colors(ColorBar::sequential("Distance"))
                    .square()
                    .mark(Heatmap::new(matrix).x(0.5, last).y(0.5, last))
                    .marks(
                        [Rules::vertical(&borders), Rules::horizontal(&borders)]
                            .map(|rules| rules.color(Color::WHITE).width(0.5)),
                    )
            });
        let figure = begin(context, "Distances between seizures")
            .row(panels)
            .columns(2)
            .note(format!("Seizures by subject: {}.", order.join(", ")));
        finish(
            context,
            figure,
            vec![("distances", matrices.to_table()), ("seizures", seizures)],
        )
    }
}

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
                    .mark(Line::new(x, y).label(heading(&spoken(&feature))))
                    .mark(
                        Points::new(x, y)
                            .size(3.0)
                            .label(heading(&spoken(&feature))),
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
