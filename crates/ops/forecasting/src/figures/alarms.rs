//! `plot-alarms`.

use epicycle_data::Table;
use epicycle_learn::periods::{Class, Set};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params, yes_no};
use epicycle_ops_common::columns::{first, rows_where};
use epicycle_ops_drawing::axes::{chosen_rule, onset_rules};
use epicycle_ops_drawing::colors::{PREICTAL, RESULT};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Color, Line, Panel, Points, Rules, Spans};

use crate::period_table::{from_table, needs_periods};

params! {
    pub(crate) struct PlotAlarms {}
}

impl Params for PlotAlarms {}

impl Op for PlotAlarms {
    const NAME: &str = "plot-alarms";
    const ABOUT: &str = "Draws probability, firing power, alarms and onsets around the first test seizure, and over the whole test set.";
    const INPUTS: &[Port] = &[
        Port::new("course", TABLE, "From `alarms`."),
        Port::new("alarms", TABLE, "From `alarms`."),
        Port::new("scores", TABLE, "From `alarms`."),
        Port::new("periods", TABLE, "From `split-seizures`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("course")
            .numbers(["time_s", "probability", "firing_power"]);
        columns
            .needs("alarms")
            .numbers(["time_s"])
            .columns(["true"]);
        columns
            .needs("scores")
            .numbers(["threshold", "seizures", "predicted", "time_in_warning"]);
        needs_periods(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let [course, alarms, scores] =
            ["course", "alarms", "scores"].map(|port| context.get::<Table>(port));
        let (course, alarms, scores) = (course?, alarms?, scores?);
        let periods = from_table(&context.get("periods")?)?;
        let of = |class| {
            (periods.iter())
                .filter(move |p| p.set == Set::Test && p.class == class)
                .map(|p| &p.span_s)
        };
        let (times, threshold) = (course.numbers("time_s")?, first(&scores, "threshold")?);

        // The firing power from one time to another, against the time from `zero_s`.
        let panel = |title: &str,
                     [from_s, to_s]: [f64; 2],
                     zero_s: f64,
                     with_probability: bool|
         -> Result<Panel> {
            let shown = |time_s: &f64| (from_s..=to_s).contains(time_s);
            let rows =
                times.partition_point(|&t| t < from_s)..times.partition_point(|&t| t <= to_s);
            let line = |column| -> Result<Line> {
                Ok(Line::new(
                    times[rows.clone()].iter().map(|t| t - zero_s),
                    &course.numbers(column)?[rows.clone()],
                ))
            };
            let preictal = of(Class::Preictal).filter(|span| shown(&span.end));
            let onsets = of(Class::Ictal).map(|span| span.start).filter(shown);
            let label = if with_probability {
                "Time from the start of the preictal period"
            } else {
                "Time"
            };
            let probability = line("probability")?
                .color(Color::GREY)
                .width(0.5)
                .label("Probability");
            let mut panel = Panel::new(title)
                .x(Axis::time(label).limits(from_s - zero_s, to_s - zero_s))
                .y(Axis::linear(if with_probability {
                    "Probability, firing power"
                } else {
                    "Firing power"
                })
                .limits(-0.03, 1.06))
                .mark(
                    Spans::new(preictal.map(|s| (s.start - zero_s, s.end - zero_s)))
                        .color(PREICTAL)
                        .label("Preictal"),
                )
                .marks(with_probability.then_some(probability))
                .mark(line("firing_power")?.color(RESULT).label("Firing power"))
                .mark(chosen_rule(Rules::horizontal([threshold])).label("Threshold"))
                .mark(onset_rules(onsets.map(|onset| onset - zero_s)));
            for (is_true, label, color) in [
                (true, "True alarm", Color::GREEN),
                (false, "False alarm", Color::BLACK),
            ] {
                let rows = rows_where(&alarms, "true", yes_no(is_true))?;
                let x: Vec<f64> = rows
                    .numbers("time_s")?
                    .iter()
                    .filter(|t| shown(t))
                    .map(|t| t - zero_s)
                    .collect();
                let dots = Points::new(&x, x.iter().map(|_| threshold))
                    .size(4.5)
                    .color(color)
                    .label(label);
                panel = panel.marks((!x.is_empty()).then_some(dots));
            }
            Ok(panel)
        };

        let mut figure = begin(context, "Alarms");
        if let Some(span) = of(Class::Preictal).next() {
            let length_s = span.end - span.start;
            let limits = [span.start - 2.0 * length_s, span.end + 0.5 * length_s];
            figure = figure
                .row([panel("The first test seizure", limits, span.start, true)?])
                .height(36.0);
        }
        let result = format!(
            "{} of {} seizures predicted; {:.1}% of interictal time in warning",
            first(&scores, "predicted")?,
            first(&scores, "seizures")?,
            100.0 * first(&scores, "time_in_warning")?
        );
        let limits = [times.first(), times.last()].map(|time| time.copied().unwrap_or(0.0));
        figure = figure
            .row([panel("The test set", limits, 0.0, false)?.annotation(result)])
            .height(36.0);
        finish(
            context,
            figure,
            vec![("alarms", alarms), ("course", course)],
        )
    }
}
