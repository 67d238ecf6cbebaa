//! Seizures that cannot be right, or that may not be.

use std::collections::HashSet;
use std::path::PathBuf;

use epicycle_data::{DAY_S, Result};

use super::event::{Event, places};
use super::pairing::MARKER_S;
use super::timeline::Timeline;
use crate::tables::reader::TableReader;

/// A longer seizure is rarer than a wrong unit.
const LONG_S: f64 = 3600.0;

/// Refuses the first seizure that cannot be right.
pub(super) fn check(seizures: &[Event]) -> Result<()> {
    const FROM_START: &str = "correct the row or remove it; times count from the start of the recording, which `start` can correct";
    let mut seen = HashSet::new();
    for seizure in seizures {
        let Event {
            onset_s: onset,
            offset_s: offset,
            ..
        } = *seizure;
        // Beside an anonymised start, such a number of seconds would give the date away.
        let (cause, hint) = if onset > 5e8 {
            (
                "the onset is years outside the recording, as a date in Unix time would be".into(),
                FROM_START,
            )
        } else if onset < -366.0 * DAY_S {
            (
                "the onset is years outside the recording".into(),
                FROM_START,
            )
        } else if !offset.is_finite() {
            (
                "the offset is missing".into(),
                "fill it in, remove the row, or set `duration`",
            )
        } else if onset < 0.0 {
            (
                format!("the onset, {onset} s, is before the recording starts"),
                FROM_START,
            )
        } else if offset < onset {
            (
                format!("the offset, {offset} s, is before the onset, {onset} s"),
                "correct the row; if the column holds durations, call it `duration_s`",
            )
        } else if !seen.insert((onset.to_bits(), offset.to_bits())) {
            (
                format!("the seizure at {onset} s is listed twice"),
                "remove one of the two",
            )
        } else {
            continue;
        };
        return Err(seizure.fault(cause).hint(hint));
    }
    Ok(())
}

impl TableReader {
    /// Seizures outside the recording stay, so that the others keep their numbers.
    /// If all are outside, the times are wrong, unless they come with a release
    /// of which only some hours have been fetched.
    pub(super) fn check_within(
        &mut self,
        seizures: &[Event],
        timeline: &Timeline,
        files: &[PathBuf],
        is_released: bool,
    ) -> Result<()> {
        let Some(end_s) = timeline.end_s() else {
            return Ok(());
        };
        let (late, within): (Vec<&Event>, Vec<&Event>) = seizures
            .iter()
            .partition(|seizure| seizure.onset_s >= end_s);
        if let Some(first) = late.first().filter(|_| within.is_empty() && !is_released) {
            return Err(first.fault(format!("this seizure is outside the recording, which ends at {end_s:.0} s, and so is every other"))
                .hint("correct the row, check the unit of the times and the recording's `start`, or add the files that hold it"));
        } else if !late.is_empty() {
            self.warnings.push(format!(
                "these seizures are outside the recording, which ends at {end_s:.0} s: {}; correct or remove those rows, or add the files that hold them",
                places(&late, files)
            ));
        }
        let is_recorded = |time_s: f64| {
            let next = timeline
                .segments
                .partition_point(|segment| segment.end <= time_s);
            timeline
                .segments
                .get(next)
                .is_some_and(|segment| segment.start <= time_s)
        };
        let unrecorded: Vec<&Event> = within
            .iter()
            .copied()
            .filter(|seizure| !is_recorded(seizure.onset_s))
            .collect();
        if !unrecorded.is_empty() {
            self.warnings.push(format!("these seizures begin in a gap of the recording: {}; check those rows, or add the files that hold them", places(&unrecorded, files)));
        }
        let cut: Vec<&Event> = within
            .into_iter()
            .filter(|seizure| seizure.offset_s > end_s + MARKER_S)
            .collect();
        if !cut.is_empty() {
            self.warnings.push(format!("these seizures end outside the recording, which ends at {end_s:.0} s: {}; check those rows", places(&cut, files)));
        }
        Ok(())
    }

    /// Warns of what is more often a slip than a fact. `seizures` are in time order.
    pub(super) fn check_lengths(&mut self, seizures: &[Event], files: &[PathBuf]) {
        let (mut overlapping, mut end_s) = (Vec::new(), 0.0);
        for seizure in seizures {
            overlapping.extend((seizure.onset_s < end_s).then_some(seizure));
            end_s = seizure.offset_s.max(end_s);
        }
        if !overlapping.is_empty() {
            self.warnings.push(format!(
                "these seizures begin before an earlier one ends, and count as seizures of their own: {}; if they are the same ones, remove them or set `label`",
                places(&overlapping, files)
            ));
        }
        let long: Vec<&Event> = seizures
            .iter()
            .filter(|seizure| seizure.offset_s - seizure.onset_s > LONG_S)
            .collect();
        if !long.is_empty() {
            self.warnings.push(format!(
                "these seizures last over an hour: {}; check their ends, and the unit of the times",
                places(&long, files)
            ));
        }
    }
}
