//! A trial reading of a BIDS data set.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use epicycle_data::natural_order;
use epicycle_formats::{
    BidsRun, RecordingOptions, SeizureOptions, TableReader, find_bids, open_recording,
};
use epicycle_op::Result;

use crate::cohorts::bids::{BidsCohort, SELECTORS};
use crate::discover::found::FoundBids;

pub(crate) fn study(root: &Path) -> Result<FoundBids> {
    let subjects = BidsCohort::default().subjects(root)?;
    let runs = || subjects.iter().flat_map(|(_, runs)| runs);
    let mut choices = vec![(
        "datatype",
        sorted(find_bids(root)?.into_iter().map(|run| run.datatype)),
    )];
    for (option, key) in &SELECTORS[..3] {
        choices.push((
            option,
            sorted(runs().filter_map(|run| run.entity(key)).map(String::from)),
        ));
    }
    let mut spaces = Vec::new();
    for (_, runs) in &subjects {
        spaces.extend(
            runs[0]
                .electrodes()?
                .into_iter()
                .filter_map(|table| table.1),
        );
    }
    choices.push(("space", sorted(spaces)));
    choices.retain(|(_, labels)| labels.len() > 1);
    let mut mains_hz: Vec<f64> = runs().filter_map(|run| run.mains_hz().ok()?).collect();
    mains_hz.sort_by(f64::total_cmp);
    mains_hz.dedup();

    let open = |runs: &[BidsRun], spacing_s| {
        let signals: Vec<PathBuf> = runs.iter().filter_map(|run| run.signal.clone()).collect();
        (!signals.is_empty()).then(|| {
            open_recording(
                &signals,
                &RecordingOptions {
                    spacing_s,
                    ..RecordingOptions::default()
                },
            )
        })
    };
    // Two acquisitions at once overlap for good reason, and must not follow each other.
    let is_clips = |runs: &[BidsRun]| {
        runs.iter()
            .all(|run| run.entity("acq") == runs[0].entity("acq"))
            && open(runs, None).is_some_and(|opened| opened.is_err())
            && open(runs, Some(0.0)).is_some_and(|opened| opened.is_ok())
    };
    let mut several = subjects
        .iter()
        .map(|(_, runs)| runs)
        .filter(|runs| runs.len() > 1)
        .peekable();
    let end_to_end = several.peek().is_some() && several.all(|runs| is_clips(runs));
    let (mut has_seizures, mut problems) = (false, Vec::new());
    for (id, runs) in &subjects {
        let recording = open(runs, end_to_end.then_some(0.0));
        if let Some(Err(error)) = &recording {
            problems.push((id.clone(), error.to_string()));
            continue;
        }
        let events: BTreeSet<PathBuf> = runs.iter().filter_map(|run| run.events.clone()).collect();
        let mut reader = TableReader {
            recording,
            ..TableReader::default()
        };
        match reader.seizures(&Vec::from_iter(events), &SeizureOptions::default()) {
            Ok(seizures) => has_seizures |= seizures.rows() > 0,
            Err(error) => problems.push((id.clone(), error.to_string())),
        }
    }
    Ok(FoundBids {
        has_signals: runs().any(|run| run.signal.is_some()),
        subjects: subjects.into_iter().map(|(id, _)| id).collect(),
        choices,
        mains_hz,
        end_to_end,
        has_seizures,
        problems,
    })
}

fn sorted(labels: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut labels = Vec::from_iter(labels);
    labels.sort_by(|a, b| natural_order(a, b));
    labels.dedup();
    labels
}
