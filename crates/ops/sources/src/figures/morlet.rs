//! `plot-morlet`.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::first;
use epicycle_ops_drawing::axes::{chosen_rule, extent};
use epicycle_ops_drawing::page::{OUTPUTS, begin, brief, finish};
use epicycle_plot::{Axis, ColorBar, Heatmap, Line, Panel, Rules};

params! {
    pub(crate) struct PlotMorlet {}
}

impl Params for PlotMorlet {}

impl Op for PlotMorlet {
    const NAME: &str = "plot-morlet";
    const ABOUT: &str =
        "Draws wavelet power around the onset of seizures, and the band that it gives.";
    const INPUTS: &[Port] = &[
        Port::new("power", SERIES, "From `morlet-band`."),
        Port::new("band", TABLE, "From the same stage."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("band").numbers(["low_hz", "high_hz"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (power, band): (Array, Table) = (context.get("power")?, context.get("band")?);
        let (time, values) = (power.time()?, power.two()?);
        let frequencies = power.axes()[1].values();
        let (lowest, highest) = extent(&frequencies);
        let half_step = (highest - lowest).max(1.0) / (frequencies.len().max(2) - 1) as f64 / 2.0;
        let (bottom, top) = (lowest - half_step, highest + half_step);
        let frequency = || Axis::linear("Frequency (Hz)").limits(bottom, top);
        let relative = (&values / extent(values).1).mapv(brief);
        let spectrum = values.sum_axis(ndarray::Axis(0));
        let spectrum = &spectrum / extent(&spectrum).1;
        let ends = [first(&band, "low_hz")?, first(&band, "high_hz")?];
        let map = Panel::new("Wavelet power")
            .x(Axis::linear("Time from onset (s)").limits(time.start_s, time.at(time.len)))
            .y(frequency())
            .colors(ColorBar::sequential("Power, relative to its maximum").limits(0.0, 1.0))
            .mark(
                Heatmap::new(relative.t())
                    .x(time.start_s, time.at(time.len))
                    .y(bottom, top),
            )
            .width(2.5);
        let edges = [ends[0] - half_step, ends[1] + half_step];
        let mean = Panel::new("Mean over time")
            .x(Axis::linear("Relative power").limits(0.0, 1.05))
            .y(frequency())
            .mark(Line::new(&spectrum, &frequencies))
            .mark(
                chosen_rule(Rules::horizontal(edges))
                    .label(format!("Band: {}–{} Hz", ends[0], ends[1])),
            );
        let figure = begin(context, "Time and frequency at onset")
            .row([map, mean])
            .height(50.0)
            .note("Morlet wavelets, averaged over channels and seizures. Slow wavelets reach beyond the epoch, so their power is unreliable near its ends.");
        let numbers = Array::new("relative_power", power.axes().to_vec(), relative).to_table();
        finish(context, figure, vec![("power", numbers), ("band", band)])
    }
}
