//! `plot-extreme-days`: the share of extreme values, day by day.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_common::groups::{GROUP, with_groups};
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Line, Panel, Points};

use crate::figures::extreme_axes::{COLORS, PARTICIPANTS, PHASE_NAMES, percent_axis};
use crate::study_phases::PHASES;

params! {
    pub(crate) struct PlotExtremeDays {
        /// The participants' column of groups.
        by: String = "group".into(),
    }
}

impl Params for PlotExtremeDays {}

impl Op for PlotExtremeDays {
    const NAME: &str = "plot-extreme-days";
    const ABOUT: &str = "Draws each subject's daily percentage of extreme epochs in each phase, with smooth curves.";
    const INPUTS: &[Port] = &[
        Port::new("days", TABLE, "From `extremes`."),
        Port::new(
            "curves",
            TABLE,
            "From `loess`, of `percent` against `day` by `subject` and `phase`.",
        ),
        PARTICIPANTS.optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("days")
            .columns(["subject"])
            .numbers(["day", "percent"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (mut days, curves): (Table, Table) = (context.get("days")?, context.get("curves")?);
        if let Some(participants) = context.maybe::<Table>("participants")? {
            match with_groups(days.clone(), &participants, &self.by) {
                Ok((grouped, _)) => days = grouped,
                // The groups only add to the panels' titles, so the figure can do without them.
                Err(Fault::Skipped(_)) => {}
                Err(fault) => return Err(fault),
            }
        }
        let x = Axis::linear("Day of the phase")
            .integer()
            .limits(0.6, extent(days.numbers("day")?).1 + 0.4);
        let y = percent_axis(&days)?;
        let mut panels = Vec::new();
        for subject in distinct(&days, "subject")? {
            let (own, smooth) = (
                rows_where(&days, "subject", &subject)?,
                rows_where(&curves, "subject", &subject)?,
            );
            let title = match own.text(GROUP).unwrap_or_default().first() {
                Some(group) if !group.is_empty() => format!("{subject} ({group})"),
                _ => subject,
            };
            let mut panel = Panel::new(title).x(x.clone()).y(y.clone());
            for (index, phase) in PHASES.into_iter().enumerate() {
                let (own, smooth) = (
                    rows_where(&own, "phase", phase)?,
                    rows_where(&smooth, "phase", phase)?,
                );
                let dots = Points::new(own.numbers("day")?, own.numbers("percent")?).size(3.0);
                let line = Line::new(smooth.numbers("day")?, smooth.numbers("percent")?);
                panel = panel
                    .mark(line.color(COLORS[index]).width(0.8))
                    .mark(dots.color(COLORS[index]).label(PHASE_NAMES[index]));
            }
            panels.push(panel);
        }
        let figure = begin(context, "Extreme epochs, day by day")
            .grid(panels)
            .columns(4)
            .height(24.0)
            .note("Lines are LOESS curves, where a phase has enough days for one.");
        finish(context, figure, vec![("days", days), ("curves", curves)])
    }
}
