//! `plot-correlations`: a measure's correlation with a clinical quantity.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Problem, Result, Values, params};
use epicycle_ops_common::columns::{distinct, present, rows_where};
use epicycle_ops_common::groups::heading_of;
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::ColorBar;

use crate::regional::{MAP_NOTE, band_cycle_map};

/// The measures that `relate` tests by default. Chapters ask for these by name, so their
/// absence skips the figure.
const USUAL_MEASURES: [&str; 2] = ["auc", "pathological_power"];

params! {
    pub(crate) struct PlotCorrelations {
        /// The participants' column of numbers.
        column: String = "age".into(),
        /// The measure, as in `relate`.
        measure: String = "auc".into(),
    }
}

impl Params for PlotCorrelations {}

impl Op for PlotCorrelations {
    const NAME: &str = "plot-correlations";
    const ABOUT: &str = "Draws a band × cycle map of a measure's correlation with a quantity.";
    const INPUTS: &[Port] = &[
        Port::new("tests", TABLE, "From `relate`."),
        Port::new("participants", TABLE, "From `participants`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("tests")
            .columns(["column", "measure", "band", "cycle"])
            .numbers(["subjects", "r", "p", "q"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let participants: Table = context.get("participants")?;
        let column = heading_of(&participants, &self.column)?;
        let all_tests: Table = context.get("tests")?;
        let measures = distinct(&all_tests, "measure")?;
        if !measures.contains(&self.measure) && !USUAL_MEASURES.contains(&self.measure.as_str()) {
            return Err(
                Problem::unknown("the tests have no measure", &self.measure, measures).into(),
            );
        }
        let tests = rows_where(
            &rows_where(&all_tests, "column", column)?,
            "measure",
            &self.measure,
        )?;
        if present(tests.numbers("r")?).is_empty() {
            return Err(Fault::Skipped(format!(
                "`{}` has no correlation with `{column}`: that takes 3 subjects, and both must vary",
                self.measure
            )));
        }
        let map = band_cycle_map(
            "",
            &tests,
            "r",
            ColorBar::diverging("Pearson r", 0.0).limits(-1.0, 1.0),
        )?;
        let measure = if self.measure == "auc" {
            "AUC".into()
        } else {
            self.measure.replace('_', " ")
        };
        let figure = begin(
            context,
            &format!("Correlation of {measure} with {}", column.replace('_', " ")),
        );
        let figure = figure
            .row([map])
            .height(14.0 + 6.0 * distinct(&tests, "band")?.len() as f64);
        finish(
            context,
            figure.note(format!(
                "Up to {} subjects. {MAP_NOTE}",
                extent(tests.numbers("subjects")?).1
            )),
            vec![("tests", tests)],
        )
    }
}
