//! Logs where the time of a run went.

use std::collections::BTreeMap;

use epicycle_store::FileHashes;

use crate::{Status, TaskRecord};

/// Rounds to milliseconds, for a log.
pub(super) fn rounded(seconds: f64) -> f64 {
    (seconds * 1e3).round() / 1e3
}

/// Logs the seconds of each stage that did work, the slowest first, and then those of
/// cache lookups and hashing. Tasks run in parallel, so the sum may exceed the run's time.
pub(super) fn log_times<'a>(records: impl Iterator<Item = &'a TaskRecord>, hashes: &FileHashes) {
    if !tracing::enabled!(tracing::Level::INFO) {
        return;
    }
    let (mut stages, mut lookups) = (BTreeMap::<&str, (usize, f64)>::new(), (0, 0.0));
    for record in records.filter(|record| record.seconds > 0.0) {
        let (tasks, seconds) = match record.status {
            Status::Cached => &mut lookups,
            _ => stages.entry(&record.stage).or_default(),
        };
        *tasks += 1;
        *seconds += record.seconds;
    }
    let mut stages = Vec::from_iter(stages);
    stages.sort_by(|(_, (_, a)), (_, (_, b))| b.total_cmp(a));
    for (stage, (tasks, seconds)) in stages {
        tracing::info!(seconds = rounded(seconds), tasks, "time in `{stage}`");
    }
    let (tasks, seconds) = lookups;
    tracing::info!(
        seconds = rounded(seconds),
        tasks,
        "time finding cached tasks"
    );
    let (bytes, time) = hashes.cost();
    let seconds = rounded(time.as_secs_f64());
    tracing::info!(seconds, bytes, "time hashing files, included above");
}
