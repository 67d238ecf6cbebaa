//! Panels of a signal and its features over time, and their axes.

use epicycle_data::Table;
use epicycle_op::{Check, Columns, Result};
use epicycle_ops_drawing::axes::{extent, padded};
use epicycle_ops_drawing::colors::{FAINT, RESULT};
use epicycle_plot::{Axis, Color, Line, Panel};

pub(crate) const TREND: usize = 50;

pub(crate) fn check_trend(check: &mut Check, trend: usize) {
    check.within("trend", trend, 1..=1_000_000);
}

/// A time axis from the first of some evenly spaced epochs to the end of the last.
pub(crate) fn axis_over(starts_s: &[f64]) -> Axis {
    match *starts_s {
        [first, second, .., last] => Axis::time("Time").limits(first, last + second - first),
        _ => Axis::time("Time"),
    }
}

/// A name with the unit of an envelope's signal, if that is known.
pub(crate) fn in_unit(name: &str, envelope: Option<&Table>) -> String {
    let units = envelope.and_then(|envelope| envelope.text("unit").ok());
    match units.unwrap_or_default().first() {
        Some(unit) if !unit.is_empty() => format!("{name} ({unit})"),
        _ => name.into(),
    }
}

/// Declares the columns that [`signal`] needs of the input `port`.
pub(crate) fn needs_envelope(columns: &mut Columns, port: &str) {
    columns.needs(port).numbers(["time_s", "low", "high"]);
}

/// The output of `envelope`, as a line that visits each part's extremes.
pub(crate) fn signal(envelope: &Table) -> Result<Line> {
    let times = envelope.numbers("time_s")?.iter().flat_map(|&t| [t, t]);
    let extremes = envelope
        .numbers("low")?
        .iter()
        .zip(envelope.numbers("high")?);
    let values = extremes.flat_map(|(&low, &high)| [low, high]);
    Ok(Line::new(times, values).color(Color::BLACK).width(0.3))
}

/// Adds each epoch's value in grey, and their moving median.
pub(crate) fn with_course(
    panel: Panel,
    times: &[f64],
    values: &[f64],
    trend: usize,
) -> Result<Panel> {
    let each = Line::new(times, values).color(FAINT).width(0.4);
    Ok(panel
        .mark(each)
        .mark(trend_line(times, values, trend)?.color(RESULT)))
}

pub(crate) fn trend_line(times: &[f64], values: &[f64], trend: usize) -> Result<Line> {
    Ok(Line::new(times, epicycle_stats::rolling_median(values, trend)?).width(0.9))
}

/// Limits for an axis, such that a few wild values do not flatten the rest, and how
/// many values lie beyond them.
pub(crate) fn robust_limits(values: &[f64]) -> ((f64, f64), usize) {
    let (mut low, mut high) = extent(values);
    if let Some(&[lower, upper]) = epicycle_stats::quantiles(values, &[0.02, 0.98]).as_deref()
        && upper > lower
    {
        (low, high) = (low.max(2.0 * lower - upper), high.min(2.0 * upper - lower));
    }
    let (low, high) = padded((low, high), 0.05);
    let beyond = values.iter().filter(|&&value| value < low || value > high);
    ((low, high), beyond.count())
}

/// A sentence for a figure's note, after a space, unless `count` is 0.
pub(crate) fn beyond_text(count: usize) -> String {
    match count {
        0 => String::new(),
        _ => format!(" Values beyond the axes: {count}."),
    }
}
