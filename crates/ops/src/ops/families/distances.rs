//! `trace-distances`: the dissimilarity of all subjects' seizures.

use std::collections::HashMap;

use epicycle_connectivity::{StepPattern, Warping};
use epicycle_data::Table;
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, params};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::columns::{distinct, require_seizures};
use crate::ops::collect::by_subject;
use crate::pairs::{columns, matrices};
use epicycle_op::Values;
use epicycle_op::kinds::{MATRICES, SETTINGS, TABLE};
use epicycle_op::settings::describe;

params! {
    pub(crate) struct TraceDistances {
        /// `symmetric2` counts the cost of a diagonal step twice, and `symmetric1` once.
        steps: Steps = Steps::Symmetric2,
        /// The most by which matched places may differ, as a share of their traces' lengths. `null` sets no limit.
        max_warp: Option<f64> = None,
        /// Whether to divide by the sum of the two lengths, so that long seizures are not far from all others.
        normalise: bool = false,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Steps {
    Symmetric1,
    Symmetric2,
}

impl Params for TraceDistances {
    fn check(&self, check: &mut Check) {
        if let Some(share) = self.max_warp {
            check.within("max_warp", share, 0.0..=1.0);
        }
    }
}

impl Op for TraceDistances {
    const NAME: &str = "trace-distances";
    const ABOUT: &str = "Compares the traces of all subjects' seizures by dynamic time warping. The cost of matching two epochs is the absolute difference of their scores, both ends are fixed, and the distance is the total cost of the cheapest path.";
    const CITES: &[&str] = &["Giorgino (2009), Journal of Statistical Software 31(7)."];
    const INPUTS: &[Port] = &[Port::new(
        "traces",
        TABLE,
        "`feature`, `seizure`, `duration_s`, `time_s` and `score`, as from `principal-traces`.",
    )
    .gathered()];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "distances",
            MATRICES,
            "A matrix for each feature, in the order of `seizures`.",
        ),
        Port::new(
            "seizures",
            TABLE,
            "`subject`, `seizure`, `duration_s` and `epochs`.",
        ),
        Port::new(
            "traces",
            TABLE,
            "All subjects' traces, after a column `subject`.",
        ),
        Port::new("settings", SETTINGS, "Its parameters."),
    ];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let gathered: Vec<(String, Table)> = context.gather("traces")?;
        for (subject, table) in &gathered {
            let named =
                |fault: Fault| Fault::Failed(format!("in the traces of {subject}: {fault}"));
            columns(table, &["duration_s", "time_s", "score"]).map_err(named)?;
            for name in ["feature", "seizure"] {
                table.cells(name).map_err(|error| named(error.into()))?;
            }
        }
        let table = by_subject(&gathered);
        let features = distinct(&table, "feature")?;
        let each = features
            .iter()
            .map(|feature| Trace::all(&table, feature))
            .collect::<Result<Vec<_>>>()?;
        let seizures = each.first().map_or(&[][..], Vec::as_slice);
        require_seizures(seizures.len(), 3)?;

        let mut all = Vec::new();
        for (index, (feature, traces)) in features.iter().zip(&each).enumerate() {
            if !traces
                .iter()
                .map(Trace::shape)
                .eq(seizures.iter().map(Trace::shape))
            {
                return Err(Fault::new(
                    format!(
                        "`{feature}` and `{}` do not have the same seizures and epochs",
                        features[0]
                    ),
                    "give every feature the same rows, in the same order",
                ));
            }
            let scores: Vec<&[f64]> = traces.iter().map(|trace| &trace.scores[..]).collect();
            let progress =
                |done: f64| context.progress((index as f64 + done) / features.len() as f64);
            let mut matrix = self.warping().distances(&scores, &progress)?;
            if self.normalise {
                for ((a, b), distance) in matrix.indexed_iter_mut() {
                    *distance /= (scores[a].len() + scores[b].len()) as f64;
                }
            }
            all.push((feature.clone(), matrix));
        }
        let steps_s = seizures
            .iter()
            .filter_map(|trace| Some(trace.times_s.get(1)? - trace.times_s[0]));
        let (least, most) = steps_s.fold((f64::INFINITY, 0.0), |(a, b): (f64, f64), step| {
            (a.min(step), b.max(step))
        });
        if most > 1.1 * least {
            context.warn(format!("epochs last from {least:.3} s to {most:.3} s, so the subjects' traces are not comparable; resample the recordings to one rate"));
        }
        context.put("distances", matrices(all));
        context.put(
            "seizures",
            Table::new()
                .with_text("subject", seizures.iter().map(|trace| &trace.subject))
                .with_text("seizure", seizures.iter().map(|trace| &trace.seizure))
                .with_numbers("duration_s", seizures.iter().map(|trace| trace.duration_s))
                .with_numbers(
                    "epochs",
                    seizures.iter().map(|trace| trace.scores.len() as f64),
                ),
        );
        context.put("traces", table);
        context.put("settings", describe(self)?);
        Ok(())
    }
}

impl TraceDistances {
    pub(crate) fn warping(&self) -> Warping {
        let steps = match self.steps {
            Steps::Symmetric1 => StepPattern::Symmetric1,
            Steps::Symmetric2 => StepPattern::Symmetric2,
        };
        Warping {
            steps,
            band: self.max_warp,
        }
    }
}

/// One seizure's course in one feature.
pub(crate) struct Trace {
    pub(crate) subject: String,
    pub(crate) seizure: String,
    duration_s: f64,
    pub(crate) times_s: Vec<f64>,
    pub(crate) scores: Vec<f64>,
}

impl Trace {
    /// Those of `feature` in the output `traces`, in order of appearance.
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

    fn shape(&self) -> (&str, &str, usize) {
        (&self.subject, &self.seizure, self.scores.len())
    }
}
