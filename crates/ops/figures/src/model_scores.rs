//! `plot-model-scores`: the scores of every subject's candidate models.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::rows_where;
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::colors::{CHANCE, RESULT};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Panel, Points};

params! {
    pub(crate) struct PlotModelScores {}
}

impl Params for PlotModelScores {}

impl Op for PlotModelScores {
    const NAME: &str = "plot-model-scores";
    const ABOUT: &str =
        "Draws the adjusted R² and leave-one-out error of every subject's valid candidate models.";
    const INPUTS: &[Port] = &[Port::new("models", TABLE, "From `circular-regression`.").gathered()];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("models")
            .columns(["model", "best"])
            .numbers(["adjusted_r2", "rmse"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let all = context.gather::<Table>("models")?;
        let mut panels = Vec::new();
        for (subject, models) in &all {
            let mut panel = Panel::new(subject)
                .x(Axis::log("Leave-one-out RMSE"))
                .y(Axis::linear("Adjusted R²").max(1.08));

            for (best, color, label) in [
                ("no", CHANCE, "Other models"),
                ("yes", RESULT, "Best model"),
            ] {
                let own = rows_where(models, "best", best)?;
                let (x, y) = (own.numbers("rmse")?, own.numbers("adjusted_r2")?);
                panel = panel.mark(Points::new(x, y).size(4.5).color(color).label(label));
            }
            panels.push(panel.annotation(format!(
                "Best: {}",
                rows_where(models, "best", "yes")?.text("model")?.concat()
            )));
        }
        finish(
            context,
            begin(context, "Every candidate model")
                .grid(panels)
                .columns(3)
                .height(32.0),
            vec![("models", by_subject(&all))],
        )
    }
}
