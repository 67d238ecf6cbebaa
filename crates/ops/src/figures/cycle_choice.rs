//! `plot-cycle-choice` and `plot-cycle-choices`: one panel, for a subject or for all.

use epicycle_data::Table;
use epicycle_op::{Context, Op, Params, Port, Result, params};
use epicycle_plot::{Axis, Panel, Points, Text};

use crate::columns::rows_where;
use crate::figures::axes::one_day;
use crate::figures::colors::{CHANCE, RESULT};
use crate::figures::page::{OUTPUTS, begin, finish};
use crate::ops::collect::by_subject;
use epicycle_op::Values;
use epicycle_op::kinds::TABLE;

const CYCLES: Port = Port::new("cycles", TABLE, "From `choose-cycles`.");

params! {
    pub(crate) struct PlotCycleChoice {}
}

params! {
    pub(crate) struct PlotCycleChoices {}
}

impl Params for PlotCycleChoice {}

impl Params for PlotCycleChoices {}

impl Op for PlotCycleChoice {
    const NAME: &str = "plot-cycle-choice";
    const ABOUT: &str =
        "Draws the peak power of a subject's modes against their period, kept or dropped.";
    const INPUTS: &[Port] = &[CYCLES];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let cycles: Table = context.get("cycles")?;
        let numbers = peaks(&cycles)?
            .into_iter()
            .map(|[period, power, mode]| Text::new(period, power, mode.to_string()));
        let figure = begin(context, "The modes that count as cycles")
            .row([panel("", &cycles)?.marks(numbers)])
            .height(50.0);
        finish(context, figure, vec![("cycles", cycles)])
    }
}

impl Op for PlotCycleChoices {
    const NAME: &str = "plot-cycle-choices";
    const ABOUT: &str =
        "Draws the peak power of every subject's modes against their period, kept or dropped.";
    const INPUTS: &[Port] = &[CYCLES.gathered()];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let all = context.gather::<Table>("cycles")?;
        let panels = all
            .iter()
            .map(|(subject, cycles)| panel(subject, cycles))
            .collect::<Result<Vec<_>>>()?;
        finish(
            context,
            begin(context, "The modes that count as cycles")
                .grid(panels)
                .columns(3)
                .height(28.0),
            vec![("cycles", by_subject(&all))],
        )
    }
}

fn panel(title: &str, cycles: &Table) -> Result<Panel> {
    let dots = |kept| {
        let peaks = peaks(&rows_where(cycles, "kept", kept)?)?;
        Ok::<_, epicycle_op::Fault>(
            Points::new(
                peaks.iter().map(|peak| peak[0]),
                peaks.iter().map(|peak| peak[1]),
            )
            .size(4.5),
        )
    };
    let panel = Panel::new(title)
        .x(Axis::period("Period"))
        .y(Axis::log("Peak power"))
        .mark(one_day());
    Ok(panel
        .mark(dots("yes")?.color(RESULT).label("Kept"))
        .mark(dots("no")?.color(CHANCE).hollow().label("Dropped")))
}

/// The period, power and mode of each peak; aligned variables share theirs.
fn peaks(cycles: &Table) -> Result<Vec<[f64; 3]>> {
    let columns = [
        cycles.numbers("period_s")?,
        cycles.numbers("power")?,
        cycles.numbers("mode")?,
    ];
    let mut peaks: Vec<[f64; 3]> = (0..cycles.rows())
        .map(|row| columns.map(|column| column[row]))
        .filter(|peak| peak[0].is_finite())
        .collect();
    peaks.dedup();
    Ok(peaks)
}
