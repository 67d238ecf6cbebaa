//! Panels that several figures draw.

use std::ops::Range;

use epicycle_data::{Array, DAY_S, Recording, Table, Time};
use epicycle_op::kinds::RECORDING;
use epicycle_op::{Columns, Port, Result};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_common::onsets::mode_number;
use epicycle_ops_drawing::page::timed_table;
use epicycle_plot::{
    Axis, Color, ColorBar, Heatmap, Line, Panel, Points, Spans, Text, Traces, format_period,
};
use ndarray::{Array2, ArrayView2, s};

/// More traces than this cannot be told apart in a panel.
const MOST_CHANNELS: usize = 12;
/// The most columns of a heat map, which is about the width of a panel in pixels.
const COLUMNS: usize = 1000;
/// The length of a sample of raw signal.
const TRACE_S: f64 = 10.0;

/// Shades the imputed epochs.
pub(crate) fn imputed(time: &Time) -> Option<Spans> {
    let spans = time
        .imputed
        .iter()
        .map(|span| (time.at(span.start), time.at(span.end)));
    (!time.imputed.is_empty()).then(|| Spans::new(spans).label("Imputed"))
}

/// The columns of `values` (time × series) as traces one below another, and as a table.
pub(crate) fn lanes(time: &Time, names: &[String], values: ArrayView2<'_, f64>) -> (Traces, Table) {
    let times: Vec<f64> = (0..time.len).map(|epoch| time.at(epoch)).collect();
    let named = || names.iter().zip(values.columns());
    (Traces::new(&times, named()), timed_table(&times, named()))
}

/// A stretch of a recording, in evenly chosen channels, against time from `zero`.
pub(crate) fn raw_traces(
    title: &str,
    recording: &dyn Recording,
    samples: Range<u64>,
    zero: u64,
) -> Result<(Panel, Table)> {
    let layout = recording.layout();
    let block = recording.stretch(samples.clone())?;
    let times: Vec<f64> = samples
        .map(|sample| (sample as f64 - zero as f64) / layout.rate)
        .collect();
    let chosen = layout
        .channels
        .iter()
        .zip(block.rows())
        .step_by(layout.channels.len().div_ceil(MOST_CHANNELS));
    let signals: Vec<(&String, Vec<f64>)> = chosen
        .map(|(name, row)| (name, row.iter().map(|&v| v.into()).collect()))
        .collect();
    let table = timed_table(&times, signals.iter().map(|(name, row)| (*name, row)));
    let traces =
        Traces::new(times, signals).shared_scale(if layout.microvolts { "µV" } else { "" });
    Ok((
        Panel::new(title)
            .x(Axis::time("Time"))
            .y(Axis::linear("Channel"))
            .mark(traces),
        table,
    ))
}

/// The input of [`sample_of_raw`].
pub(crate) const SAMPLED: Port = Port::new(
    "recording",
    RECORDING,
    "For 10 s from the middle of its longest stretch.",
)
.optional();

/// Some seconds from the middle of a recording's longest stretch.
pub(crate) fn sample_of_raw(recording: &dyn Recording) -> Result<(Panel, Table)> {
    let layout = recording.layout();
    let longest = layout
        .segments
        .iter()
        .max_by_key(|segment| segment.end - segment.start)
        .cloned()
        .unwrap_or_default();
    let start =
        longest.start + (longest.end - longest.start).saturating_sub(layout.sample_at(TRACE_S)) / 2;
    let title = format!(
        "Raw signal, {:.1} h into the recording",
        start as f64 / layout.rate / 3600.0
    );
    raw_traces(
        &title,
        recording,
        start..longest.end.min(start + layout.sample_at(TRACE_S)),
        start,
    )
}

/// Shrinks a series to variables × at most [`COLUMNS`] groups of epochs, by the mean of each
/// group's measured epochs. Also gives these means as a table.
pub(crate) fn averaged(series: &Array) -> Result<(Array2<f64>, Table)> {
    let (time, values) = (series.time()?, series.flat());
    let (measured, groups) = (time.measured(), time.len.min(COLUMNS));
    let mut means = Array2::zeros((values.ncols(), groups));
    for group in 0..groups {
        let epochs = (group * time.len / groups..(group + 1) * time.len / groups)
            .filter(|&epoch| measured[epoch]);
        let count = epochs.clone().count() as f64;
        let mut mean = means.slice_mut(s![.., group]);
        epochs.for_each(|epoch| mean += &values.row(epoch));
        mean.mapv_inplace(|sum: f64| sum / count);
    }
    let starts: Vec<f64> = (0..groups)
        .map(|group| time.at(group * time.len / groups))
        .collect();
    let table = timed_table(&starts, series.variables().iter().zip(means.rows()));
    Ok((means, table))
}

/// A heat map with a row for each combination of `axes`, named by the first of them.
pub(crate) fn feature_map(
    title: &str,
    axes: &[epicycle_data::Axis],
    values: ArrayView2<'_, f64>,
) -> (Panel, Heatmap) {
    let names = axes
        .first()
        .map(epicycle_data::Axis::text)
        .unwrap_or_default();
    let label = if axes.len() > 1 {
        "Channels, by band"
    } else {
        "Variable"
    };
    let map = Heatmap::new(values).y(-0.5, names.len() as f64 - 0.5);
    (
        Panel::new(title).y(Axis::categories(label, names).reversed()),
        map,
    )
}

