//! `plot-phase-response`: the seizures' response against the phase of one cycle.

use std::f64::consts::{FRAC_PI_2, TAU};

use epicycle_data::{Array, Table, is_typo_of};
use epicycle_op::kinds::{MODES, TABLE};
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{first, only_columns, rows_where};
use epicycle_ops_common::phases::{QUARTERS, RESPONSE, RESPONSE_NAME, place_of, response_name};
use epicycle_ops_drawing::axes::time_axis;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::{heading, p_text};
use epicycle_plot::{Axis, Color, ColorBar, Line, Panel, Points, format_period};
use ndarray::s;

use crate::panels::{imputed, lanes};

params! {
    pub(crate) struct PlotPhaseResponse {
        /// The cycle to draw, such as `mode 9 delta`. `null` takes the one with the highest D.
        cycle: Option<String> = None,
    }
}

impl Params for PlotPhaseResponse {}

impl Op for PlotPhaseResponse {
    const NAME: &str = "plot-phase-response";
    const ABOUT: &str = "Draws the seizures on one cycle, and their response against its phase.";
    const INPUTS: &[Port] = &[
        Port::new("modes", MODES, "The modes."),
        Port::new("cycles", TABLE, "From `choose-cycles`."),
        Port::new("onsets", TABLE, "From `onset-phases`."),
        Port::new("tests", TABLE, "From `mardia`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("cycles")
            .columns(["cycle", "variable"])
            .numbers(["mode"]);
        columns
            .needs("onsets")
            .columns(["seizure", RESPONSE_NAME])
            .numbers(["onset_s", RESPONSE]);
        columns
            .needs("tests")
            .columns(["cycle"])
            .numbers(["period_s", "d", "p"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (modes, onsets, tests): (Array, Table, Table) = (
            context.get("modes")?,
            context.get("onsets")?,
            context.get("tests")?,
        );
        let cycles: Table = context.get("cycles")?;
        let variables = modes.axes().last().map_or(Vec::new(), |axis| axis.text());
        if let Some(cycle) = self.cycle.as_ref().filter(|c| !could_exist(c, &variables)) {
            // A cycle that exists, but was dropped or has no D, only skips the figure.
            cycles.rows_labelled("cycle", cycle)?;
        }
        let (names, d) = (tests.text("cycle")?, tests.numbers("d")?);
        let candidates = (0..names.len()).filter(|&row| {
            d[row].is_finite() && self.cycle.as_ref().is_none_or(|cycle| *cycle == names[row])
        });
        let row = candidates
            .max_by(|&a, &b| d[a].total_cmp(&d[b]))
            .ok_or_else(|| Fault::Skipped("it has no such cycle".into()))?;
        let (name, test) = (&names[row], tests.select(&[row]));
        let (mode, variable) = place_of(&modes, &rows_where(&cycles, "cycle", name)?, 0)?;
        let (time, values) = (
            modes.time()?,
            modes.three()?.slice_move(s![.., mode, variable..=variable]),
        );
        let (label, response, phases, onsets_s) = (
            response_name(&onsets)?,
            onsets.numbers(RESPONSE)?,
            onsets.numbers(name)?,
            onsets.numbers("onset_s")?,
        );

        let heights = onsets_s.iter().map(|&onset| {
            time.epoch_of(onset)
                .map_or(f64::NAN, |epoch| values[(epoch, 0)])
        });
        let top = Panel::new("Seizures on the cycle")
            .x(time_axis(time))
            .y(Axis::linear("Value"))
            .colors(ColorBar::sequential(heading(&label)))
            .marks(imputed(time))
            .mark(
                Line::new(modes.axes()[0].values(), values.column(0))
                    .color(Color::GREY)
                    .width(0.6),
            )
            .mark(Points::new(onsets_s, heights).values(response).size(5.0));
        let quarters = || phases.iter().map(|phase| phase / FRAC_PI_2);
        let phase_axis = || {
            Axis::categories("Phase at onset", QUARTERS.iter().chain(&QUARTERS[..1]))
                .limits(-0.2, 4.2)
        };
        let curve: Vec<f64> = (0..=100).map(|step| f64::from(step) / 25.0).collect();
        let on_curve = Panel::new("By phase")
            .x(phase_axis())
            .y(Axis::linear("cos(phase)"))
            .colors(ColorBar::sequential(heading(&label)).hide())
            .mark(
                Line::new(
                    &curve,
                    curve.iter().map(|quarters| (quarters * TAU / 4.0).cos()),
                )
                .color(Color::GREY),
            )
            .mark(
                Points::new(quarters(), phases.iter().map(|phase| phase.cos()))
                    .values(response)
                    .size(5.0),
            );
        let against = Panel::new("Against phase")
            .x(phase_axis())
            .y(Axis::linear(heading(&label)))
            .mark(Points::new(quarters(), response));
        let against =
            against.annotation(format!("D = {:.2}, {}", d[row], p_text(first(&test, "p")?)));
        let title = format!(
            "{} ({}) and {label}",
            heading(name),
            format_period(first(&test, "period_s")?)
        );
        let mut figure = begin(context, &title)
            .row([top])
            .height(35.0)
            .row([on_curve, against])
            .height(40.0);
        if self.cycle.is_none() {
            figure = figure.note(format!(
                "Of {} cycles, this has the highest D. Its p-value is not corrected for that choice.",
                names.len()
            ));
        }
        let seizures = only_columns(&onsets, &["seizure", "onset_s", RESPONSE, name])?;
        finish(
            context,
            figure,
            vec![
                ("cycle", lanes(time, std::slice::from_ref(name), values).1),
                ("seizures", seizures),
                ("test", test),
            ],
        )
    }
}

/// Whether some subject could have `cycle`, such as `mode 9 delta`. Subjects differ in their
/// number of modes, and in variables that have a number or a capital, such as channels.
fn could_exist(cycle: &str, variables: &[String]) -> bool {
    let Some(rest) = cycle.strip_prefix("mode ") else {
        return false;
    };
    let (number, variable) = rest.split_once(' ').unwrap_or((rest, ""));
    let is_known = variable.is_empty() || variables.iter().any(|known| known == variable);
    let may_differ = variable.contains(|c: char| c.is_numeric() || c.is_uppercase())
        && !variables.iter().any(|known| is_typo_of(variable, known));
    number.parse::<usize>().is_ok() && (is_known || may_differ)
}

#[cfg(test)]
mod tests {
    use super::could_exist;

    #[test]
    fn a_cycle_of_another_subject_is_told_from_a_misspelt_one() {
        let variables = ["delta", "theta", "Cz"].map(String::from);
        for cycle in ["mode 99 delta", "mode 2 Pz"] {
            assert!(could_exist(cycle, &variables), "{cycle}");
        }
        for cycle in ["mode 2 thta", "mode 2 Delta", "mdoe 2 delta", "mode delta"] {
            assert!(!could_exist(cycle, &variables), "{cycle}");
        }
    }
}
