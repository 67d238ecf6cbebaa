//! `plot-losses`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params, yes_no};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::chosen_rule;
use epicycle_ops_drawing::colors::{CHECK, RESULT};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Line, Panel, Rules};

params! {
    pub(crate) struct PlotLosses {}
}

impl Params for PlotLosses {}

impl Op for PlotLosses {
    const NAME: &str = "plot-losses";
    const ABOUT: &str =
        "Draws each network's training and validation loss, and the checkpoint that was kept.";
    const INPUTS: &[Port] = &[Port::new("losses", TABLE, "From `mlp`.").gathered()];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("losses").columns(["model"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (tables, mut panels, mut columns) = (context.gather::<Table>("losses")?, Vec::new(), 1);
        for (subject, table) in &tables {
            let models = distinct(table, "model")?;
            columns = models.len().clamp(1, 4);
            for model in models {
                let rows = rows_where(table, "model", &model)?;
                let (epochs, kept) = (
                    rows.numbers("epoch")?,
                    rows_where(&rows, "kept", yes_no(true))?,
                );
                panels.push(
                    Panel::new(format!("{subject}: {model}"))
                        .x(Axis::linear("Epoch").integer().min(0.0))
                        .y(Axis::linear("Cross-entropy").min(0.0))
                        .mark(
                            Line::new(epochs, rows.numbers("train_loss")?)
                                .color(RESULT)
                                .label("Training"),
                        )
                        .mark(
                            Line::new(epochs, rows.numbers("validation_loss")?)
                                .color(CHECK)
                                .label("Validation"),
                        )
                        .mark(chosen_rule(Rules::vertical(kept.numbers("epoch")?)).label("Kept")),
                );
            }
        }
        let figure = begin(context, "Training of the networks")
            .grid(panels)
            .columns(columns)
            .height(24.0);
        finish(context, figure, vec![("losses", by_subject(&tables))])
    }
}
