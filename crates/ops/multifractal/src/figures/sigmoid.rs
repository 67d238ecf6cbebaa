//! `plot-sigmoid`: a signal before and after the sigmoid transform.

use epicycle_data::Table;
use epicycle_fractal::Sigmoid;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::first;
use epicycle_ops_drawing::page::{OUTPUTS, begin, brief, finish};
use epicycle_plot::{Axis, Color, Line, Panel, Traces};

use crate::one_channel::{ONE_CHANNEL, one_channel, samples_of};

params! {
    pub(crate) struct PlotSigmoid {
        /// The slopes v to draw.
        slopes: Vec<f64> = vec![0.1, 0.5, 1.0, 1.5, 2.0],
    }
}

impl Params for PlotSigmoid {
    fn check(&self, check: &mut Check) {
        let sound = (1..=20).contains(&self.slopes.len()) && self.slopes.iter().all(|&v| v > 0.0);
        check.that("slopes", sound, "list up to 20 numbers above 0");
    }
}

impl Op for PlotSigmoid {
    const NAME: &str = "plot-sigmoid";
    const ABOUT: &str = "Draws the sigmoid for several slopes, and what each makes of one epoch.";
    const INPUTS: &[Port] = &[
        ONE_CHANNEL,
        Port::new("epoch", TABLE, "The `summary` of `multifractal-spectrum`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("epoch").numbers(["start_s", "end_s"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (recording, chosen): (_, Table) = (one_channel(context)?, context.get("epoch")?);
        let layout = recording.layout();
        let at = |column| first(&chosen, column).map(|time_s| layout.sample_at(time_s));
        let epoch = samples_of(&*recording, at("start_s")?..at("end_s")?)?;
        let times: Vec<f64> = (0..epoch.len()).map(|t| t as f64 / layout.rate).collect();
        let z: Vec<f64> = (-100..=100).map(|step| f64::from(step) / 20.0).collect();
        let mut curves = Panel::new("The sigmoid")
            .x(Axis::linear("z-score").limits(-5.0, 5.0))
            .y(Axis::linear("Output").limits(0.0, 1.0));
        let mut table = Table::new()
            .with_numbers("time_s", times.clone())
            .with_numbers("signal", epoch.iter().map(|&x| brief(x)));
        let (mut outputs, mut colors) = (Vec::new(), Vec::new());
        for (index, &slope) in self.slopes.iter().enumerate() {
            let (name, color) = (
                format!("v = {slope}"),
                Color::ordered(index, self.slopes.len()),
            );
            let [curve, output] = [(Some((0.0, 1.0)), &z), (None, &epoch)]
                .map(|(fixed, samples)| Sigmoid { slope, fixed }.apply(samples));
            curves = curves.mark(Line::new(&z, curve).color(color).label(&name));
            table = table.with_numbers(&name, output.iter().map(|&y| brief(y)));
            outputs.push((name, output));
            colors.push(color);
        }
        let unit = if layout.microvolts {
            "Signal (µV)"
        } else {
            "Signal"
        };
        let raw = Panel::new("One epoch")
            .x(Axis::time("Time"))
            .y(Axis::linear(unit))
            .mark(Line::new(&times, &epoch).color(Color::BLACK))
            .width(2.0);
        let transformed = Panel::new("The epoch after each sigmoid")
            .x(Axis::time("Time"))
            .y(Axis::linear(""))
            .mark(Traces::new(times, outputs).colors(colors).shared_scale(""));
        let figure = begin(context, "The sigmoid makes a signal positive")
            .row([curves, raw])
            .height(35.0)
            .row([transformed])
            .height(55.0);
        finish(context, figure, vec![("raw", table)])
    }
}
