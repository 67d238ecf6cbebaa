//! `plot-width-courses`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, first, rows_where};
use epicycle_ops_drawing::colors::{RESULT, SEIZURE};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Line, Panel, Points, Spans, format_number};

use crate::figures::words::{DAGGER, label};

params! {
    pub(crate) struct PlotWidthCourses {}
}

impl Params for PlotWidthCourses {}

impl Op for PlotWidthCourses {
    const NAME: &str = "plot-width-courses";
    const ABOUT: &str = "Draws the width through one seizure, with a row for each size of epoch and a column for each rate.";
    const INPUTS: &[Port] = &[
        Port::new("widths", TABLE, "From `width-courses`."),
        Port::new("clip", TABLE, "From the same."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("widths")
            .columns(["rate_hz", "epoch_samples"])
            .numbers(["time_s", "width"]);
        columns
            .needs("clip")
            .columns(["channel"])
            .numbers(["start_s", "onset_s", "offset_s", "end_s"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (widths, clip): (Table, Table) = (context.get("widths")?, context.get("clip")?);
        let (rates, sizes) = (
            distinct(&widths, "rate_hz")?,
            distinct(&widths, "epoch_samples")?,
        );
        if rates.is_empty() {
            return Err(Fault::Skipped("the clip is shorter than any epoch".into()));
        }
        let onset_s = first(&clip, "onset_s")?;
        let from_onset = |column| first(&clip, column).map(|time_s| time_s - onset_s);
        let axis = Axis::linear("Time from onset (s)")
            .limits(from_onset("start_s")?, from_onset("end_s")?);
        let seizure = Spans::new([(0.0, from_onset("offset_s")?)])
            .color(SEIZURE)
            .label("Seizure");
        let mut panels = Vec::new();
        for size in &sizes {
            let of_size = rows_where(&widths, "epoch_samples", size)?;
            for rate in &rates {
                let own = rows_where(&of_size, "rate_hz", rate)?;
                let (hz, samples) = (rate.parse::<f64>()?, size.parse::<f64>()?);
                let times: Vec<f64> = own.numbers("time_s")?.iter().map(|t| t - onset_s).collect();
                let values = own.numbers("width")?;
                let title = format!(
                    "{} Hz × {size}: {} s",
                    format_number(hz),
                    format_number(samples / hz)
                );
                let dots = Points::new(&times, values).color(RESULT).size(2.0);
                panels.push(
                    Panel::new(title)
                        .x(axis.clone())
                        .y(Axis::linear(label("width")).min(0.0))
                        .mark(seizure.clone())
                        .mark(Line::new(&times, values).color(RESULT).width(0.4))
                        .marks((times.len() < 30).then_some(dots)),
                );
            }
        }
        let title = format!(
            "The width of {} at each rate and size of epoch",
            clip.text("channel")?.concat()
        );
        let figure = begin(context, &title)
            .grid(panels)
            .columns(rates.len())
            .height(21.0)
            .note(format!(
                "Each title gives the rate, the samples in an epoch, and its duration. {DAGGER}"
            ));
        finish(context, figure, vec![("widths", widths), ("clip", clip)])
    }
}
