//! `plot-best-models`: every subject's best circular regression.

use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::rows_where;
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::{cycles_axis, extent, one_day, places};
use epicycle_ops_drawing::colors::{CHECK, RESULT, band_color};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::two_decimals;
use epicycle_plot::{Axis, Bars, Color, Panel, Points, Rules, Text, format_number};

use crate::chosen_terms::{chosen_terms, needs_terms};
use crate::panels::subject_rows;

/// The lowest R² that is drawn. A nested R² has no lower bound, and could dwarf the other bars.
const FLOOR: f64 = -1.0;

params! {
    pub(crate) struct PlotBestModels {
        /// The figure's title.
        title: String = "The best model of each subject".into(),
    }
}

impl Params for PlotBestModels {}

impl Op for PlotBestModels {
    const NAME: &str = "plot-best-models";
    const ABOUT: &str = "Draws every subject's best circular regression, its published and calibrated tests, and the periods that it chose.";
    const INPUTS: &[Port] = &[
        Port::new("summary", TABLE, "From `circular-test`.").gathered(),
        Port::new("terms", TABLE, "From `circular-regression`.").gathered(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("summary").numbers([
            "adjusted_r2",
            "nested_r2",
            "p_published",
            "p_calibrated",
        ]);
        needs_terms(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (scores, all_terms) = (
            by_subject(&context.gather("summary")?),
            by_subject(&context.gather("terms")?),
        );
        let (subjects, nested) = (scores.text("subject")?, scores.numbers("nested_r2")?);
        let beside = |offset: f64| {
            places(subjects.len())
                .into_iter()
                .map(move |place| place + offset)
        };
        let bars = |offset, values: Vec<f64>, texts: &[f64]| {
            Bars::new(beside(offset), values)
                .width(0.4)
                .texts(texts.iter().map(|value| two_decimals(*value)))
        };
        let fitted = scores.numbers("adjusted_r2")?;
        let top = Panel::new("Variance explained")
            .x(Axis::categories("", &subjects))
            .y(Axis::linear("R²"))
            .mark(
                bars(-0.2, fitted.to_vec(), fitted)
                    .color(RESULT)
                    .label("Adjusted, as published"),
            )
            .mark(
                bars(
                    0.2,
                    nested.iter().map(|value| value.max(FLOOR)).collect(),
                    nested,
                )
                .color(CHECK)
                .label("Nested leave-one-out"),
            );
        let mut tests = Panel::new("Permutation tests")
            .x(Axis::categories("", &subjects))
            .y(Axis::log("p").max(1.5))
            .mark(Rules::horizontal([0.05]).dashed().label("p = 0.05"));
        for (column, offset, color, label) in [
            ("p_published", -0.2, RESULT, "Published"),
            ("p_calibrated", 0.2, CHECK, "Calibrated"),
        ] {
            tests = tests.mark(
                Points::new(beside(offset), scores.numbers(column)?)
                    .size(5.0)
                    .color(color)
                    .label(label),
            );
        }

        let (terms, bands) = chosen_terms(&all_terms)?;
        let (shortest, longest) = extent(all_terms.numbers("period_s")?);
        let mut periods = Panel::new("Chosen cycles")
            .x(cycles_axis((shortest, longest)))
            .y(Axis::categories("", &subjects).reversed());
        periods = periods.mark(one_day());
        for (index, band) in bands.iter().enumerate() {
            let own = rows_where(&terms, "variable", band)?;
            let rows = subject_rows(&own, &subjects, index, bands.len())?;
            periods = periods.mark(
                Points::new(own.numbers("period_s")?, rows)
                    .size(4.0)
                    .color(band_color(&bands, index))
                    .label(band),
            );
        }
        let owners = terms.text("subject")?;
        let none = (0..subjects.len())
            .filter(|&row| !owners.contains(&subjects[row]))
            .map(|row| Text::new(shortest, row as f64, "None").color(Color::GREY));
        let figure = begin(context, &self.title)
            .row([top])
            .height(38.0)
            .row([tests])
            .height(25.0)
            .row([periods.marks(none)])
            .height(8.0 + 7.0 * subjects.len() as f64);
        let note = format!(
            "The published test and adjusted R² ignore that the model was chosen among many, so noise often passes them. The calibrated test and nested R² repeat that choice. Bars end at {}.",
            format_number(FLOOR)
        );
        finish(
            context,
            figure.note(note),
            vec![("scores", scores), ("terms", terms)],
        )
    }
}
