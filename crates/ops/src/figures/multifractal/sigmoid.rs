//! `plot-sigmoid` and `plot-sigmoid-sweep`.

use epicycle_data::Table;
use epicycle_fractal::Sigmoid;
use epicycle_op::{Check, Context, Op, Params, Port, Result, params};
use epicycle_plot::{Axis, Color, Line, Panel, Ribbon, Traces};

use crate::columns::first;
use crate::figures::colors::{CHANCE, CHECK, RESULT};
use crate::figures::page::{OUTPUTS, begin, brief, finish};
use crate::ops::multifractal::channel::{ONE_CHANNEL, one_channel, samples_of};
use epicycle_op::Values;
use epicycle_op::kinds::TABLE;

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
