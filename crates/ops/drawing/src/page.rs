//! What all figures share: their frame, and the numbers that go with them.

use epicycle_data::{Rendered, Table};
use epicycle_op::kinds::FIGURE;
use epicycle_op::{Context, Port, Result, Values, listed};
use epicycle_plot::Figure;

/// The outputs of every op that draws.
pub const OUTPUTS: &[Port] = &[Port::new(
    "figure",
    FIGURE,
    "SVG, PNG and PDF, with the numbers shown as CSV.",
)];

const SIMULATED: &str = "Simulated data";

/// An empty figure that names its subject, and says if it is simulated.
pub fn begin(context: &Context<'_>, title: &str) -> Figure {
    let (subject, simulated) = context.label();
    let figure = Figure::new(subject.map_or(title.into(), |subject| format!("{subject}: {title}")));
    if simulated {
        figure.badge(SIMULATED)
    } else {
        figure
    }
}

/// As [`begin`], for a figure of data that is simulated even if the study's subjects are real.
pub fn begin_simulated(context: &Context<'_>, title: &str) -> Figure {
    begin(context, title).badge(SIMULATED)
}

/// Adds a note on any absent subjects, renders the figure, and puts it and its `numbers` at the
/// output `figure`.
pub fn finish(
    context: &Context<'_>,
    mut figure: Figure,
    numbers: Vec<(&str, Table)>,
) -> Result<()> {
    let mut reasons: Vec<&str> = context.absent().iter().map(|(_, why)| *why).collect();
    reasons.sort_unstable();
    reasons.dedup();
    for reason in reasons {
        let subjects = context
            .absent()
            .iter()
            .filter(|(_, why)| *why == reason)
            .map(|(subject, _)| subject);
        figure = figure.note(format!("Without {} ({reason}).", listed(subjects)));
    }
    let files = figure.render()?;
    let numbers = numbers
        .into_iter()
        .map(|(name, table)| (name.into(), table))
        .collect();
    context.put(
        "figure",
        Rendered {
            svg: files.svg.into_bytes(),
            png: files.png,
            pdf: files.pdf,
            numbers,
        },
    );
    Ok(())
}

/// The value of `subject` among the values gathered from all subjects.
pub fn of<'a, T>(gathered: &'a [(String, T)], subject: &str) -> Option<&'a T> {
    gathered
        .iter()
        .find(|(name, _)| name == subject)
        .map(|(_, value)| value)
}

/// A table of times and named signals.
pub fn timed_table<'a>(
    times: &[f64],
    signals: impl IntoIterator<Item = (&'a String, impl IntoIterator<Item = &'a f64>)>,
) -> Table {
    let start = Table::new().with_numbers("time_s", times.iter().copied());
    signals.into_iter().fold(start, |table, (name, values)| {
        table.with_numbers(name, values.into_iter().map(|&value| brief(value)))
    })
}

/// Rounds to six significant digits, which halves the size of the files of long traces.
pub fn brief(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
