//! `plot-circadian`: the circadian mode, and the bands that carry it.

use epicycle_data::Array;
use epicycle_op::kinds::{MODES, TABLE, WEIGHTS};
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{first, rows_where};
use epicycle_ops_drawing::axes::{places, time_axis};
use epicycle_ops_drawing::colors::{RESULT, band_color};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Bars, Panel, format_period};
use ndarray::s;

use crate::panels::{imputed, lanes, weights_panel};

params! {
    pub(crate) struct PlotCircadian {}
}

impl Params for PlotCircadian {}

impl Op for PlotCircadian {
    const NAME: &str = "plot-circadian";
    const ABOUT: &str =
        "Draws the circadian mode in each component, and traces it through W to the bands.";
    const INPUTS: &[Port] = &[
        Port::new("modes", MODES, "The modes."),
        Port::new("energy", TABLE, "From `hilbert`."),
        Port::new("weights", WEIGHTS, "W."),
        Port::new("bands", TABLE, "From `contributions`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("energy")
            .columns(["circadian"])
            .numbers(["mode", "share"]);
        columns
            .needs("bands")
            .columns(["band", "circadian"])
            .numbers(["period_s", "share_percent"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (modes, weights): (Array, Array) = (context.get("modes")?, context.get("weights")?);
        let energy = rows_where(&context.get("energy")?, "circadian", "yes")?;
        let bands = rows_where(&context.get("bands")?, "circadian", "yes")?;
        let (mode, values) = (first(&energy, "mode")? as usize, modes.three()?);
        if !(1..=values.dim().1).contains(&mode) {
            return Err(Fault::Skipped("no mode peaks near one cycle a day".into()));
        }
        let (time, components) = (modes.time()?, modes.axes()[2].text());
        let (traces, table) = lanes(time, &components, values.slice(s![.., mode - 1, ..]));
        let title = format!(
            "Mode {mode} ({}) in each component",
            format_period(first(&bands, "period_s")?)
        );
        let top = Panel::new(title)
            .x(time_axis(time))
            .marks(imputed(time))
            .mark(traces.shared_scale("").color(RESULT));
        let shares = |title: &str, label: &str, names: Vec<String>, bars: Bars| {
            Panel::new(title)
                .x(Axis::categories(label, names))
                .y(Axis::linear("Share (%)"))
                .mark(bars)
        };
        let by_component = Bars::new(
            places(energy.rows()),
            energy.numbers("share")?.iter().map(|share| 100.0 * share),
        );
        let band_names = bands.text("band")?;
        let by_band = Bars::new(places(bands.rows()), bands.numbers("share_percent")?)
            .colors((0..bands.rows()).map(|band| band_color(&band_names, band)));
        let bottom = [
            shares("Its power", "Component", components, by_component),
            weights_panel(&weights)?,
            shares("Contribution of each band", "Band", band_names, by_band),
        ];
        let figure = begin(context, "The circadian mode")
            .row([top])
            .height(45.0)
            .row(bottom)
            .height(40.0);
        finish(
            context,
            figure,
            vec![
                ("mode", table),
                ("energy", energy),
                ("w", weights.to_table()),
                ("bands", bands),
            ],
        )
    }
}
