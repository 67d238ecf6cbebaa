//! Clusters of events, and random places for them in a recording with gaps.
//!
//! A placing is allowed if every event is on a measured epoch and the clusters
//! are still more than the cluster gap apart, as the real ones are by definition.
//! Letting them overlap would compare evenly spread real clusters with bunched
//! drawn ones, and reject too often at periods a little over the gap. Moves are
//! reversible and leave the uniform distribution over allowed placings unchanged.

use std::collections::BTreeMap;

use epicycle_random::Stream;

/// Moves for each cluster in one scattering. A cluster is passed over once in e¹⁰.
const MOVES: usize = 10;
/// Places tried in one move. Like `MOVES`, it bears on power but not on validity.
const TRIES: usize = 20;

pub(crate) struct Clusters<'a> {
    /// The real epochs of each cluster's events, rising.
    members: Vec<&'a [usize]>,
    measured: &'a [bool],
    measured_epochs: Vec<usize>,
    gap: usize,
}

impl<'a> Clusters<'a> {
    /// Groups `events`, which must be rising and on measured epochs.
    pub(crate) fn new(events: &'a [usize], measured: &'a [bool], gap: usize) -> Self {
        Self {
            members: events.chunk_by(|a, b| b - a <= gap).collect(),
            measured,
            measured_epochs: (0..measured.len()).filter(|&e| measured[e]).collect(),
            gap: gap.min(measured.len()),
        }
    }

    /// Where each cluster really starts.
    pub(crate) fn starts(&self) -> Vec<usize> {
        self.members.iter().map(|events| events[0]).collect()
    }

    /// The epochs of all events, when clusters start at `starts`.
    pub(crate) fn events(&self, starts: &[usize]) -> Vec<usize> {
        let clusters = starts.iter().enumerate();
        clusters.flat_map(|(i, &at)| self.placed(i, at)).collect()
    }

    /// Another allowed placing, reached from `starts` by moving one cluster at a time.
    pub(crate) fn scatter(&self, starts: &[usize], random: &mut Stream) -> Vec<usize> {
        let mut starts = starts.to_vec();
        let span = |i: usize, start: usize| {
            let events = self.members[i];
            (start, start + events[events.len() - 1] - events[0])
        };
        let mut taken: BTreeMap<usize, usize> =
            (0..starts.len()).map(|i| span(i, starts[i])).collect();
        for _ in 0..MOVES * starts.len() {
            let i = random.below(starts.len());
            taken.remove(&starts[i]);
            let allowed = |&start: &usize| {
                let before = taken.range(..=span(i, start).1 + self.gap).next_back();
                before.is_none_or(|(_, end)| end + self.gap < start)
                    && self
                        .placed(i, start)
                        .all(|epoch| self.measured.get(epoch) == Some(&true))
            };
            let found = (0..TRIES)
                .map(|_| self.measured_epochs[random.below(self.measured_epochs.len())])
                .find(allowed);
            starts[i] = found.unwrap_or(starts[i]);
            taken.extend([span(i, starts[i])]);
        }
        starts
    }

    fn placed(&self, cluster: usize, start: usize) -> impl Iterator<Item = usize> {
        let events = self.members[cluster];
        events.iter().map(move |event| start + event - events[0])
    }
}
