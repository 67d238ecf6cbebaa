//! `trace-distances`: the dissimilarity of all subjects' seizures.

use epicycle_data::Table;
use epicycle_op::kinds::{MATRICES, SETTINGS, TABLE};
use epicycle_op::settings::describe;
use epicycle_op::{Columns, Context, Fault, Op, Port, Result, Values};
use epicycle_ops_common::columns::{distinct, require_seizures};
use epicycle_ops_common::faults::inside;
use epicycle_ops_common::pairs::{columns, matrices};
use epicycle_ops_common::subjects::by_subject;

use crate::families::settings::trace_distances::TraceDistances;
use crate::families::trace::{Trace, needs_traces};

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

    fn columns(&self, columns: &mut Columns) {
        needs_traces(columns);
        columns
            .gives("seizures")
            .text(["subject", "seizure"])
            .numbers(["duration_s"])
            .unit("s")
            .numbers(["epochs"]);
        columns.gives("traces").text(["subject"]).all_of("traces");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let gathered: Vec<(String, Table)> = context.gather("traces")?;
        for (subject, table) in &gathered {
            let named = |fault: Fault| inside(format!("the traces of {subject}"), fault);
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
