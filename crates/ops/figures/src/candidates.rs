//! `plot-candidates`: one subject's candidate circular regressions.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{first, rows_where};
use epicycle_ops_common::phases::response_name;
use epicycle_ops_drawing::axes::places;
use epicycle_ops_drawing::colors::{CHANCE, RESULT, band_color};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::{p_text, two_decimals};
use epicycle_plot::{Axis, Bars, Panel, Points, Text};

use crate::chosen_terms::{chosen_terms, needs_terms};
use crate::fitted::{fitted_panel, needs_fitted};

params! {
    pub(crate) struct PlotCandidates {}
}

impl Params for PlotCandidates {}

impl Op for PlotCandidates {
    const NAME: &str = "plot-candidates";
    const ABOUT: &str = "Draws one subject's candidate models, and the best one's fit and cycles.";
    const INPUTS: &[Port] = &[
        Port::new("models", TABLE, "From `circular-regression`."),
        Port::new("terms", TABLE, "From `circular-regression`."),
        Port::new("fitted", TABLE, "From `circular-regression`."),
        Port::new("summary", TABLE, "From `circular-test`."),
        Port::new("nested", TABLE, "From `circular-test`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("models")
            .columns(["model", "best"])
            .numbers(["adjusted_r2", "rmse"]);
        needs_terms(columns);
        needs_fitted(columns);
        columns
            .needs("summary")
            .numbers(["p_published", "p_calibrated", "nested_r2"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (models, all_terms, fitted, summary): (Table, Table, Table, Table) = (
            context.get("models")?,
            context.get("terms")?,
            context.get("fitted")?,
            context.get("summary")?,
        );
        let fitted = fitted.with_numbers(
            "prediction",
            context
                .get::<Table>("nested")?
                .numbers("prediction")?
                .to_vec(),
        );
        let (names, best) = (models.text("model")?, models.text("best")?);
        let scores = |title: &str, column: &str, axis: Axis| {
            let values = models.numbers(column)?;
            let colors = best
                .iter()
                .map(|best| if best == "yes" { RESULT } else { CHANCE });
            let invalid = (0..values.len())
                .filter(|&row| values[row].is_nan())
                .map(|row| Text::new(row as f64, 0.0, "×").centered());
            let bars = Bars::new(places(values.len()), values).colors(colors);
            Ok::<_, epicycle_op::Fault>(
                Panel::new(title)
                    .x(Axis::categories("Model", &names))
                    .y(axis)
                    .mark(bars)
                    .marks(invalid),
            )
        };
        let top = [
            scores("Fit", "adjusted_r2", Axis::linear("Adjusted R²").max(1.0))?,
            scores("Leave-one-out error", "rmse", Axis::linear("RMSE"))?,
        ];

        let (terms, bands) = chosen_terms(&all_terms)?;
        let mut importance = Panel::new("Its cycles")
            .x(Axis::period("Period").limits(90.0, 2e5))
            .y(Axis::linear("Importance").min(0.0))
            .if_empty("None");
        for (index, band) in bands.iter().enumerate() {
            let own = rows_where(&terms, "variable", band)?;
            let dots = Points::new(own.numbers("period_s")?, own.numbers("importance")?)
                .size(5.0)
                .color(band_color(&bands, index))
                .label(band);
            importance = importance.marks((own.rows() > 0).then_some(dots));
        }
        if terms
            .numbers("period_s")?
            .iter()
            .any(|period| !(100.0..1.8e5).contains(period))
        {
            importance = importance.x(Axis::period("Period"));
        }
        let figure = begin(context, &format!("Models of {}", response_name(&fitted)?))
            .row(top)
            .height(32.0)
            .row([fitted_panel("The best model", &fitted)?, importance])
            .height(48.0);
        let figure = figure.note(format!(
            "Blue: the best model. ×: invalid, with no cycle or no degree of freedom left. {}.",
            verdict(&summary)?
        ));
        finish(
            context,
            figure,
            vec![
                ("models", models),
                ("terms", terms),
                ("fitted", fitted),
                ("tests", summary),
            ],
        )
    }
}

/// The three checks of one model, as a sentence.
fn verdict(summary: &Table) -> Result<String> {
    Ok(format!(
        "Published test: {}; calibrated test: {}; nested R² = {}",
        p_text(first(summary, "p_published")?),
        p_text(first(summary, "p_calibrated")?),
        two_decimals(first(summary, "nested_r2")?)
    ))
}
