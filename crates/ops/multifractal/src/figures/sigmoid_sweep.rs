//! `plot-sigmoid-sweep`: the results of `sigmoid-sweep`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::colors::{CHANCE, CHECK, RESULT};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Line, Panel, Ribbon};

params! {
    pub(crate) struct PlotSigmoidSweep {}
}

impl Params for PlotSigmoidSweep {}

impl Op for PlotSigmoidSweep {
    const NAME: &str = "plot-sigmoid-sweep";
    const ABOUT: &str = "Draws the width of a signal and its surrogates, and how much the sigmoid distorts them, against its slope.";
    const INPUTS: &[Port] = &[Port::new("sweep", TABLE, "From `sigmoid-sweep`.")];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("sweep").numbers(["slope"]);
        for kind in ["signal", "shuffled", "noise"] {
            let quantiles = ["q10", "median", "q90"].map(|part| format!("{kind}_{part}"));
            columns.needs("sweep").numbers(quantiles);
        }
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let sweep: Table = context.get("sweep")?;
        let slopes = sweep.numbers("slope")?;
        let panel = |title, y| Panel::new(title).x(Axis::linear("Slope v")).y(y);
        let mut widths = panel("Width", Axis::linear("Width Δα").min(0.0));
        let (mut distortion, mut has_r) = (
            panel(
                "Distortion",
                Axis::linear("Correlation of output with input"),
            ),
            false,
        );
        for (kind, name, color) in [
            ("signal", "Signal", RESULT),
            ("shuffled", "Shuffled", CHECK),
            ("noise", "White noise", CHANCE),
        ] {
            let column = |part: &str| sweep.numbers(&format!("{kind}_{part}"));
            widths = widths
                .mark(Ribbon::new(slopes, column("q10")?, column("q90")?).color(color))
                .mark(
                    Line::new(slopes, column("median")?)
                        .color(color)
                        .label(name),
                );
            if let Ok(r) = column("r") {
                distortion = distortion.mark(Line::new(slopes, r).color(color).label(name));
                has_r = true;
            }
        }
        let figure = begin(context, "The slope of the sigmoid")
            .row([widths].into_iter().chain(has_r.then_some(distortion)))
            .height(55.0)
            .note("Lines are medians over epochs, and bands run from the 10th to the 90th percentile.");
        finish(context, figure, vec![("sweep", sweep)])
    }
}
