//! `plot-distances`: the distances between seizures.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{MATRICES, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Color, ColorBar, Heatmap, Panel, Rules};

use crate::families::figures::tree::feature_title;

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

    fn columns(&self, columns: &mut Columns) {
        columns.needs("seizures").columns(["subject"]);
    }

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
                Panel::new(format!("PC1 of {}", feature_title(&feature)))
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
