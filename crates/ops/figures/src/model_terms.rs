//! `plot-model-terms`: the cycles in each candidate model.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_drawing::colors::RESULT;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Color, Panel, Points, format_period};

params! {
    pub(crate) struct PlotModelTerms {
        /// Whether the cycles that the group LASSO selected are marked among those offered.
        selection: bool = true,
    }
}

impl Params for PlotModelTerms {}

impl Op for PlotModelTerms {
    const NAME: &str = "plot-model-terms";
    const ABOUT: &str = "Draws which cycles each of a subject's candidate models holds.";
    const INPUTS: &[Port] = &[Port::new("terms", TABLE, "From `circular-regression`.")];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("terms")
            .columns(["model", "best", "cycle", "variable"])
            .numbers(["period_s"]);
        if self.selection {
            columns.needs("terms").columns(["selected"]);
        }
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let terms: Table = context.get("terms")?;
        let (models, best) = (
            distinct(&terms, "model")?,
            distinct(&rows_where(&terms, "best", "yes")?, "model")?,
        );
        let names = models.iter().map(|model| {
            if self.selection && best.contains(model) {
                format!("{model} (best)")
            } else {
                model.clone()
            }
        });
        let (rows, mut panels) = (Axis::categories("", names).reversed(), Vec::new());
        for band in distinct(&terms, "variable")? {
            let own = rows_where(&terms, "variable", &band)?;
            let cycles = distinct(&own, "cycle")?;
            let period = |cycle: &String| {
                Ok(format_period(
                    rows_where(&own, "cycle", cycle)?.numbers("period_s")?[0],
                ))
            };
            let dots = |table: &Table| {
                let places = |column, known: &[String]| {
                    Ok::<Vec<f64>, epicycle_op::Fault>(
                        table
                            .text(column)?
                            .iter()
                            .map(|cell| {
                                known.iter().position(|name| name == cell).unwrap_or(0) as f64
                            })
                            .collect(),
                    )
                };
                Ok::<_, epicycle_op::Fault>(
                    Points::new(places("cycle", &cycles)?, places("model", &models)?).size(4.5),
                )
            };
            let panel = Panel::new(&band)
                .x(Axis::categories(
                    "Period",
                    cycles.iter().map(period).collect::<Result<Vec<_>>>()?,
                ))
                .y(rows.clone());
            panels.push(match self.selection {
                true => panel
                    .mark(dots(&own)?.color(Color::LIGHT_GREY).label("Offered"))
                    .mark(
                        dots(&rows_where(&own, "selected", "yes")?)?
                            .color(RESULT)
                            .label("Selected"),
                    ),
                false => panel.mark(dots(&own)?.color(RESULT)),
            });
        }
        let title = if self.selection {
            "The cycles that each model selects"
        } else {
            "The cycles that each model is offered"
        };
        let columns = panels.len().min(3);
        finish(
            context,
            begin(context, title)
                .grid(panels)
                .columns(columns)
                .height(3.6 * models.len() as f64),
            vec![("terms", terms)],
        )
    }
}
