//! `plot-features`.

use epicycle_data::Table;
use epicycle_op::kinds::{SEIZURES, TABLE};
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::only_columns;
use epicycle_ops_common::rows::measures;
use epicycle_ops_common::spans::seizure_spans;
use epicycle_ops_drawing::colors::SEIZURE;
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Panel, Spans};

use crate::figures::courses::{
    TREND, axis_over, check_trend, in_unit, needs_envelope, signal, with_course,
};
use crate::figures::words::{DAGGER, label};
use crate::named_measures::{needs_measures, skip_if_absent};

/// More panels than this do not fit a page.
const MOST_PANELS: usize = 8;

params! {
    pub(crate) struct PlotFeatures {
        /// The figure's title.
        title: String = "Features over time".into(),
        /// The columns to draw. By default, the first eight.
        columns: Option<Vec<String>> = None,
        /// The epochs in the moving median.
        trend: usize = TREND,
    }
}

impl Params for PlotFeatures {
    fn check(&self, check: &mut Check) {
        check_trend(check, self.trend);
    }
}

impl Op for PlotFeatures {
    const NAME: &str = "plot-features";
    const ABOUT: &str = "Draws a signal, and its features over time with their moving medians.";
    const INPUTS: &[Port] = &[
        Port::new("table", TABLE, "From `label-epochs`."),
        Port::new("envelope", TABLE, "From `envelope`.").optional(),
        Port::new("seizures", SEIZURES, "Seizures to shade.").optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("table").numbers(["time_s"]);
        needs_measures(columns, "columns", self.columns.iter().flatten());
        needs_envelope(columns, "envelope");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (table, envelope): (Table, Option<Table>) =
            (context.get("table")?, context.maybe("envelope")?);
        let first = || measures(&table).into_iter().take(MOST_PANELS).collect();
        let columns: Vec<String> = self.columns.clone().unwrap_or_else(first);
        skip_if_absent(&table, &columns)?;
        let times = table.numbers("time_s")?;
        let seizures = context.maybe::<Table>("seizures")?;
        let seizures = seizures.as_ref().map(seizure_spans).transpose()?;
        let shaded = seizures
            .filter(|spans| !spans.is_empty())
            .map(|spans| Spans::new(spans).color(SEIZURE).label("Seizure"));
        let panel = |name: String| {
            let panel = Panel::new("").x(axis_over(times)).y(Axis::linear(name));
            panel.marks(shaded.clone())
        };
        let mut panels = Vec::new();
        if let Some(envelope) = &envelope {
            panels.push(panel(in_unit("Signal", Some(envelope))).mark(signal(envelope)?));
        }
        for column in &columns {
            let has_unit = ["mean", "sd", "line_length"].contains(&column.as_str());
            let name = in_unit(label(column), envelope.as_ref().filter(|_| has_unit));
            panels.push(with_course(
                panel(name),
                times,
                table.numbers(column)?,
                self.trend,
            )?);
        }
        let figure = begin(context, &self.title)
            .grid(panels)
            .columns(1)
            .height(24.0)
            .note(format!(
                "Grey: each epoch. Blue: the moving median of {} epochs. {DAGGER}",
                self.trend
            ));
        let shown: Vec<&str> = columns.iter().map(String::as_str).collect();
        let mut numbers = vec![(
            "features",
            only_columns(&table, &[&["time_s"], &shown[..]].concat())?,
        )];
        numbers.extend(envelope.map(|envelope| ("raw-envelope", envelope)));
        finish(context, figure, numbers)
    }
}
