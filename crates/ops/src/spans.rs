//! Seizures as spans of time.

use epicycle_data::Table;
use epicycle_op::{Context, Port, Result};

use epicycle_op::Values;
use epicycle_op::kinds::SEIZURES;

/// A start and an end, in seconds on the recording's timeline.
pub(crate) type Span = (f64, f64);

/// Times that differ by less than this are equal.
pub(crate) const ROUNDING_S: f64 = 1e-6;

/// The column in which seizures that were taken from a longer list keep their numbers.
pub(crate) const NUMBER: &str = "seizure_number";

/// The input of an op that must keep clear of the seizures that it does not analyse, too.
pub(crate) const ALL: Port = Port::new(
    "all",
    SEIZURES,
    "Every seizure, if `seizures` is a selection.",
)
.optional();

/// The seizures at [`ALL`], or else those at `seizures`.
pub(crate) fn all_seizures(context: &Context<'_>) -> Result<Table> {
    match context.maybe(ALL.name)? {
        Some(all) => Ok(all),
        None => context.get("seizures"),
    }
}

/// Each seizure's onset and offset.
pub(crate) fn seizure_spans(seizures: &Table) -> Result<Vec<Span>> {
    let onsets = seizures.numbers("onset_s")?.iter().copied();
    Ok(onsets
        .zip(seizures.numbers("offset_s")?.iter().copied())
        .collect())
}

/// The time from the end of the seizures that began earlier to `onset_s`.
pub(crate) fn quiet_before_s(all: &Table, onset_s: f64) -> Result<f64> {
    let earlier = seizure_spans(all)?.into_iter();
    Ok(earlier
        .filter(|(onset, _)| *onset < onset_s)
        .map(|(_, offset)| onset_s - offset)
        .fold(f64::INFINITY, f64::min))
}

pub(crate) fn within(inner: Span, outer: Span) -> bool {
    outer.0 <= inner.0 + ROUNDING_S && inner.1 <= outer.1 + ROUNDING_S
}

pub(crate) fn touches(span: Span, others: &[Span]) -> bool {
    let overlaps = |other: &Span| other.0 + ROUNDING_S < span.1 && span.0 + ROUNDING_S < other.1;
    others.iter().any(overlaps)
}
