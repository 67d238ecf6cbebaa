//! `plot-scree`: the variance that each principal component explains.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::heading;
use epicycle_plot::{Axis, Line, Panel, Points};

use crate::families::figures::tree::feature_title;

params! {
    pub(crate) struct PlotScree {}
}

impl Params for PlotScree {}

impl Op for PlotScree {
    const NAME: &str = "plot-scree";
    const ABOUT: &str = "Draws each subject's share of variance in each principal component.";
    const INPUTS: &[Port] = &[Port::new("variance", TABLE, "From `principal-traces`.").gathered()];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("variance").columns(["feature"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (gathered, mut panels) = (context.gather::<Table>("variance")?, Vec::new());
        for (subject, table) in &gathered {
            let mut panel = Panel::new(subject)
                .x(Axis::linear("Component").integer())
                .y(Axis::linear("Variance (%)").limits(0.0, 100.0));
            for feature in distinct(table, "feature")? {
                let rows = rows_where(table, "feature", &feature)?;
                let x = rows.numbers("component")?;
                let y: Vec<f64> = rows
                    .numbers("share")?
                    .iter()
                    .map(|share| 100.0 * share)
                    .collect();
                panel = panel
                    .mark(Line::new(x, &y).label(heading(&feature_title(&feature))))
                    .mark(
                        Points::new(x, &y)
                            .size(2.5)
                            .label(heading(&feature_title(&feature))),
                    );
            }
            panels.push(panel);
        }
        let figure = begin(context, "Variance of the principal components").grid(panels);
        finish(context, figure, vec![("variance", by_subject(&gathered))])
    }
}