pub(crate) fn weights_panel(weights: &Array) -> Result<Panel> {
    let (features, last) = weights.axes().split_at(weights.axes().len() - 1);
    let components = last[0].text();
    let (panel, map) = feature_map(
        "Weights W",
        features,
        epicycle_ops_common::onsets::weight_matrix(weights)?.view(),
    );
    Ok(panel
        .x(Axis::categories("Component", components))
        .colors(ColorBar::sequential("Weight"))
        .mark(map))
}

/// A seizure × seizure matrix.
pub(crate) fn matrix_panel(
    title: &str,
    seizures: &[f64],
    values: ArrayView2<'_, f64>,
    colors: ColorBar,
) -> Panel {
    let axis = || Axis::categories("Seizure", seizures);
    Panel::new(title)
        .x(axis())
        .y(axis().reversed())
        .colors(colors)
        .mark(Heatmap::new(values))
        .square()
}

/// The period of each bin of some spectra.
pub(crate) fn periods(spectra: &Array) -> Vec<f64> {
    spectra.axes()[1]
        .values()
        .into_iter()
        .map(|per_day| DAY_S / per_day)
        .collect()
}

/// The sum of the modes' spectra, without the residue's.
pub(crate) fn summed(spectra: &Array) -> Result<Vec<f64>> {
    Ok(spectra
        .two()?
        .slice(s![..-1, ..])
        .sum_axis(ndarray::Axis(0))
        .to_vec())
}

/// Each mode's spectrum, coloured from fast to slow.
pub(crate) fn spectra_panel(title: &str, spectra: &Array) -> Result<Panel> {
    let (power, periods) = (spectra.two()?, periods(spectra));
    let count = power.nrows() - 1;
    let lines = (0..count).map(|mode| {
        Line::new(&periods, power.row(mode))
            .color(Color::ordered(mode, count))
            .width(0.7)
    });
    Ok(Panel::new(title)
        .x(Axis::period("Period"))
        .y(Axis::log("Power"))
        .marks(lines)
        .if_empty("Nothing is left"))
}

/// The period of the mode that a predictor is named after; NaN if it has none.
pub(crate) fn period_of(predictor: &str, peaks: Option<&Table>) -> f64 {
    let period = || {
        peaks?
            .numbers("period_s")
            .ok()?
            .get(mode_number(predictor)? - 1)
            .copied()
    };
    period().unwrap_or(f64::NAN)
}

/// Such as "mode 6 (26 min)", "mode 16 (residue)" or "time".
pub(crate) fn predictor_label(predictor: &str, peaks: Option<&Table>) -> String {
    match period_of(predictor, peaks) {
        period if period.is_finite() => format!("{predictor} ({})", format_period(period)),
        _ if peaks.is_some_and(|peaks| mode_number(predictor) == Some(peaks.rows())) => {
            format!("{predictor} (residue)")
        }
        _ => predictor.into(),
    }
}

/// Declares the columns that [`pathways_panel`] reads of the input `pathways`.
pub(crate) fn needs_pathways(columns: &mut Columns) {
    columns.needs("pathways").numbers(["seizure", "x", "y"]);
}

/// All pathways in one plane, each with a dot at its start.
pub(crate) fn pathways_panel(pathways: &Table) -> Result<Panel> {
    let seizures = distinct(pathways, "seizure")?;
    let mut panel = Panel::new("Seizure pathways")
        .x(Axis::linear("MDS 1"))
        .y(Axis::linear("MDS 2"))
        .square();
    let mut starts = Vec::new();
    for (index, seizure) in seizures.iter().enumerate() {
        let path = rows_where(pathways, "seizure", seizure)?;
        let (x, y) = (path.numbers("x")?, path.numbers("y")?);
        panel = panel.mark(
            Line::new(x, y)
                .color(Color::ordered(index, seizures.len()))
                .width(0.6),
        );
        starts.push([x[0], y[0], path.numbers("seizure")?[0]]);
    }
    let column = |index: usize| starts.iter().map(move |start| start[index]);
    let dots = Points::new(column(0), column(1))
        .values(column(2))
        .size(4.0);
    // More than ten numbers would overlap, so then only the colour bar names the seizures.
    let numbers = starts
        .iter()
        .filter(|_| starts.len() <= 10)
        .map(|[x, y, number]| Text::new(*x, *y, number.to_string()));
    Ok(panel
        .colors(ColorBar::along(Axis::linear("Seizure").integer()))
        .mark(dots)
        .marks(numbers))
}

/// The height of each row of `table` on an axis of `subjects`, in the lane of
/// band `index` of `count`.
pub(crate) fn subject_rows(
    table: &Table,
    subjects: &[String],
    index: usize,
    count: usize,
) -> Result<Vec<f64>> {
    let offset = 0.7 * ((index as f64 + 0.5) / count as f64 - 0.5);
    let place = |owner: &String| {
        subjects
            .iter()
            .position(|subject| subject == owner)
            .unwrap_or(0)
    };
    Ok(table
        .text("subject")?
        .iter()
        .map(|owner| place(owner) as f64 + offset)
        .collect())
}
