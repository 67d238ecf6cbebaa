//! `plot-auc-course`: one cycle's power and AUC over time.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{first, present, rows_where};
use epicycle_ops_drawing::axes::{auc_axis, time_axis};
use epicycle_ops_drawing::colors::{FAINT, RESULT, SEIZURE};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, ColorBar, Heatmap, Histogram, Line, Panel, Rules};
use ndarray::s;

use crate::panels::lanes;
use crate::regional::{Regional, choose_band, in_band};

params! {
    pub(crate) struct PlotAucCourse {
        /// The band to draw, if the series has bands.
        band: String = "delta".into(),
    }
}

impl Params for PlotAucCourse {}

impl Op for PlotAucCourse {
    const NAME: &str = "plot-auc-course";
    const ABOUT: &str = "Draws one cycle's power by region and time, and its AUC over time.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "From `cycle-series`."),
        Port::new("classes", TABLE, "From `auc`."),
        Port::new("courses", SERIES, "From `auc-over-time`."),
        Port::new("shares", TABLE, "From `auc-over-time`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("classes")
            .columns(["region", "pathological", "class"]);
        columns
            .needs("shares")
            .columns(["band", "cycle"])
            .numbers(["share"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (series, courses, shares): (Array, Array, Table) = (
            context.get("series")?,
            context.get("courses")?,
            context.get("shares")?,
        );
        let Regional {
            band,
            regions,
            pathological,
            values,
            class_names,
        } = Regional::of(&series, &context.get("classes")?, &self.band)?;
        let (time, squares) = (series.time()?, values.pow2());
        let place = match courses.axes() {
            [_, bands, cycles, _] => cycles
                .text()
                .iter()
                .position(|cycle| *cycle == series.name)
                .zip(choose_band(&bands.text(), &band).ok()),
            _ => None,
        };
        let (cycle, band_index) = place.ok_or_else(|| {
            Fault::new(
                "`courses` lacks this band and cycle",
                "take it from `auc-over-time` for the same series",
            )
        })?;
        let curves = courses.values().slice(s![.., band_index, cycle, ..]);
        let share = rows_where(&rows_where(&shares, "band", &band)?, "cycle", &series.name)?;

        // The colours end at the 99th percentile, or a few bursts would leave all the rest dark.
        let mut sorted = present(&squares);
        sorted.sort_by(f64::total_cmp);
        let top = sorted.get(sorted.len() * 99 / 100).copied().unwrap_or(1.0);
        let border = pathological.iter().filter(|&&flag| flag).count() as f64 - 0.5;
        let map = Panel::new(format!("Squared value; above the line: {}", class_names[1]))
            .x(time_axis(time))
            .y(Axis::categories("", &regions).reversed())
            .colors(ColorBar::sequential("Squared value").limits(0.0, top))
            .mark(Heatmap::new(squares.t()).x(time.start_s, time.at(time.len)))
            .mark(Rules::horizontal([border]).color(SEIZURE).width(1.5));
        let times = series.axes()[0].values();
        let course = Panel::new("AUC of each epoch")
            .x(time_axis(time))
            .y(auc_axis("AUC"))
            .mark(
                Line::new(&times, curves.column(0))
                    .color(FAINT)
                    .width(0.4)
                    .label("Each epoch"),
            )
            .mark(Rules::horizontal([0.5]).dashed())
            .mark(
                Line::new(&times, curves.column(1))
                    .color(RESULT)
                    .width(1.2)
                    .label("Rolling median"),
            );
        let histogram = Panel::new("The rolling median")
            .x(auc_axis("AUC"))
            .y(Axis::linear("Epochs"))
            .mark(
                Histogram::new(present(curves.column(1)))
                    .bins(20)
                    .color(RESULT),
            )
            .mark(Rules::vertical([0.5]).dashed())
            .annotation(format!(
                "Above 0.5 for {:.0}% of the time",
                100.0 * first(&share, "share")?
            ));
        let figure = begin(
            context,
            &format!("The {} cycle{} over time", series.name, in_band(&band)),
        );
        let figure = figure
            .row([map])
            .height((3.5 * regions.len() as f64).clamp(30.0, 110.0))
            .row([course])
            .height(30.0)
            .row([histogram])
            .height(22.0)
            .note("The colours end at the 99th percentile.");
        let numbers = [
            ("squares", lanes(time, &regions, squares.view()).1),
            (
                "auc",
                lanes(time, &["auc".into(), "median".into()], curves).1,
            ),
            ("share", share),
        ];
        finish(context, figure, numbers.into())
    }
}
