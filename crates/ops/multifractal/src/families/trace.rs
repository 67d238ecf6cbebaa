//! One seizure's path through the principal components.

use std::collections::HashMap;

use epicycle_data::Table;
use epicycle_op::{Columns, Fault, Result};

/// Declares the columns that [`Trace::all`] needs of the input `traces`, besides `subject`.
pub(crate) fn needs_traces(columns: &mut Columns) {
    columns
        .needs("traces")
        .columns(["feature", "seizure"])
        .numbers(["duration_s", "time_s", "score"]);
}

/// One seizure's course in one feature.
pub(crate) struct Trace {
    pub(crate) subject: String,
    pub(crate) seizure: String,
    pub(crate) duration_s: f64,
    pub(crate) times_s: Vec<f64>,
    pub(crate) scores: Vec<f64>,
}

impl Trace {
    /// The traces of `feature` in a table from `trace-distances`, in order of appearance.
    pub(crate) fn all(table: &Table, feature: &str) -> Result<Vec<Self>> {
        let (features, subjects, seizures) = (
            table.text("feature")?,
            table.text("subject")?,
            table.text("seizure")?,
        );
        let (durations_s, times_s, scores) = (
            table.numbers("duration_s")?,
            table.numbers("time_s")?,
            table.numbers("score")?,
        );
        let (mut traces, mut places) = (Vec::<Self>::new(), HashMap::new());
        for row in (0..table.rows()).filter(|&row| features[row] == feature) {
            let (subject, seizure) = (&subjects[row], &seizures[row]);
            let place = *places.entry((subject, seizure)).or_insert(traces.len());
            if place == traces.len() {
                traces.push(Self {
                    subject: subject.clone(),
                    seizure: seizure.clone(),
                    duration_s: durations_s[row],
                    times_s: Vec::new(),
                    scores: Vec::new(),
                });
            }
            let trace = &mut traces[place];
            if trace
                .times_s
                .last()
                .is_some_and(|&last| last >= times_s[row])
            {
                return Err(Fault::new(
                    format!(
                        "the `{feature}` of seizure {seizure} of {subject} goes back to {} s",
                        times_s[row]
                    ),
                    "list each seizure's epochs once, in order of time",
                ));
            }
            trace.times_s.push(times_s[row]);
            trace.scores.push(scores[row]);
        }
        Ok(traces)
    }

    pub(crate) fn shape(&self) -> (&str, &str, usize) {
        (&self.subject, &self.seizure, self.scores.len())
    }
}
