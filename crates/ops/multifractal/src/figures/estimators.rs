//! `plot-estimators`.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, first, rows_where};
use epicycle_ops_drawing::axes::{extent, time_axis};
use epicycle_ops_drawing::page::{OUTPUTS, begin, begin_simulated, finish};
use epicycle_ops_drawing::text::two_digits;
use epicycle_plot::{Axis, Color, Line, Panel};

use crate::figures::words::{DAGGER, label};

params! {
    pub(crate) struct PlotEstimators {
        /// Whether the series is simulated, whatever the study's subjects are.
        simulated: bool = true,
    }
}

impl Params for PlotEstimators {}

impl Op for PlotEstimators {
    const NAME: &str = "plot-estimators";
    const ABOUT: &str = "Draws a series, and each estimator's width and height of its epochs.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "Such as that of `p-model`."),
        Port::new("epochs", TABLE, "From `compare-estimators`."),
        Port::new("summary", TABLE, "From the same."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("epochs")
            .columns(["method"])
            .numbers(["width", "height"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let series: Array = context.get("series")?;
        let (epochs, summary): (Table, Table) = (context.get("epochs")?, context.get("summary")?);
        let time = series.time()?;
        let axis = || time_axis(time);
        let line = Line::new(series.axes()[0].values(), series.flat().column(0));
        let signal = Panel::new("The series")
            .x(axis())
            .y(Axis::linear("Signal"))
            .mark(line.color(Color::BLACK));
        let mut panels = Vec::new();
        for feature in ["width", "height"] {
            let highest = extent(epochs.numbers(feature)?).1;
            for method in distinct(&epochs, "method")? {
                let own = rows_where(&epochs, "method", &method)?;
                let variance = first(
                    &rows_where(&summary, "method", &method)?,
                    &format!("{feature}_variance"),
                )?;
                let title = match method.as_str() {
                    "chhabra-jensen" => "Chhabra-Jensen".into(),
                    _ => method.to_uppercase().replace("-LEGACY", ", legacy"),
                };
                let panel = Panel::new(title)
                    .annotation(format!("σ² = {}", two_digits(variance)))
                    .x(axis())
                    .y(Axis::linear(label(feature)).limits(0.0, 1.05 * highest));
                panels.push(panel.mark(Line::new(own.numbers("time_s")?, own.numbers(feature)?)));
            }
        }
        let start = if self.simulated {
            begin_simulated
        } else {
            begin
        };
        let figure = start(context, "Stability of the estimators")
            .row([signal])
            .height(28.0)
            .grid(panels)
            .columns(4)
            .height(30.0)
            .note(format!("σ² is the variance over epochs. {DAGGER}"));

        finish(
            context,
            figure,
            vec![("epochs", epochs), ("summary", summary)],
        )
    }
}
