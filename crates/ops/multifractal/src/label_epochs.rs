//! `label-epochs`: a series as a table, with what was going on in each epoch.

use std::collections::BTreeMap;

use epicycle_data::{Array, Table, Time};
use epicycle_op::kinds::{HYPNOGRAM, SEIZURES, SERIES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, params,
};
use epicycle_ops_common::spans::{ROUNDING_S, Span, seizure_spans, touches, within};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::sleep::depth;

params! {
    pub(crate) struct LabelEpochs {
        /// Where an epoch's sleep stage is read. `published` is the last whole second before its start, `start` its start, and `whole` wants one stage throughout.
        lookup: Lookup = Lookup::Published,
        /// Whether a subject without a hypnogram is skipped.
        needs_hypnogram: bool = false,
        /// Named spans of time, such as `{early: [0s, 10min]}`.
        spans: BTreeMap<String, [Seconds; 2]> = BTreeMap::new(),
        /// Whether a lone channel's name is left out of its columns. Later stages then take different subjects' channels for the same.
        short_names: bool = false,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Lookup {
    Published,
    Start,
    Whole,
}

impl Params for LabelEpochs {
    fn check(&self, check: &mut Check) {
        let mut spans: Vec<[f64; 2]> = self.spans.values().map(|s| s.map(|t| t.0)).collect();
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        check.that(
            "spans",
            spans.as_flattened().is_sorted(),
            "give each name a start and a later end, without overlaps",
        );
    }
}

impl Op for LabelEpochs {
    const NAME: &str = "label-epochs";
    const ABOUT: &str = "Makes a table of a series' epochs, each with its sleep stage, its relation to seizures or its span. A gap within a hypnogram inherits the stage before it; movement, unscored time and time outside the hypnogram have no stage. An epoch is ictal if it lies wholly within a seizure, and interictal if it touches none.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "Such as that of `multifractal`."),
        Port::new("hypnogram", HYPNOGRAM, "The sleep stages.").optional(),
        Port::new("seizures", SEIZURES, "The seizures.").optional(),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "`time_s`; `stage`, `state` and `span` where they apply; and a column for each variable, such as `Cz width`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        // Without its input, `stage` or `state` can be a variable of the series, and so hold numbers.
        columns
            .gives("table")
            .numbers(["time_s"])
            .unit("s")
            .columns(["stage", "state"])
            .sometimes()
            .open();
        if !self.spans.is_empty() {
            columns.gives("table").text(["span"]);
        }
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let series: Array = context.get("series")?;
        let time = series.time()?;
        let epochs = || (0..time.len).map(|epoch| (time.at(epoch), time.at(epoch + 1)));
        let mut table = Table::new().with_numbers("time_s", epochs().map(|epoch| epoch.0));
        if let Some(hypnogram) = context.maybe::<Table>("hypnogram")? {
            table = table.with_text("stage", self.stages(context, time, &hypnogram)?);
        } else if self.needs_hypnogram {
            return Err(Fault::Skipped("it has no hypnogram".into()));
        }
        if let Some(seizures) = context.maybe::<Table>("seizures")? {
            let spans = seizure_spans(&seizures)?;
            table = table.with_text("state", epochs().map(|epoch| state(epoch, &spans)));
        }
        if !self.spans.is_empty() {
            let span = |epoch| {
                let mut spans = self.spans.iter();
                let found = spans.find(|(_, [start, end])| within(epoch, (start.0, end.0)));
                found.map_or("", |(name, _)| name)
            };
            table = table.with_text("span", epochs().map(span));
        }
        let names = match series.axes() {
            [_, channels, features] if self.short_names && channels.text().len() == 1 => {
                features.text()
            }
            _ => series.variables(),
        };
        let measured = time.measured();
        for ((name, meaning), values) in names
            .iter()
            .zip(series.meanings())
            .zip(series.flat().columns())
        {
            if table.has(name) {
                return Err(Fault::new(
                    format!("the series has a variable `{name}`, which is also a label's name"),
                    "rename it",
                ));
            }
            let masked = |(&value, &real): (&f64, &bool)| if real { value } else { f64::NAN };
            table = table
                .with_numbers(name, values.iter().zip(&measured).map(masked))
                .with_meaning(name, meaning);
        }
        context.put("table", table);
        Ok(())
    }
}

impl LabelEpochs {
    fn stages(&self, context: &Context<'_>, time: &Time, hypnogram: &Table) -> Result<Vec<String>> {
        let (onsets, stages) = (hypnogram.numbers("onset_s")?, hypnogram.text("stage")?);
        let end_s = onsets
            .iter()
            .zip(hypnogram.numbers("duration_s")?)
            .next_back();
        let end_s = end_s.map_or(0.0, |(onset, duration)| onset + duration);
        let row_at = |time_s: f64| {
            let begun = onsets.partition_point(|&onset| onset <= time_s);
            begun.checked_sub(1).filter(|_| time_s < end_s)
        };
        let stage = |epoch: usize| {
            let start_s = time.at(epoch) + ROUNDING_S;
            let row = match self.lookup {
                Lookup::Published => row_at((start_s.floor() - 1.0).max(0.0))?,
                Lookup::Start | Lookup::Whole => row_at(start_s)?,
            };
            if self.lookup == Lookup::Whole {
                let last = row_at(time.at(epoch + 1) - ROUNDING_S)?;
                stages[row..=last]
                    .iter()
                    .all(|s| *s == stages[row])
                    .then_some(())?;
            }
            depth(&stages[row]).map(|_| stages[row].clone())
        };
        let labels: Vec<String> = (0..time.len)
            .map(|e| stage(e).unwrap_or_default())
            .collect();
        let without = labels.iter().filter(|label| label.is_empty()).count();
        if without == time.len {
            return Err(Fault::new(
                format!(
                    "no epoch has a sleep stage: the hypnogram covers {}–{end_s} s, and the recording {}–{} s",
                    onsets.first().unwrap_or(&0.0),
                    time.start_s,
                    time.at(time.len)
                ),
                "check that they belong together",
            ));
        } else if without * 10 > time.len && self.lookup != Lookup::Whole {
            context.warn(format!(
                "{without} of {} epochs have no sleep stage",
                time.len
            ));
        }
        Ok(labels)
    }
}

fn state(epoch: Span, seizures: &[Span]) -> &'static str {
    if seizures.iter().any(|&seizure| within(epoch, seizure)) {
        "ictal"
    } else if touches(epoch, seizures) {
        ""
    } else {
        "interictal"
    }
}
