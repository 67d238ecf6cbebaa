//! `plot-cycle-choice`: the cycles that were chosen for one subject.

use epicycle_data::Table;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::Text;

use crate::cycle_peaks::{CYCLES, needs_cycles, panel, peaks};

params! {
    pub(crate) struct PlotCycleChoice {}
}

impl Params for PlotCycleChoice {}

impl Op for PlotCycleChoice {
    const NAME: &str = "plot-cycle-choice";
    const ABOUT: &str =
        "Draws the peak power of a subject's modes against their period, kept or dropped.";
    const INPUTS: &[Port] = &[CYCLES];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_cycles(columns);
    }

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
