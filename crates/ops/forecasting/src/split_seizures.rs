//! `split-seizures`.

use epicycle_data::{Cells, DAY_S, Layout, Table, same_heading};
use epicycle_learn::periods::Set;
use epicycle_op::kinds::{RECORDING, SEIZURES, SETTINGS, TABLE};
use epicycle_op::settings::describe;
use epicycle_op::{Columns, Context, Fault, Op, Port, Result, Values, listed};
use epicycle_ops_common::columns::replacing;
use epicycle_ops_common::spans::NUMBER;

use crate::period_table::{gives_periods, to_table};
use crate::settings::split_seizures::SplitSeizures;

impl Op for SplitSeizures {
    const NAME: &str = "split-seizures";
    const ABOUT: &str = "Labels time as preictal, interictal and so on, and divides it into training, validation and test sets. The sets follow each other, and no seizure's preictal period is in two. The start of the test set is treated as if a seizure could follow at once, so that no earlier label depends on a test seizure.";
    const INPUTS: &[Port] = &[
        Port::new(
            "seizures",
            SEIZURES,
            "All seizures, also those that do not count.",
        ),
        Port::new(
            "recording",
            RECORDING,
            "For its gaps and its end; no samples are read.",
        )
        .optional(),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "periods",
            TABLE,
            "`start_s`, `end_s`, `set`, `class`, `seizure`. The class `near` is scored as interictal but not fitted; `unused` is neither.",
        ),
        Port::new(
            "training",
            SEIZURES,
            "The training seizures that count, each with its `seizure_number`.",
        ),
        Port::new(
            "summary",
            TABLE,
            "One row: the days and the seizures that count, before and in the test set.",
        ),
        Port::new(
            "settings",
            SETTINGS,
            "These parameters, for `pair-periods` and `alarms`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("seizures")
            .columns(&self.column)
            .any_case()
            .named_by("column");
        gives_periods(columns, "periods");
        columns
            .gives("training")
            .those_of("seizures", |field| !same_heading(field.name(), NUMBER))
            .numbers([NUMBER]);
        columns
            .gives("summary")
            .numbers(["fit_days"])
            .unit("d")
            .numbers(["fit_seizures", "train_seizures", "validation_seizures"])
            .numbers(["test_days"])
            .unit("d")
            .numbers(["test_seizures", "uncounted_seizures"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (table, recording) = (
            context.get::<Table>("seizures")?,
            context.maybe_recording("recording")?,
        );
        let layout = recording.as_ref().map(|recording| recording.layout());
        let mut seizures = self.seizures(context, &table, layout)?;
        let counted: Vec<usize> = (0..seizures.len())
            .filter(|&s| seizures[s].counts())
            .collect();
        if counted.len() < 3 {
            return Err(Fault::new(
                format!(
                    "{} of its {} seizures count, and training, validation and test need one each",
                    counted.len(),
                    seizures.len()
                ),
                "use a longer recording, or let more count with a shorter `preictal` and `lead_gap`",
            ));
        }
        let starts_s = self.starts(&table, &seizures, &counted)?;
        let cut_short = self.cut_short(&seizures, layout, starts_s);
        for &index in &cut_short {
            seizures[index].recorded = false;
        }
        if !cut_short.is_empty() {
            context.warn(format!(
                "not counted, as too little of the preictal period lies in its own set: seizure {}",
                listed(cut_short.iter().map(|index| index + 1))
            ));
        }
        let counted: Vec<usize> = (counted.into_iter())
            .filter(|index| !cut_short.contains(index))
            .collect();
        let end_s = layout.map_or(f64::INFINITY, Layout::duration_s);
        let periods = self.timing().divide(&seizures, starts_s, end_s);
        self.refuse_empty_classes(&periods, layout, starts_s)?;

        let members = |set| -> Vec<usize> {
            let is_in = |&index: &usize| Set::at(seizures[index].span_s.start, starts_s) == set;
            counted.iter().copied().filter(is_in).collect()
        };
        let [train, validation, test] = Set::ALL.map(|set| members(set).len() as f64);
        let test_days = layout.map_or(f64::NAN, |_| (end_s - starts_s[1]) / DAY_S);
        let summary = Table::new()
            .with_numbers("fit_days", [starts_s[1] / DAY_S])
            .with_numbers("fit_seizures", [train + validation])
            .with_numbers("train_seizures", [train])
            .with_numbers("validation_seizures", [validation])
            .with_numbers("test_days", [test_days])
            .with_numbers("test_seizures", [test])
            .with_numbers(
                "uncounted_seizures",
                [(seizures.len() - counted.len()) as f64],
            );
        context.put("periods", to_table(&periods));
        let numbers = (1..=table.rows()).map(|number| number as f64);
        let numbered = replacing(&table, &[NUMBER], Cells::Numbers(numbers.collect()));
        context.put("training", numbered.select(&members(Set::Train)));
        context.put("summary", summary);
        context.put("settings", describe(self)?);
        Ok(())
    }
}
