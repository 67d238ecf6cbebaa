//! `plot-band-series`: the steps from the raw signal to cycles.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{MODES, SERIES, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::banded::Banded;
use epicycle_ops_common::columns::{present, rows_where};
use epicycle_ops_common::phases::{kept, place_of};
use epicycle_ops_drawing::axes::time_axis;
use epicycle_ops_drawing::colors::band_color;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{ColorBar, Panel, format_period};
use ndarray::{Array2, s};

use crate::panels::{SAMPLED, averaged, feature_map, imputed, lanes, sample_of_raw};
use crate::regional::in_band;

/// How many of the strongest cycles are drawn.
const EXAMPLES: f64 = 4.0;

params! {
    pub(crate) struct PlotBandSeries {}
}

impl Params for PlotBandSeries {}

impl Op for PlotBandSeries {
    const NAME: &str = "plot-band-series";
    const ABOUT: &str = "Draws raw traces, band power, its median over channels, and the strongest cycles of the first band.";
    const INPUTS: &[Port] = &[
        Port::new("power", SERIES, "Band power."),
        Port::new("series", SERIES, "Its medians, from `normalise`."),
        Port::new("modes", MODES, "Their modes."),
        Port::new("cycles", TABLE, "From `choose-cycles`."),
        SAMPLED,
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("cycles")
            .columns(["variable", "kept"])
            .numbers(["rank"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (series, modes): (Array, Array) = (context.get("series")?, context.get("modes")?);
        let (mut figure, mut numbers) = (begin(context, "From the signal to cycles"), Vec::new());
        if let Some(recording) = context.maybe_recording("recording")? {
            let (panel, table) = sample_of_raw(&*recording)?;
            figure = figure.row([panel]).height(32.0);
            numbers.push(("raw", table));
        }

        let (scores, time) = (z_scores(&context.get("power")?)?, series.time()?);
        let (shown, table) = averaged(&scores)?;
        let (panel, map) = feature_map("Each channel", &scores.axes()[1..], shown.view());
        let map = map.x(
            scores.time()?.start_s,
            scores.time()?.at(scores.time()?.len),
        );
        let channels = panel
            .x(time_axis(time))
            .colors(ColorBar::diverging("z-score in its band", 0.0).limits(-3.0, 3.0))
            .mark(map);
        let variables = series.variables();
        let (traces, medians) = lanes(time, &variables, series.flat());
        let traces = traces.colors((0..variables.len()).map(|band| band_color(&variables, band)));
        let middle = Panel::new("Median over channels")
            .x(time_axis(time))
            .marks(imputed(time))
            .mark(traces);

        let cycles = rows_where(&kept(&context.get("cycles")?)?, "variable", &variables[0])?;
        let ranks = cycles.numbers("rank")?;
        let rows: Vec<usize> = (0..ranks.len())
            .filter(|&row| ranks[row] <= EXAMPLES)
            .collect();
        let (mut values, mut names) = (Array2::zeros((modes.time()?.len, 0)), Vec::new());
        for row in rows {
            let (mode, variable) = place_of(&modes, &cycles, row)?;
            values.push_column(modes.three()?.slice(s![.., mode, variable]))?;
            names.push(format!(
                "mode {} ({})",
                mode + 1,
                format_period(cycles.numbers("period_s")?[row])
            ));
        }
        let (traces, examples): (_, Table) = lanes(modes.time()?, &names, values.view());
        let bottom = Panel::new(format!("The strongest cycles{}", in_band(&variables[0])))
            .x(time_axis(time))
            .mark(traces.shared_scale("SD").color(band_color(&variables, 0)));
        numbers.extend([("power", table), ("medians", medians), ("cycles", examples)]);
        finish(
            context,
            figure
                .row([channels])
                .height(40.0)
                .row([middle])
                .height(35.0)
                .row([bottom])
                .height(35.0),
            numbers,
        )
    }
}

/// For display only: each band's z-scores, of the log if the series is power.
fn z_scores(power: &Array) -> Result<Array> {
    let mut banded = Banded::of(power)?;
    if power.name == "power" {
        banded.values.mapv_inplace(f64::ln);
    }
    for mut band in banded.values.outer_iter_mut() {
        let measured = ndarray::Array1::from(present(&band));
        let (mean, deviation) = (
            measured.mean().unwrap_or(0.0),
            if measured.is_empty() {
                1.0
            } else {
                measured.std(0.0)
            },
        );
        band.mapv_inplace(|value| (value - mean) / deviation);
    }
    let (time, values) = (
        epicycle_data::Axis::time(banded.time),
        banded.values.permuted_axes([2, 0, 1]),
    );
    Ok(match banded.bands {
        Some(bands) => Array::new("z", vec![time, bands, banded.channels], values),
        None => Array::new(
            "z",
            vec![time, banded.channels],
            values.remove_axis(ndarray::Axis(1)),
        ),
    })
}
