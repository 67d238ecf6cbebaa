//! `plot-lasso`: the LASSO's error or coefficients against λ.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, first, rows_where};
use epicycle_ops_common::onsets::mode_number;
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::{chosen_rule, extent};
use epicycle_ops_drawing::colors::RESULT;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Color, Line, Panel, Ribbon, Rules};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

params! {
    pub(crate) struct PlotLasso {
        /// What is drawn against λ.
        show: Show = Show::Error,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Show {
    Error,
    Coefficients,
}

impl Params for PlotLasso {}

impl Op for PlotLasso {
    const NAME: &str = "plot-lasso";
    const ABOUT: &str =
        "Draws every subject's cross-validation error, or its coefficients, against λ.";
    const INPUTS: &[Port] = &[
        Port::new("fit", TABLE, "From `lasso`.").gathered(),
        Port::new(
            "curves",
            TABLE,
            "Its output `cv` for the error, or `path` for the coefficients.",
        )
        .gathered(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("fit").numbers(["lambda"]);
        let curves = columns.needs("curves").numbers(["lambda"]);
        match self.show {
            Show::Error => curves.numbers(["error", "standard_error"]),
            Show::Coefficients => curves.columns(["predictor"]).numbers(["coefficient"]),
        };
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (fits, curves) = (
            context.gather::<Table>("fit")?,
            context.gather::<Table>("curves")?,
        );
        let all = by_subject(&curves);
        let mut panels = Vec::new();
        for ((subject, fit), (_, curve)) in fits.iter().zip(&curves) {
            let (least, greatest) = extent(curve.numbers("lambda")?);
            let chosen = chosen_rule(Rules::vertical([first(fit, "lambda")?])).label("Chosen λ");
            let panel = Panel::new(subject)
                .x(Axis::log("λ").limits(least / 1.5, greatest))
                .mark(chosen);
            panels.push(match self.show {
                Show::Error => error(panel, curve)?,
                Show::Coefficients => coefficients(panel, curve, &distinct(&all, "predictor")?)?,
            });
        }
        let title = match self.show {
            Show::Error => "Cross-validation of the LASSO",
            Show::Coefficients => "Coefficient paths of the LASSO",
        };
        finish(
            context,
            begin(context, title).grid(panels).height(30.0),
            vec![("curves", all), ("fits", by_subject(&fits))],
        )
    }
}

fn error(panel: Panel, cv: &Table) -> Result<Panel> {
    let (lambda, mean, spread) = (
        cv.numbers("lambda")?,
        cv.numbers("error")?,
        cv.numbers("standard_error")?,
    );
    let edge = |sign: f64| {
        mean.iter()
            .zip(spread)
            .map(move |(mean, spread)| mean + sign * spread)
    };
    let ribbon = Ribbon::new(lambda, edge(-1.0), edge(1.0))
        .color(RESULT)
        .label("± standard error");
    Ok(panel
        .y(Axis::linear("Mean squared error"))
        .mark(ribbon)
        .mark(Line::new(lambda, mean).color(RESULT)))
}

/// Draws each predictor's path. `all` lists the predictors of all subjects, so that each has
/// the same colour in every panel.
fn coefficients(panel: Panel, path: &Table, all: &[String]) -> Result<Panel> {
    let modes = all
        .iter()
        .filter_map(|name| mode_number(name))
        .max()
        .unwrap_or(0);
    let line = |name: &String| {
        let own = rows_where(path, "predictor", name)?;
        let line = Line::new(own.numbers("lambda")?, own.numbers("coefficient")?).label(name);
        Ok(match mode_number(name) {
            Some(mode) => line.color(Color::ordered(mode - 1, modes)),
            None if modes > 0 => line.color(Color::BLACK).dashed(),
            None => line,
        })
    };
    Ok(panel.y(Axis::linear("Coefficient")).marks(
        distinct(path, "predictor")?
            .iter()
            .map(line)
            .collect::<Result<Vec<_>>>()?,
    ))
}
