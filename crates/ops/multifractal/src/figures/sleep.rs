//! `plot-sleep`.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Problem, Result, Values, params};
use epicycle_ops_common::columns::{only_columns, present};
use epicycle_ops_common::labels::channel_and_feature;
use epicycle_ops_common::rows::measures;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Color, Line, Panel, Violins};

use crate::figures::courses::{
    TREND, axis_over, beyond_text, check_trend, robust_limits, trend_line,
};
use crate::figures::words::{DAGGER, label, stage_color};
use crate::grouping::grouped;
use crate::sleep::depths;

params! {
    pub(crate) struct PlotSleep {
        /// The channels to draw. By default, the first two.
        channels: Option<Vec<String>> = None,
        /// The epochs in the moving median.
        trend: usize = TREND,
    }
}

impl Params for PlotSleep {
    fn check(&self, check: &mut Check) {
        let sound = self.channels.as_ref().is_none_or(|names| !names.is_empty());
        check.that("channels", sound, "name at least one channel");
        check_trend(check, self.trend);
    }
}

impl Op for PlotSleep {
    const NAME: &str = "plot-sleep";
    const ABOUT: &str =
        "Draws a night's hypnogram, its features over time, and their violins by stage.";
    const INPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "From `label-epochs`, with a `stage`.",
    )];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("table")
            .numbers(["time_s"])
            .columns(["stage"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        depths(&table)?;
        let (times, stages, all) = (
            table.numbers("time_s")?,
            grouped(&table, "stage")?,
            measures(&table),
        );
        let names = || stages.iter().map(|stage| &stage.0);
        let split = |column| channel_and_feature(&table, column);
        let (channels, features) = self.choose(all.iter().map(|column| split(column)))?;
        if channels == [""] {
            self.check_lone_channel(&table, &all)?;
        }
        let columns: Vec<&str> = all
            .iter()
            .map(String::as_str)
            .filter(|column| channels.contains(&split(column).0))
            .collect();

        let place = |own: &String| {
            names()
                .position(|name| name == own)
                .map_or(f64::NAN, |p| p as f64)
        };
        let hypnogram = Line::new(times, table.text("stage")?.iter().map(place)).steps();
        let mut courses = vec![
            Panel::new("")
                .x(axis_over(times))
                .y(Axis::categories("Stage", names()).reversed())
                .mark(hypnogram.color(Color::BLACK).width(0.7)),
        ];
        for &feature in &features {
            let mut panel = Panel::new("")
                .x(axis_over(times))
                .y(Axis::linear(label(feature)));
            let own = columns.iter().filter(|column| split(column).1 == feature);
            for (index, column) in own.enumerate() {
                let line = trend_line(times, table.numbers(column)?, self.trend)?;
                let line = line.color(Color::series(index, channels.len()));
                panel = panel.mark(match split(column).0 {
                    "" => line,
                    channel => line.label(channel),
                });
            }
            courses.push(panel);
        }

        let (mut violins, mut hidden) = (Vec::new(), 0);
        for column in &columns {
            let (channel, feature) = split(column);
            let ((low, high), beyond) = robust_limits(table.numbers(column)?);
            hidden += beyond;
            let mut panel = Panel::new(channel)
                .x(Axis::categories("Stage", names()))
                .y(Axis::linear(label(feature)).limits(low, high));
            for (index, (stage, rows)) in stages.iter().enumerate() {
                let values = present(rows.numbers(column)?);

                let violin = Violins::new([values]).without_points().at([index as f64]);
                panel = panel.mark(violin.color(stage_color(stage).unwrap_or(Color::GREY)));
            }
            violins.push(panel);
        }
        let beyond = beyond_text(hidden);
        let figure = begin(context, "Features across a night")
            .grid(courses)
            .columns(1)
            .height(20.0)
            .grid(violins)
            .columns(features.len().min(4))
            .height(32.0)
            .note(format!(
                "Lines are moving medians of {} epochs, and bars the median of each stage.{beyond} {DAGGER}",
                self.trend
            ));
        let shown = only_columns(&table, &[&["time_s", "stage"], &columns[..]].concat())?;
        finish(context, figure, vec![("epochs", shown)])
    }
}

impl PlotSleep {
    /// Where the headings name no channel, `channels` must include the one that `short_names`
    /// left out of them.
    fn check_lone_channel(&self, table: &Table, measures: &[String]) -> Result<()> {
        let Some(wanted) = &self.channels else {
            return Ok(());
        };
        let lone = measures
            .iter()
            .find_map(|name| match &table.meaning(name).labels[..] {
                [channel, _] => Some(&channel.text),
                _ => None,
            });
        match wanted.first() {
            Some(name) if lone.is_none_or(|lone| !wanted.contains(lone)) => {
                Err(Problem::unknown("there is no channel", name, lone).into())
            }
            _ => Ok(()),
        }
    }

    /// The channels to draw, and all features.
    fn choose<'a>(
        &'a self,
        columns: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Result<(Vec<&'a str>, Vec<&'a str>)> {
        let (mut channels, mut features) = (Vec::new(), Vec::new());
        for (channel, feature) in columns {
            for (seen, name) in [(&mut channels, channel), (&mut features, feature)] {
                if !seen.contains(&name) {
                    seen.push(name);
                }
            }
        }
        let Some(wanted) = self.channels.as_ref().filter(|_| channels != [""]) else {
            channels.truncate(2);
            return Ok((channels, features));
        };
        match wanted
            .iter()
            .find(|name| !channels.contains(&name.as_str()))
        {
            Some(name) => Err(Problem::unknown("there is no channel", name, channels).into()),
            None => Ok((wanted.iter().map(String::as_str).collect(), features)),
        }
    }
}
