//! `plot-rescaled-spectra`: the singularity spectra of a signal at several scales of amplitude.

use epicycle_data::Table;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Color, Points};

use crate::figures::spectrum_panel::{SPECTRUM, curve, spectrum_panel};

const CIRCLE: i32 = 2;

params! {
    pub(crate) struct PlotRescaledSpectra {
        /// The order q to circle.
        circle: i32 = CIRCLE,
    }
}

impl Params for PlotRescaledSpectra {}

impl Op for PlotRescaledSpectra {
    const NAME: &str = "plot-rescaled-spectra";
    const ABOUT: &str = "Draws one epoch's f(α) for each multiple of its SD.";
    const INPUTS: &[Port] = &[SPECTRUM];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("spectrum")
            .columns(["kept", "sd_factor", "q"])
            .numbers(["alpha", "f"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let all: Table = context.get("spectrum")?;
        if self.circle != CIRCLE && all.rows() > 0 {
            all.rows_labelled("q", &self.circle.to_string())?;
        }
        let spectra = rows_where(&all, "kept", "yes")?;
        let factors = distinct(&spectra, "sd_factor")?;
        let mut panel = spectrum_panel("");
        for (index, factor) in factors.iter().enumerate() {
            let line = curve(&rows_where(&spectra, "sd_factor", factor)?)?;
            let line = line.color(Color::ordered(index, factors.len()));
            panel = panel.mark(line.label(format!("SD × {factor}")));
        }
        let circled = rows_where(&spectra, "q", &self.circle.to_string())?;
        let rings = Points::new(circled.numbers("alpha")?, circled.numbers("f")?)
            .hollow()
            .color(Color::BLACK)
            .size(6.0)
            .label(format!("q = {}", self.circle));
        let figure = begin(
            context,
            "The spectrum depends on the SD that standardises the epoch",
        )
        .row([panel.mark(rings)])
        .height(70.0);
        finish(context, figure, vec![("spectra", spectra)])
    }
}
