//! `plot-factorisation`.

use epicycle_data::{Array, Table};
use epicycle_engine::{Context, Op, Params, Port, Result, params};
use epicycle_plot::{Axis, Color, ColorBar, Line, Panel, Rules};
use ndarray::{Array2, s};

use crate::figures::page::{OUTPUTS, begin, brief, finish, rows_where};
use crate::figures::panels::{feature_map, imputed, lanes, raw_traces, time_axis, weights_panel};
use crate::kinds::{RECORDING, SEIZURES, SERIES, TABLE, WEIGHTS};
use crate::values::Values;

/// About the pixels across the panel.
const COLUMNS: usize = 1000;
const TRACE_S: f64 = 10.0;

params! {
    pub(crate) struct PlotFactorisation {}
}

impl Params for PlotFactorisation {}

impl Op for PlotFactorisation {
    const NAME: &str = "plot-factorisation";
    const ABOUT: &str = "Draws raw traces, the series X, and its factors W and H.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "X."),
        Port::new("weights", WEIGHTS, "W."),
        Port::new("components", SERIES, "H."),
        Port::new("ranks", TABLE, "The rank search.").optional(),
        Port::new(
            "recording",
            RECORDING,
            "For 10 s from the middle of its longest stretch.",
        )
        .optional(),
        Port::new("seizures", SEIZURES, "To mark their onsets.").optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (series, weights, components): (Array, Array, Array) = (
            context.get("series")?,
            context.get("weights")?,
            context.get("components")?,
        );
        let (mut figure, mut numbers) = (begin(context, "factorisation"), Vec::new());
        if let Some(recording) = context.maybe_recording("recording")? {
            let layout = recording.layout();
            let longest = layout
                .segments
                .iter()
                .max_by_key(|segment| segment.end - segment.start)
                .cloned()
                .unwrap_or_default();
            let start = longest.start
                + (longest.end - longest.start).saturating_sub(layout.sample_at(TRACE_S)) / 2;
            let title = format!(
                "Raw signal, {:.1} h into the recording",
                start as f64 / layout.rate / 3600.0
            );
            let (panel, table) = raw_traces(
                &title,
                &*recording,
                start..longest.end.min(start + layout.sample_at(TRACE_S)),
                start,
            )?;
            figure = figure.row([panel]).height(36.0);
            numbers.push(("raw", table));
        }

        let time = series.time()?;
        let (shown, table) = averaged(&series)?;
        let (panel, map) = feature_map("Normalised series X", &series.axes()[1..], shown.view());
        let x = panel
            .x(time_axis(time))
            .colors(ColorBar::sequential("X"))
            .mark(map.x(time.start_s, time.at(time.len)));
        let (traces, h) = lanes(
            components.time()?,
            &components.variables(),
            components.flat(),
        );
        let seizures = context.maybe::<Table>("seizures")?;
        let onsets = seizures
            .as_ref()
            .map(|seizures| seizures.numbers("onset_s"))
            .transpose()?
            .filter(|onsets| !onsets.is_empty());
        let h_panel = Panel::new("Components H")
            .x(time_axis(time))
            .marks(imputed(time))
            .mark(traces)
            .marks(onsets.map(|onsets| {
                Rules::vertical(onsets)
                    .color(Color::RED)
                    .width(0.4)
                    .label("Seizure")
            }));
        numbers.extend([("x", table), ("w", weights.to_table()), ("h", h)]);

        let mut last = vec![weights_panel(&weights)?];
        if let Some(ranks) = context
            .maybe::<Table>("ranks")?
            .filter(|ranks| ranks.rows() > 1)
        {
            let chosen = rows_where(&ranks, "chosen", "yes")?;
            for (column, title, label) in [
                ("error", "Error", "Mean |X − WH|"),
                ("correlation", "Redundancy", "Largest |correlation|"),
            ] {
                let line = Line::new(ranks.numbers("rank")?, ranks.numbers(column)?);
                let rule = Rules::vertical(chosen.numbers("rank")?).dashed();
                last.push(
                    Panel::new(title)
                        .x(Axis::linear("Rank").integer())
                        .y(Axis::linear(label))
                        .mark(rule)
                        .mark(line),
                );
            }
            numbers.push(("ranks", ranks));
        }
        finish(
            context,
            figure
                .row([x])
                .height(42.0)
                .row([h_panel])
                .height(42.0)
                .row(last)
                .height(36.0),
            numbers,
        )
    }
}

/// Variables × groups of epochs, as the mean of the measured ones.
fn averaged(series: &Array) -> Result<(Array2<f64>, Table)> {
    let (time, values) = (series.time()?, series.flat());
    let (measured, groups) = (time.measured(), time.len.min(COLUMNS));
    let mut means = Array2::zeros((values.ncols(), groups));
    for group in 0..groups {
        let epochs = (group * time.len / groups..(group + 1) * time.len / groups)
            .filter(|&epoch| measured[epoch]);
        let count = epochs.clone().count() as f64;
        let mut mean = means.slice_mut(s![.., group]);
        epochs.for_each(|epoch| mean += &values.row(epoch));
        mean.mapv_inplace(|sum: f64| brief(sum / count));
    }
    let starts = Table::new().with_numbers(
        "time_s",
        (0..groups).map(|group| time.at(group * time.len / groups)),
    );
    let table = series
        .variables()
        .iter()
        .zip(means.rows())
        .fold(starts, |table, (name, row)| {
            table.with_numbers(name, row.iter().copied())
        });
    Ok((means, table))
}
