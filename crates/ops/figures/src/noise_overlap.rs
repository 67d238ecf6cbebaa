//! `plot-noise-overlap`: spectra with and without the samples that overlap with noise.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{SPECTRA, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Bars, Color, Panel};

use crate::panels::{periods, spectra_panel, summed};

params! {
    pub(crate) struct PlotNoiseOverlap {}
}

impl Params for PlotNoiseOverlap {}

impl Op for PlotNoiseOverlap {
    const NAME: &str = "plot-noise-overlap";
    const ABOUT: &str =
        "Draws each mode's spectrum with and without the samples that overlap with noise.";
    const INPUTS: &[Port] = &[
        Port::new("spectra", SPECTRA, "From `hilbert`."),
        Port::new("remaining", SPECTRA, "From `noise-overlap`."),
        Port::new("overlap", TABLE, "From `noise-overlap`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("overlap")
            .numbers(["mode", "overlap_percent"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (all, remaining, overlap): (Array, Array, Table) = (
            context.get("spectra")?,
            context.get("remaining")?,
            context.get("overlap")?,
        );
        let (periods, total, modes) = (
            periods(&all),
            summed(&all)?,
            overlap.rows().saturating_sub(1),
        );
        let (shortest, longest) = extent(
            periods
                .iter()
                .zip(&total)
                .filter(|(_, power)| **power > 0.0)
                .map(|bin| bin.0),
        );
        let power = all.two()?;
        let (weakest, strongest) = extent(
            power
                .slice(ndarray::s![..-1, ..])
                .into_iter()
                .filter(|power| **power > 0.0),
        );
        let alike = |panel: Panel| {
            panel
                .x(Axis::period("Period").limits(shortest / 1.2, longest * 1.2))
                .y(Axis::log("Power").limits(weakest, strongest * 2.0))
        };
        let bars = Bars::new(
            &overlap.numbers("mode")?[..modes],
            overlap.numbers("overlap_percent")?,
        )
        .colors((0..modes).map(|mode| Color::ordered(mode, modes)));
        let shares = Panel::new("Samples that overlap with noise")
            .x(Axis::linear("Mode").integer())
            .y(Axis::linear("Share (%)").limits(0.0, 100.0))
            .mark(bars);
        let figure = begin(context, "Spectra and noise overlap")
            .row([
                alike(spectra_panel("All samples", &all)?),
                alike(spectra_panel("Without noise overlap", &remaining)?),
            ])
            .height(45.0)
            .row([shares])
            .height(25.0);
        finish(
            context,
            figure,
            vec![
                ("spectra", all.to_table()),
                ("remaining", remaining.to_table()),
                ("overlap", overlap),
            ],
        )
    }
}
