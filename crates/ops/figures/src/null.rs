//! `plot-null`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::first;
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::colors::{CHANCE, RESULT};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::p_text;
use epicycle_plot::{Axis, Histogram, Panel, Rules};

params! {
    pub(crate) struct PlotNull {
        /// The figure's title.
        title: String = "Null distributions".into(),
    }
}

impl Params for PlotNull {}

impl Op for PlotNull {
    const NAME: &str = "plot-null";
    const ABOUT: &str = "Draws every subject's score against its null distribution.";
    const INPUTS: &[Port] = &[
        Port::new("test", TABLE, "From a permutation test.").gathered(),
        Port::new("draws", TABLE, "Its output `null`.").gathered(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("test").numbers(["p"]);
        // The score is the last column of the draws, and the test has it too.
        if let Some(draws) = columns.input("draws").filter(|draws| !draws.is_open()) {
            let fields = draws.fields().iter().rev();
            let names: Vec<String> = fields.map(|field| field.name().into()).collect();
            columns.needs("test").one_of(names);
        }
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (tests, draws) = (
            context.gather::<Table>("test")?,
            context.gather::<Table>("draws")?,
        );
        let all = by_subject(&draws);
        let score = &all
            .columns()
            .last()
            .map(|column| column.name.clone())
            .unwrap_or_default();
        let label = score
            .replace("adjusted_r2", "Adjusted R²")
            .replace("cross_validated_r2", "Cross-validated R²");
        let lowest = extent(all.numbers(score)?).0.min(0.0);
        let panel = |((subject, test), (_, null)): (&(String, Table), &(String, Table))| {
            if null.rows() == 0 {
                return Ok(Panel::empty(subject, "No model to test"));
            }
            Ok(Panel::new(subject)
                .x(Axis::linear(&label).limits(lowest - 0.02, 1.02))
                .y(Axis::linear("Draws").integer())
                .mark(
                    Histogram::new(null.numbers(score)?)
                        .color(CHANCE)
                        .label("Null"),
                )
                .mark(
                    Rules::vertical([first(test, score)?])
                        .color(RESULT)
                        .width(1.2)
                        .label("Observed"),
                )
                .annotation(p_text(first(test, "p")?)))
        };
        let panels = tests
            .iter()
            .zip(&draws)
            .map(panel)
            .collect::<Result<Vec<_>>>()?;
        let figure = begin(context, &self.title)
            .grid(panels)
            .height(26.0)
            .note("p = (1 + draws that score at least as high) / (1 + draws).");
        finish(
            context,
            figure,
            vec![("tests", by_subject(&tests)), ("draws", all)],
        )
    }
}
