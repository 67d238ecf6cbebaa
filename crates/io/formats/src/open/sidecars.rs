//! Applying what BIDS sidecars say about a file.

use std::collections::HashMap;

use epicycle_data::Result;

use crate::names::{kept_apart, listed};
use crate::recording::Warnings;
use crate::recording::microvolts_in;
use crate::recording::{Annotation, Part, Start};
use crate::tables::bids::read_sidecars;

/// Corrects the start and channels of `part`, and adds the events of its table.
pub(super) fn apply(part: &mut Part) -> Result<()> {
    let sidecars = read_sidecars(&part.path)?;
    if let Some(moment) = sidecars.start {
        let stated = Start::at(moment);
        let whole_seconds = moment.subsec_nanosecond() == 0;
        let same_second = |own: &Start| whole_seconds && own.clock_s.floor() == stated.clock_s;
        // A header may know the fraction of a second that the table leaves off.
        let own = part
            .start
            .filter(|own| same_second(own) && !own.whole_seconds);
        part.start = Some(Start {
            clock_s: own.map_or(stated.clock_s, |own| own.clock_s),
            whole_seconds: whole_seconds && own.is_none(),
            ..stated
        });
    }
    part.mains_hz = sidecars.mains_hz;
    let names: Vec<String> = sidecars
        .channels
        .iter()
        .map(|row| row.name.to_lowercase())
        .collect();
    let mut rows: HashMap<String, _> = kept_apart(&names)
        .into_iter()
        .zip(&sidecars.channels)
        .collect();
    for signal in &mut part.signals {
        let name = signal.name.to_lowercase();
        let Some(row) = rows
            .remove(&name)
            .or_else(|| rows.remove(name.strip_prefix("eeg ")?))
        else {
            continue;
        };
        signal.state_type(&row.kind);
        signal.bad = row.bad;
        // Converters write the unit in which they hold a signal, so the file's own comes first.
        if microvolts_in(&signal.unit).is_none() && microvolts_in(&row.unit).is_some() {
            signal.unit.clone_from(&row.unit);
        }
    }
    let mut strangers: Vec<&str> = rows.values().map(|row| row.name.as_str()).collect();
    strangers.sort_unstable();
    if !strangers.is_empty() {
        part.warnings.push(format!(
            "its channels.tsv lists channels that it lacks, whose type and status are not used: {}",
            listed(strangers)
        ));
    }
    // Onsets in the table count stored samples, except in EDF, whose records have times of their own.
    let rate = part
        .signals
        .first()
        .filter(|signal| signal.per_frame == 1)
        .map(|signal| signal.rate);
    let placed = |event: Annotation| match rate.filter(|_| part.runs.len() > 1) {
        Some(rate) => Annotation::among(
            &part.runs,
            rate,
            event.onset_s * rate,
            event.duration_s * rate,
            event.label,
        ),
        None => event,
    };
    part.events = sidecars
        .events
        .map(|events| events.into_iter().map(placed).collect());
    Ok(())
}

/// The first frequency of the mains that a sidecar gives.
pub(super) fn mains_hz(parts: &[Part], warnings: &mut Warnings) -> Option<f64> {
    let mut stated = parts
        .iter()
        .filter_map(|part| Some((&part.path, part.mains_hz?)));
    let (_, first) = stated.next()?;
    for (path, hz) in stated.filter(|&(_, hz)| hz != first) {
        warnings.about(path, &format!("its sidecar gives the mains as {hz} Hz, but an earlier one as {first} Hz; only one can be notched out"));
    }
    Some(first)
}
