//! `plot-roses`: the phases at which seizures begin.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, only_columns};
use epicycle_ops_common::phases::{CLOCK, QUARTERS};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::two_digits;
use epicycle_plot::{Panel, Rose, format_period};

use crate::regional::{choose_band, in_band};

params! {
    pub(crate) struct PlotRoses {
        /// The band whose cycles are drawn, if the series has bands.
        band: String = "delta".into(),
    }
}

impl Params for PlotRoses {}

impl Op for PlotRoses {
    const NAME: &str = "plot-roses";
    const ABOUT: &str =
        "Draws the phases at which seizures begin, for each cycle of one band and for the clock.";
    const INPUTS: &[Port] = &[
        Port::new("tests", TABLE, "From `phase-preference`."),
        Port::new("phases", TABLE, "From `phase-preference`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("tests")
            .columns(["cycle", "variable"])
            .numbers(["plv", "p", "p_rayleigh"]);
        columns.needs("phases").columns(["onset_s"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (tests, phases): (Table, Table) = (context.get("tests")?, context.get("phases")?);
        let bands: Vec<String> = distinct(&tests, "variable")?
            .into_iter()
            .filter(|band| band != CLOCK)
            .collect();
        let band = if bands.is_empty() {
            CLOCK
        } else {
            &bands[choose_band(&bands, &self.band)?]
        };
        let variables = tests.text("variable")?;
        let tests = tests.select(
            &(0..variables.len())
                .filter(|&row| [band, CLOCK].contains(&variables[row].as_str()))
                .collect::<Vec<_>>(),
        );
        let (names, variables) = (tests.text("cycle")?, tests.text("variable")?);
        let rose = |row: usize| {
            let (title, directions) = match (names[row].as_str(), variables[row].as_str()) {
                (CLOCK, _) => ("Clock".into(), ["00:00", "06:00", "12:00", "18:00"]),
                (name, CLOCK) => (name.into(), ["0 h", "6 h", "12 h", "18 h"]),
                _ => (format_period(tests.numbers("period_s")?[row]), QUARTERS),
            };
            let [plv, p, rayleigh] = [
                tests.numbers("plv")?[row],
                tests.numbers("p")?[row],
                tests.numbers("p_rayleigh")?[row],
            ];
            let rose = Rose::new(phases.numbers(&names[row])?)
                .directions(directions)
                .mean_arrow();
            Ok(Panel::new(title).square().mark(rose).annotation(format!(
                "PLV {plv:.2}, p = {} ({})",
                two_digits(p),
                two_digits(rayleigh)
            )))
        };
        let figure = begin(
            context,
            &format!(
                "Phases at seizure onset, of the clock and of cycles{}",
                in_band(band)
            ),
        )
        .grid((0..tests.rows()).map(rose).collect::<Result<Vec<_>>>()?)
        .columns(3)
        .height(42.0);
        let figure = figure.note("Wedge area counts seizures, and the arrow is the phase-locking value (PLV), which is 1 at the outer ring. p is from the shift test, with Rayleigh's in brackets; neither is corrected here.");
        let columns: Vec<&str> = ["onset_s"]
            .into_iter()
            .chain(names.iter().map(String::as_str))
            .collect();
        finish(
            context,
            figure,
            vec![
                ("phases", only_columns(&phases, &columns)?),
                ("tests", tests),
            ],
        )
    }
}
