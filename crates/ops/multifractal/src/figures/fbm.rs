//! `plot-fbm`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::colors::{CHECK, FAINT, RESULT};
use epicycle_ops_drawing::page::{OUTPUTS, begin_simulated, finish};
use epicycle_plot::{Axis, Color, Line, Panel};

use crate::figures::courses::{
    TREND, axis_over, check_trend, needs_envelope, signal, trend_line, with_course,
};
use crate::figures::words::DAGGER;

params! {
    pub(crate) struct PlotFbm {
        /// The epochs in the moving median.
        trend: usize = TREND,
    }
}

impl Params for PlotFbm {
    fn check(&self, check: &mut Check) {
        check_trend(check, self.trend);
    }
}

impl Op for PlotFbm {
    const NAME: &str = "plot-fbm";
    const ABOUT: &str =
        "Draws the monofractal measures of modulated fBm, beside those of a control.";
    const INPUTS: &[Port] = &[
        Port::new("windows", TABLE, "From `fbm`."),
        Port::new("envelope", TABLE, "Of the chained fBm, from `envelope`."),
        Port::new(
            "table",
            TABLE,
            "Its `sd`, `higuchi`, `raw_higuchi`, `dfa` and `raw_dfa`, from `label-epochs`.",
        ),
        Port::new("control_envelope", TABLE, "Of the exact fBm."),
        Port::new("control_table", TABLE, "Of the exact fBm."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("windows").numbers(["time_s", "amplitude"]);
        for port in ["envelope", "control_envelope"] {
            needs_envelope(columns, port);
        }
        for port in ["table", "control_table"] {
            columns.needs(port).numbers([
                "time_s",
                "sd",
                "higuchi",
                "raw_higuchi",
                "dfa",
                "raw_dfa",
            ]);
        }
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let windows: Table = context.get("windows")?;
        let tables: [Table; 2] = [context.get("table")?, context.get("control_table")?];
        let starts = windows.numbers("time_s")?;
        let panel = |title: &str, y: Axis| Panel::new(title).x(axis_over(starts)).y(y);
        let mut panels = Vec::new();
        for title in ["As published: chained windows", "Control: exact fBm"] {
            let line = Line::new(starts, windows.numbers("amplitude")?).color(Color::BLACK);
            panels.push(panel(title, Axis::linear("Amplitude M")).mark(line));
        }
        for port in ["envelope", "control_envelope"] {
            panels.push(panel("", Axis::linear("Signal")).mark(signal(&context.get(port)?)?));
        }
        for table in &tables {
            let (times, sd) = (table.numbers("time_s")?, table.numbers("sd")?);
            panels.push(with_course(
                panel("", Axis::linear("SD")),
                times,
                sd,
                self.trend,
            )?);
        }
        for (column, name) in [("higuchi", "Higuchi FD"), ("dfa", "DFA h")] {
            let raw = format!("raw_{column}");
            let (low, high) = extent(
                tables[0]
                    .numbers(&raw)?
                    .iter()
                    .chain(tables[1].numbers(&raw)?),
            );
            for table in &tables {
                let (times, raw) = (table.numbers("time_s")?, table.numbers(&raw)?);
                let standardised = trend_line(times, table.numbers(column)?, self.trend)?;
                panels.push(
                    panel("", Axis::linear(name).limits(low, high))
                        .mark(Line::new(times, raw).color(FAINT).width(0.4))
                        .mark(
                            trend_line(times, raw, self.trend)?
                                .color(RESULT)
                                .label("Raw"),
                        )
                        .mark(standardised.color(CHECK).dashed().label("Standardised (†)")),
                );
            }
        }
        let figure = begin_simulated(context, "Monofractal measures of modulated fBm")
            .grid(panels)
            .columns(2)
            .height(24.0)
            .note(format!(
                "Grey: each raw epoch. Lines: moving medians of {} epochs. {DAGGER}",
                self.trend
            ));
        let [chained, exact] = tables;
        let numbers = vec![("windows", windows), ("chained", chained), ("exact", exact)];
        finish(context, figure, numbers)
    }
}
