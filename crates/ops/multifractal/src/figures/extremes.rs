//! `plot-extreme-groups`: the share of extreme values in each group of subjects.

use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, present, rows_where};
use epicycle_ops_common::groups::{GROUP, with_groups};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Panel, Violins};

use crate::figures::extreme_axes::{COLORS, PARTICIPANTS, PHASE_NAMES, percent_axis};
use crate::study_phases::PHASES;

params! {
    pub(crate) struct PlotExtremeGroups {
        /// The figure's title.
        title: String = "Extreme epochs by group".into(),
        /// The participants' column of groups.
        by: String = "group".into(),
    }
}

impl Params for PlotExtremeGroups {}

impl Op for PlotExtremeGroups {
    const NAME: &str = "plot-extreme-groups";
    const ABOUT: &str = "Draws violins of the percentage of extreme epochs, by group and phase.";
    const INPUTS: &[Port] = &[
        Port::new("table", TABLE, "The `phases` or the `days` of `extremes`."),
        PARTICIPANTS,
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("table")
            .columns(["subject", "phase"])
            .numbers(["percent"]);
        columns.needs("participants").columns(["subject"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (table, groups) = with_groups(
            context.get("table")?,
            &context.get("participants")?,
            &self.by,
        )?;
        if groups.is_empty() {
            return Err(Fault::Skipped(format!("no subject has a `{}`", self.by)));
        }
        let axis = percent_axis(&table)?;
        let mut panels = Vec::new();
        for group in &groups {
            let own = rows_where(&table, GROUP, group)?;
            let mut panel = Panel::new(format!("Group: {group}"))
                .x(Axis::categories("", PHASE_NAMES))
                .y(axis.clone())
                .annotation(format!("n = {}", distinct(&own, "subject")?.len()));
            for (index, phase) in PHASES.into_iter().enumerate() {
                let values = present(rows_where(&own, "phase", phase)?.numbers("percent")?);
                panel = panel.mark(
                    Violins::new([values])
                        .at([index as f64])
                        .color(COLORS[index]),
                );
            }
            panels.push(panel);
        }
        let figure = begin(context, &self.title)
            .grid(panels)
            .columns(groups.len().min(3))
            .height(50.0);
        finish(context, figure, vec![("percent", table)])
    }
}
