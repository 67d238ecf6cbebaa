//! `plot-cycle-choices`: the cycles that were chosen for each subject of a cohort.

use epicycle_data::Table;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};

use crate::cycle_peaks::{CYCLES, needs_cycles, panel};

params! {
    pub(crate) struct PlotCycleChoices {}
}

impl Params for PlotCycleChoices {}

impl Op for PlotCycleChoices {
    const NAME: &str = "plot-cycle-choices";
    const ABOUT: &str =
        "Draws the peak power of every subject's modes against their period, kept or dropped.";
    const INPUTS: &[Port] = &[CYCLES.gathered()];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_cycles(columns);
    }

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
