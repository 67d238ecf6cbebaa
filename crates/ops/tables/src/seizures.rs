//! `seizures`.

use epicycle_ops_common::labels::refuse_typos;
use std::collections::BTreeMap;

use epicycle_data::{Table, suggestion};
use epicycle_op::kinds::{SEIZURES, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Seconds, Values, listed, params};
use epicycle_ops_common::columns::heading;
use epicycle_ops_common::spans::quiet_before_s;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

params! {
    pub(crate) struct Seizures {
        /// Keeps only seizures with one of these values, in any letter case, such as `{type: [focal, subclinical]}`.
        only: BTreeMap<String, OneOrMore> = BTreeMap::new(),
        /// Keeps only the lead seizure of each cluster: one that begins at least this long after the last has ended, of whatever type.
        lead_gap: Option<Seconds> = None,
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(from = "Value")]
struct OneOrMore(Vec<String>);

impl From<Value> for OneOrMore {
    fn from(given: Value) -> Self {
        let text = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), |text| text.trim().to_lowercase())
        };
        Self(given.as_array().map_or_else(
            || vec![text(&given)],
            |values| values.iter().map(text).collect(),
        ))
    }
}

impl Params for Seizures {}

impl Op for Seizures {
    const NAME: &str = "seizures";
    const ABOUT: &str = "Reads seizure times, puts them in order and selects among them. Times are seconds from the start of the recording, and the selected seizures are numbered from 1 in this order.";
    const INPUTS: &[Port] = &[Port::new(
        "file",
        SEIZURES,
        "A table of onsets with offsets or durations, labelled events or annotations, or a SWEC info file.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "seizures",
            SEIZURES,
            "`onset_s`, `offset_s` and any other columns of the file.",
        ),
        Port::new(
            "summary",
            TABLE,
            "One row: `seizures`, `mean_duration_min`.",
        ),
        Port::new("all", SEIZURES, "Every seizure, selected or not."),
    ];

    fn columns(&self, columns: &mut Columns) {
        const TIMES: [&str; 2] = ["onset_s", "offset_s"];
        columns
            .needs("file")
            .numbers(TIMES)
            .columns(self.only.keys())
            .any_case()
            .named_by("only");
        for port in ["seizures", "all"] {
            columns.gives(port).numbers(TIMES).unit("s").all_of("file");
        }
        columns
            .gives("summary")
            .numbers(["seizures"])
            .numbers(["mean_duration_min"])
            .unit("min");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let all: Table = context.get("file")?;
        let seizures = self.select(context, &all)?;
        context.put("all", all);
        let (onsets, offsets) = (seizures.numbers("onset_s")?, seizures.numbers("offset_s")?);
        for next in (1..onsets.len()).filter(|&next| onsets[next] < offsets[next - 1]) {
            context.warn(format!(
                "seizure {} begins at {} s, before seizure {next} has ended",
                next + 1,
                onsets[next]
            ));
        }
        let total_s: f64 = offsets
            .iter()
            .zip(onsets)
            .map(|(offset, onset)| offset - onset)
            .sum();
        let count = onsets.len() as f64;
        context.put(
            "summary",
            Table::new()
                .with_numbers("seizures", [count])
                .with_numbers("mean_duration_min", [total_s / 60.0 / count]),
        );
        context.put("seizures", seizures);
        Ok(())
    }
}

impl Seizures {
    fn select(&self, context: &Context<'_>, all: &Table) -> Result<Table> {
        let mut rows: Vec<usize> = (0..all.rows()).collect();
        if let Some(gap) = self.lead_gap {
            let quiet = all
                .numbers("onset_s")?
                .iter()
                .map(|&onset| quiet_before_s(all, onset))
                .collect::<Result<Vec<_>>>()?;
            rows.retain(|&row| quiet[row] >= gap.0);
        }
        for (column, OneOrMore(wanted)) in &self.only {
            let written = all.text(heading(all, &[column]))?;
            let cells: Vec<String> = written.iter().map(|cell| cell.to_lowercase()).collect();
            let mut absent = wanted.clone();
            absent.retain(|value| !cells.contains(value));
            // These keep their letter case, by which an abbreviation is recognised.
            let mut others = written;
            others.retain(|cell| !cell.is_empty() && !wanted.contains(&cell.to_lowercase()));
            let lead = format!("no seizure has the `{column}`");
            refuse_typos(&lead, &absent, &others)?;
            if !absent.is_empty() {
                let hints = absent.iter().map(|value| suggestion(value, &others));
                let hints: String = hints.collect();
                context.warn(format!("{lead} {}{hints}", listed(&absent)));
            }
            rows.retain(|&row| wanted.contains(&cells[row]));
        }
        if rows.len() < all.rows() {
            context.warn(format!(
                "{} of {} seizures are selected",
                rows.len(),
                all.rows()
            ));
        }
        Ok(all.select(&rows))
    }
}
