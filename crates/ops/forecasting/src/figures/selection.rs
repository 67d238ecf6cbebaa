//! `plot-selection`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params, yes_no};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::places;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::heading;
use epicycle_plot::{Axis, Bars, Color, Line, Panel};

params! {
    pub(crate) struct PlotSelection {}
}

impl Params for PlotSelection {}

impl Op for PlotSelection {
    const NAME: &str = "plot-selection";
    const ABOUT: &str = "Draws each feature's share of all the variables that were selected, and the course of each subject's search.";
    const INPUTS: &[Port] = &[
        Port::new("selection", TABLE, "From `select-features`.").gathered(),
        Port::new("generations", TABLE, "From `select-features`.").gathered(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("selection").columns(["feature", "selected"]);
        columns
            .needs("generations")
            .numbers(["generation", "best_cost"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (all, courses) = (
            by_subject(&context.gather("selection")?),
            context.gather::<Table>("generations")?,
        );
        let (features, selected) = (
            distinct(&all, "feature")?,
            rows_where(&all, "selected", yes_no(true))?,
        );
        let subjects = distinct(&all, "subject")?;
        let color = |subject: &String| {
            Color::series(
                subjects.iter().position(|s| s == subject).unwrap_or(0),
                subjects.len(),
            )
        };
        let mut layers = Vec::new();
        for subject in &subjects {
            let own = rows_where(&selected, "subject", subject)?.text("feature")?;
            let percent = |feature| {
                100.0 * own.iter().filter(|f| *f == feature).count() as f64 / selected.rows() as f64
            };
            layers.push((subject, features.iter().map(percent).collect::<Vec<f64>>()));
        }
        let shares = Panel::new("Selected features")
            .x(Axis::categories(
                "",
                features.iter().map(|name| heading(name)),
            ))
            .y(Axis::linear("Share of all selected (%)"))
            .mark(
                Bars::stacked(places(features.len()), layers.clone())
                    .colors(subjects.iter().map(color)),
            );
        let mut search = Panel::new("The search")
            .x(Axis::linear("Generation").integer())
            .y(Axis::linear("Best cost").min(0.0));
        for (subject, course) in &courses {
            let line = Line::new(course.numbers("generation")?, course.numbers("best_cost")?);
            search = search.mark(line.color(color(subject)).label(subject));
        }
        let table = Table::new()
            .with_text(
                "subject",
                layers
                    .iter()
                    .flat_map(|(subject, shares)| shares.iter().map(move |_| subject)),
            )
            .with_text("feature", layers.iter().flat_map(|_| &features))
            .with_numbers(
                "percent",
                layers.iter().flat_map(|(_, shares)| shares.iter().copied()),
            );
        let figure = begin(context, "Feature selection")
            .row([shares.width(2.0), search])
            .height(42.0);
        finish(
            context,
            figure,
            vec![
                ("shares", table),
                ("selected", selected),
                ("generations", by_subject(&courses)),
            ],
        )
    }
}
