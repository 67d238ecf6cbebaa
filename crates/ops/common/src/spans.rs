//! Seizures as spans of time.

use epicycle_data::Table;
use epicycle_op::kinds::SEIZURES;
use epicycle_op::{Context, Port, Result, Values};

/// A start and an end, in seconds on the recording's timeline.
pub type Span = (f64, f64);

/// Times that differ by less than this are equal.
pub const ROUNDING_S: f64 = 1e-6;

/// The column in which seizures that were taken from a longer list keep their numbers.
pub const NUMBER: &str = "seizure_number";

/// An optional input for an op that must also avoid the seizures that it does not analyse.
pub const ALL: Port = Port::new(
    "all",
    SEIZURES,
    "Every seizure, if `seizures` is a selection.",
)
.optional();

/// The seizures at the input [`ALL`] if it is connected, and otherwise those at `seizures`.
pub fn all_seizures(context: &Context<'_>) -> Result<Table> {
    match context.maybe(ALL.name)? {
        Some(all) => Ok(all),
        None => context.get("seizures"),
    }
}

/// Each seizure's onset and offset.
pub fn seizure_spans(seizures: &Table) -> Result<Vec<Span>> {
    let onsets = seizures.numbers("onset_s")?.iter().copied();
    Ok(onsets
        .zip(seizures.numbers("offset_s")?.iter().copied())
        .collect())
}

/// The time from the latest end of an earlier seizure to `onset_s`. It is infinite if no
/// seizure began earlier.
pub fn quiet_before_s(all: &Table, onset_s: f64) -> Result<f64> {
    let earlier = seizure_spans(all)?.into_iter();
    Ok(earlier
        .filter(|(onset, _)| *onset < onset_s)
        .map(|(_, offset)| onset_s - offset)
        .fold(f64::INFINITY, f64::min))
}

/// Whether `inner` lies wholly inside `outer`, allowing for rounding.
#[inline]
pub fn within(inner: Span, outer: Span) -> bool {
    outer.0 <= inner.0 + ROUNDING_S && inner.1 <= outer.1 + ROUNDING_S
}

/// Whether `span` overlaps any of `others` by more than rounding.
#[inline]
pub fn touches(span: Span, others: &[Span]) -> bool {
    let overlaps = |other: &Span| other.0 + ROUNDING_S < span.1 && span.0 + ROUNDING_S < other.1;
    others.iter().any(overlaps)
}
