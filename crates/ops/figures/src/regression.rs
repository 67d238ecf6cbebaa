//! `plot-regression`: one subject's model of seizure dissimilarity.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{first, only_columns, rows_where};
use epicycle_ops_common::pairs::{KEYS, RESPONSE, seizures_of};
use epicycle_ops_drawing::axes::places;
use epicycle_ops_drawing::colors::RESULT;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::heading;
use epicycle_plot::{Axis, ColorBar, Intervals, Panel, Points, Rules};
use epicycle_stats::condensed;

use crate::panels::{matrix_panel, predictor_label};

const COLUMNS: usize = 4;

params! {
    pub(crate) struct PlotRegression {}
}

impl Params for PlotRegression {}

impl Op for PlotRegression {
    const NAME: &str = "plot-regression";
    const ABOUT: &str =
        "Draws the standardised matrices of one subject's model, and its coefficients.";
    const INPUTS: &[Port] = &[
        Port::new("pairs", TABLE, "From `seizure-pairs`."),
        Port::new("fit", TABLE, "From `lasso`."),
        Port::new("coefficients", TABLE, "From `lasso`."),
        Port::new("peaks", TABLE, "From `hilbert`, for the modes' periods.").optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("pairs").numbers(KEYS).numbers([RESPONSE]);
        columns.needs("fit").numbers(["adjusted_r2"]);
        columns
            .needs("coefficients")
            .columns(["predictor", "selected"])
            .numbers(["coefficient", "low", "high"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (pairs, fit, peaks): (Table, Table, Option<Table>) = (
            context.get("pairs")?,
            context.get("fit")?,
            context.maybe("peaks")?,
        );
        let kept = rows_where(&context.get("coefficients")?, "selected", "yes")?;
        let (seizures, names) = (seizures_of(&pairs)?, kept.text("predictor")?);
        let mut scores = only_columns(&pairs, &KEYS)?;
        let mut panels = Vec::new();
        for name in [RESPONSE]
            .into_iter()
            .chain(names.iter().map(String::as_str))
        {
            let values = ndarray::aview1(pairs.numbers(name)?);
            let z = ((&values - values.mean().unwrap_or(0.0)) / values.std(1.0)).to_vec();
            let mut square = condensed::to_square(&z)?;
            square.diag_mut().fill(f64::NAN);
            let colors = ColorBar::diverging("z-score", 0.0).limits(-3.0, 3.0);
            let ends_row = panels.len() == names.len().min(COLUMNS - 1);
            panels.push(matrix_panel(
                &heading(&predictor_label(name, peaks.as_ref())),
                &seizures,
                square.view(),
                if ends_row { colors } else { colors.hide() },
            ));
            scores = scores.with_numbers(name, z);
        }
        let rows = places(names.len());
        let estimates = Panel::new("Coefficients, with intervals")
            .x(Axis::linear("Standardised coefficient"))
            .y(Axis::categories(
                "",
                names
                    .iter()
                    .map(|name| predictor_label(name, peaks.as_ref())),
            )
            .reversed())
            .marks((!names.is_empty()).then(|| Rules::vertical([0.0])))
            .mark(
                Intervals::horizontal(&rows, kept.numbers("low")?, kept.numbers("high")?)
                    .color(RESULT),
            )
            .mark(Points::new(kept.numbers("coefficient")?, &rows).color(RESULT))
            .annotation(format!("Adjusted R² = {:.4}", first(&fit, "adjusted_r2")?))
            .if_empty("No predictor was selected");
        let figure = begin(context, "The model of seizure dissimilarity")
            .grid(panels)
            .columns(COLUMNS)
            .height(32.0)
            .row([estimates])
            .height(10.0 + 4.0 * names.len() as f64)
            .note("Pairs share seizures and the predictors were selected, so the intervals are too narrow.");
        finish(
            context,
            figure,
            vec![("z-scores", scores), ("coefficients", kept), ("fit", fit)],
        )
    }
}
