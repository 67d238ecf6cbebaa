//! `plot-extreme-groups` and `plot-extreme-days`.

use epicycle_data::Table;
use epicycle_op::{Context, Fault, Op, Params, Port, Result, params};
use epicycle_plot::{Axis, Color, Line, Panel, Points, Violins};

use crate::columns::{distinct, present, rows_where};
use crate::figures::axes::extent;
use crate::figures::colors::ORDINARY;
use crate::figures::page::{OUTPUTS, begin, finish};
use crate::ops::multifractal::extremes::PHASES;
use crate::ops::participants::{GROUP, with_groups};
use epicycle_op::Values;
use epicycle_op::kinds::TABLE;

pub(crate) const PHASE_NAMES: [&str; 2] = ["Baseline", "After the insult"];
const COLORS: [Color; 2] = [ORDINARY, Color::ORANGE];
const PERCENT: &str = "Extreme epochs (%)";
const PARTICIPANTS: Port = Port::new("participants", TABLE, "From `participants`.");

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

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (mut days, curves): (Table, Table) = (context.get("days")?, context.get("curves")?);
        let participants = context.maybe::<Table>("participants")?;
        if let Some(Ok((grouped, _))) =
            participants.map(|p| with_groups(days.clone(), &p, &self.by))
        {
            days = grouped;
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

/// From just below zero to just above the highest percentage.
fn percent_axis(table: &Table) -> Result<Axis> {
    let highest = extent(table.numbers("percent")?).1.max(0.1);
    Ok(Axis::linear(PERCENT).limits(-0.05 * highest, 1.07 * highest))
}
