//! `plot-modes`: one variable's modes, and their spectra.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{MODES, SPECTRA, TABLE};
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::onsets::mode_name;
use epicycle_ops_drawing::axes::time_axis;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Color, Panel, Text};
use ndarray::s;

use crate::panels::{imputed, lanes, predictor_label, spectra_panel};

params! {
    pub(crate) struct PlotModes {
        /// The variable whose modes are drawn, from 1.
        variable: usize = 1,
    }
}

impl Params for PlotModes {
    fn check(&self, check: &mut Check) {
        check.that("variable", self.variable >= 1, "be at least 1");
    }
}

impl Op for PlotModes {
    const NAME: &str = "plot-modes";
    const ABOUT: &str = "Draws the modes of one variable, and each mode's spectrum.";
    const INPUTS: &[Port] = &[
        Port::new("modes", MODES, "The modes."),
        Port::new("spectra", SPECTRA, "From `hilbert`."),
        Port::new("peaks", TABLE, "From `hilbert`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("peaks").numbers(["period_s", "power"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (modes, spectra, peaks): (Array, Array, Table) = (
            context.get("modes")?,
            context.get("spectra")?,
            context.get("peaks")?,
        );
        let (time, values, variables) = (modes.time()?, modes.three()?, modes.axes()[2].text());
        let Some(variable) = variables.get(self.variable - 1) else {
            return Err(Fault::new(
                format!("the modes have only {} variables", variables.len()),
                "set a lower `variable`",
            ));
        };
        let count = values.dim().1;
        let names: Vec<String> = (1..=count)
            .map(|mode| predictor_label(&mode_name(mode), Some(&peaks)))
            .collect();
        let (traces, table) = lanes(time, &names, values.slice(s![.., .., self.variable - 1]));
        let colors = (0..count - 1)
            .map(|mode| Color::ordered(mode, count - 1))
            .chain([Color::GREY]);
        let top = Panel::new(format!("Modes of {variable}, each to its own scale"))
            .x(time_axis(time))
            .marks(imputed(time))
            .mark(traces.colors(colors));
        let tips = peaks
            .numbers("period_s")?
            .iter()
            .zip(peaks.numbers("power")?)
            .enumerate();
        let numbers =
            tips.map(|(mode, (&period, &power))| Text::new(period, power, (mode + 1).to_string()));
        let bottom = spectra_panel(
            "Marginal Hilbert spectrum of each mode, over all variables",
            &spectra,
        )?
        .marks(numbers);
        let figure = begin(context, "Modes")
            .row([top])
            .height(6.0 * count as f64)
            .row([bottom])
            .height(45.0);
        finish(
            context,
            figure,
            vec![
                ("modes", table),
                ("spectra", spectra.to_table()),
                ("peaks", peaks),
            ],
        )
    }
}
