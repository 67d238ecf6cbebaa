//! `plot-embedding`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Color, Panel, Points};

use crate::figures::words::stage_color;
use crate::grouping::grouped;

params! {
    pub(crate) struct PlotEmbedding {
        /// The figure's title.
        title: String = "Epochs by similarity".into(),
        /// The column that gives the colours.
        by: String = "stage".into(),
    }
}

impl Params for PlotEmbedding {}

impl Op for PlotEmbedding {
    const NAME: &str = "plot-embedding";
    const ABOUT: &str = "Draws a t-SNE map, with a colour for each class.";
    const INPUTS: &[Port] = &[Port::new("points", TABLE, "From `tsne`.")];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("points").columns([&self.by]).named_by("by");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let points: Table = context.get("points")?;
        let groups = grouped(&points, &self.by)?;
        let (mut x, mut y, mut class, mut classes) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, (name, rows)) in groups.iter().enumerate() {
            x.extend_from_slice(rows.numbers("x")?);
            y.extend_from_slice(rows.numbers("y")?);
            class.resize(x.len(), index);
            let color = stage_color(name).unwrap_or(Color::series(index, groups.len()));
            classes.push((name.clone(), color));
        }
        let note = format!(
            "Each of the {} dots is an epoch. Only nearness has meaning.",
            x.len()
        );
        let size = (250.0 / (x.len() as f64).sqrt()).clamp(2.0, 4.5);
        let panel = Panel::new("")
            .x(Axis::linear("t-SNE 1"))
            .y(Axis::linear("t-SNE 2"))
            .mark(Points::new(x, y).classes(classes, class).size(size))
            .square();
        let figure = begin(context, &self.title)
            .row([panel])
            .height(125.0)
            .note(note);
        finish(context, figure, vec![("points", points)])
    }
}
