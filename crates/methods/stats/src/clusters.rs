//! Clusters of events, and random places for them in a recording with gaps.
//!
//! A cluster keeps its intervals in real time, and may be put wherever at least
//! one of its events is measured. The others are lost, as real ones would be, so
//! events fall on all measured epochs alike. Demanding that all be measured would
//! keep them from the edges of gaps, which real events do not avoid.
//!
//! Clusters stay more than the cluster gap apart, as the real ones are by
//! definition. Letting them overlap would compare evenly spread real clusters with
//! bunched drawn ones. Moves are reversible, and leave the uniform distribution
//! over allowed placings unchanged.

use std::collections::BTreeMap;

use epicycle_random::Stream;

/// Moves for each cluster in one scattering. A cluster is passed over once in e¹⁰.
const MOVES: usize = 10;
/// Places tried in one move, after which the cluster stays.
const TRIES: usize = 20;

pub(crate) struct Clusters<'a> {
    /// The real epochs of each cluster's events, rising.
    members: Vec<&'a [usize]>,
    measured: &'a [bool],
    gap: usize,
}

impl<'a> Clusters<'a> {
    /// Groups `events`, which must be rising and on measured epochs.
    pub(crate) fn new(events: &'a [usize], measured: &'a [bool], gap: usize) -> Self {
        Self {
            members: events.chunk_by(|a, b| b - a <= gap).collect(),
            measured,
            gap: gap.min(measured.len()),
        }
    }

    /// The real place of each cluster. A place is the epoch of the last event.
    pub(crate) fn places(&self) -> Vec<usize> {
        self.members.iter().map(|e| e[e.len() - 1]).collect()
    }

    /// The epochs of the events that are measured when `cluster` is at `place`.
    pub(crate) fn seen(
        &self,
        cluster: usize,
        place: usize,
    ) -> impl DoubleEndedIterator<Item = usize> {
        let events = self.members[cluster];
        let moved = move |event: &usize| (event + place).checked_sub(events[events.len() - 1]);
        let epochs = events.iter().filter_map(moved);
        epochs.filter(|&epoch| self.measured.get(epoch) == Some(&true))
    }

    /// Another allowed placing, reached from `places` by moving one cluster at a time.
    pub(crate) fn scatter(&self, places: &[usize], random: &mut Stream) -> Vec<usize> {
        let mut places = places.to_vec();
        let span = |i: usize, place: usize| {
            let mut seen = self.seen(i, place);
            let first = seen.next()?;
            Some((first, seen.next_back().unwrap_or(first)))
        };
        let spans = places.iter().enumerate();
        let mut taken: BTreeMap<usize, usize> = spans.filter_map(|(i, &at)| span(i, at)).collect();
        for _ in 0..MOVES * places.len() {
            let i = random.below(places.len());
            if let Some((first, _)) = span(i, places[i]) {
                taken.remove(&first);
            }
            let clear = |(first, last): (usize, usize)| {
                let before = taken.range(..=last + self.gap).next_back();
                before.is_none_or(|(_, end)| end + self.gap < first)
            };
            let events = self.members[i];
            let choices = self.measured.len() + events[events.len() - 1] - events[0];
            let found = (0..TRIES)
                .map(|_| random.below(choices))
                .find(|&place| span(i, place).is_some_and(clear));
            places[i] = found.unwrap_or(places[i]);
            taken.extend(span(i, places[i]));
        }
        places
    }
}
