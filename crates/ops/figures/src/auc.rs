//! `plot-auc`: all subjects' AUCs, by band or by cycle.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Problem, Result, Values, params};
use epicycle_ops_common::columns::{distinct, first, present, rows_where};
use epicycle_ops_common::cycle::is_usual_cycle;
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::auc_axis;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::{p_text, two_decimals};
use epicycle_plot::{Axis, ColorBar, Panel, Rules, Violins};

use crate::regional::{MAP_NOTE, band_cycle_map, choose_band, in_band};

params! {
    pub(crate) struct PlotAuc {
        /// The figure's title.
        title: String = "AUC across subjects".into(),
        /// The column to draw.
        column: String = "auc".into(),
        /// The label of its axis.
        y_label: String = "AUC".into(),
        /// One cycle, to draw in every band. `null` draws every cycle of `band`, and a map of all bands and cycles.
        cycle: Option<String> = None,
        /// The band whose cycles are drawn.
        band: String = "delta".into(),
    }
}

impl Params for PlotAuc {}

impl Op for PlotAuc {
    const NAME: &str = "plot-auc";
    const ABOUT: &str =
        "Draws violins of all subjects' AUCs by band or by cycle, with their medians and tests.";
    const INPUTS: &[Port] = &[
        Port::new("values", TABLE, "From `auc` or `auc-over-time`.").gathered(),
        Port::new("tests", TABLE, "From `signed-rank`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("values")
            .columns(["band", "cycle"])
            .numbers([&self.column])
            .named_by("column");
        columns
            .needs("tests")
            .columns(["band", "cycle"])
            .numbers(["median", "p"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (values, all_tests): (_, Table) = (
            by_subject(&context.gather("values")?),
            context.get("tests")?,
        );
        let bands = distinct(&all_tests, "band")?;
        let (fixed, value, across, title) = match &self.cycle {
            Some(cycle) => {
                let cycles = distinct(&all_tests, "cycle")?;
                if !cycles.contains(cycle) && !is_usual_cycle(cycle) {
                    return Err(Problem::unknown("there is no cycle", cycle, cycles).into());
                }
                ("cycle", cycle, "band", format!("The {cycle} cycle"))
            }
            None => {
                let band = &bands[choose_band(&bands, &self.band)?];
                (
                    "band",
                    band,
                    "cycle",
                    format!("Each cycle{}", in_band(band)),
                )
            }
        };
        let (values, tests) = (
            rows_where(&values, fixed, value)?,
            rows_where(&all_tests, fixed, value)?,
        );
        let (mut names, mut groups) = (Vec::new(), Vec::new());
        for name in distinct(&tests, across)? {
            let test = rows_where(&tests, across, &name)?;
            groups.push(present(
                rows_where(&values, across, &name)?.numbers(&self.column)?,
            ));
            names.push(format!(
                "{name}: {}, {}",
                two_decimals(first(&test, "median")?),
                p_text(first(&test, "p")?)
            ));
        }
        if groups.iter().all(Vec::is_empty) {
            return Err(Fault::Skipped(format!(
                "no subject has a value for `{value}`"
            )));
        }
        let violins = Panel::new(title)
            .x(Axis::categories(
                "Medians, with the one-sided signed-rank test against 0.5",
                names,
            ))
            .y(auc_axis(&self.y_label))
            .mark(Rules::horizontal([0.5]).dashed())
            .mark(Violins::new(groups));
        let figure = begin(context, &self.title).row([violins]).height(45.0);
        if self.cycle.is_some() || bands.len() == 1 {
            return finish(context, figure, vec![("values", values), ("tests", tests)]);
        }
        let map = band_cycle_map(
            "Median over subjects",
            &all_tests,
            "median",
            ColorBar::diverging(&self.y_label, 0.5).limits(0.0, 1.0),
        )?;
        finish(
            context,
            figure
                .row([map])
                .height(7.0 * bands.len() as f64)
                .note(MAP_NOTE),
            vec![("values", values), ("tests", all_tests)],
        )
    }
}
