//! `onset-phases`: each seizure's severity, with the phase of every cycle at its onset.

use epicycle_data::{Array, Cells, Meaning, Role, Table, is_typo_of, suggestion};
use epicycle_op::kinds::{MODES, SEIZURES, TABLE};
use epicycle_op::{Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params};
use epicycle_ops_common::columns::{
    cells_at, distinct, find_column, groups, heading, refuse_stray_text,
};
use epicycle_ops_common::onsets::onset_epochs;
use epicycle_ops_common::phases::{COVARIATE, RESPONSE, RESPONSE_NAME, kept, phases};

const DURATION: &str = "duration";
/// The accepted headings of the times in a table of covariates.
const TIME: &[&str] = &["time_s", "time", "onset_s", "onset"];

params! {
    pub(crate) struct OnsetPhases {
        /// `duration`, or any column of numbers in the table of seizures.
        response: String = DURATION.into(),
        /// Whether its natural log is taken. `null` takes that of `duration` only.
        log: Option<bool> = None,
        /// Columns of the seizures, or of `covariates`, that every model holds. `null` takes all of the latter.
        covariates: Option<Vec<String>> = None,
        /// How many epochs before the onset's own the phases are read.
        lag_epochs: usize = 0,
    }
}

impl Params for OnsetPhases {}

impl Op for OnsetPhases {
    const NAME: &str = "onset-phases";
    const ABOUT: &str = "Lists each seizure's response with the phase of every kept cycle at its onset. Phase is that of the analytic signal, from 0 at a crest through π at a trough. A seizure is left out if its onset epoch was imputed, or its response or a covariate is missing.";
    const INPUTS: &[Port] = &[
        Port::new("modes", MODES, "The modes."),
        Port::new("cycles", TABLE, "From `choose-cycles`."),
        Port::new("seizures", SEIZURES, "The seizures."),
        Port::new(
            "covariates",
            TABLE,
            "`time_s` and quantities such as a dose, each of which holds until the next row.",
        )
        .optional(),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "onsets",
        TABLE,
        "`seizure`, `onset_s`, `response`, any covariates, and a column of phases for each cycle.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("cycles")
            .columns(["cycle", "variable", "kept"])
            .numbers(["mode"]);
        columns.needs("covariates").one_of(TIME);
        columns
            .gives("onsets")
            .numbers(["seizure"])
            .numbers(["onset_s"])
            .unit("s")
            .text([RESPONSE_NAME])
            .numbers([RESPONSE])
            .open();
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (modes, seizures): (Array, Table) = (context.get("modes")?, context.get("seizures")?);
        let cycles = kept(&context.get("cycles")?)?;
        if cycles.rows() == 0 {
            return Err(Fault::Skipped("no mode counts as a cycle".into()));
        }
        let epochs = onset_epochs(context, &seizures, modes.time()?, self.lag_epochs)?;
        let (name, response) = self.response(&seizures)?;
        let covariates = self.covariates(&seizures, context.maybe("covariates")?)?;
        let is_complete = |&row: &usize| {
            response[row].is_finite()
                && covariates
                    .iter()
                    .all(|(_, cells)| !cells.text(row).is_empty())
        };
        let (rows, lacking): (Vec<usize>, Vec<usize>) = (0..seizures.rows())
            .filter(|&row| epochs[row].is_some())
            .partition(is_complete);
        if !lacking.is_empty() {
            context.warn(format!(
                "left out, for lack of a value of {name} or a covariate: seizure {}",
                listed(lacking.iter().map(|row| row + 1))
            ));
        }

        let onsets = seizures.numbers("onset_s")?;
        let mut table = Table::new()
            .with_numbers("seizure", rows.iter().map(|&row| row as f64 + 1.0))
            .with_numbers("onset_s", rows.iter().map(|&row| onsets[row]))
            .with_text(RESPONSE_NAME, rows.iter().map(|_| &name))
            .with_numbers(RESPONSE, rows.iter().map(|&row| response[row]));
        for (name, cells) in covariates {
            table = with_covariate(
                context,
                table,
                &name,
                &Table::new().with(&name, cells).select(&rows),
            )?;
        }
        for (name, phases) in cycles
            .text("cycle")?
            .iter()
            .zip(phases(&modes, &cycles)?.columns())
        {
            table = table
                .with_numbers(
                    name,
                    rows.iter()
                        .filter_map(|&row| epochs[row])
                        .map(|epoch| phases[epoch]),
                )
                .with_meaning(name, Meaning::of(Role::Plain).in_unit("rad"));
        }
        context.put("onsets", table);
        Ok(())
    }
}

impl OnsetPhases {
    fn response(&self, seizures: &Table) -> Result<(String, Vec<f64>)> {
        let (name, values) = if self.response == DURATION {
            let spans = seizures
                .numbers("offset_s")?
                .iter()
                .zip(seizures.numbers("onset_s")?);
            (
                "duration (s)".to_string(),
                spans.map(|(offset, onset)| offset - onset).collect(),
            )
        } else {
            let column = find_column(seizures, &[&self.response])
                .ok_or_else(|| lacks(&self.response, seizures.names()))?;
            (column.replace('_', " "), seizures.numbers(column)?.to_vec())
        };
        Ok(match self.log.unwrap_or(self.response == DURATION) {
            true => (
                format!("ln {name}"),
                values.into_iter().map(f64::ln).collect(),
            ),
            false => (name, values),
        })
    }

    /// Each covariate's value at each seizure.
    fn covariates(
        &self,
        seizures: &Table,
        over_time: Option<Table>,
    ) -> Result<Vec<(String, Cells)>> {
        let at_onsets = over_time
            .map(|table| held_at(&table, seizures.numbers("onset_s")?))
            .transpose()?
            .unwrap_or_default();
        let Some(names) = &self.covariates else {
            return Ok(at_onsets
                .columns()
                .iter()
                .map(|column| (column.name.clone(), column.cells.clone()))
                .collect());
        };
        let find = |name: &String| {
            let found = [&at_onsets, seizures]
                .into_iter()
                .find_map(|table| table.find(find_column(table, &[name])?));
            let found =
                found.ok_or_else(|| lacks(name, at_onsets.names().chain(seizures.names())))?;
            Ok((name.clone(), found.clone()))
        };
        names.iter().map(find).collect()
    }
}

/// A slip for one of the subject's columns is an error. Any other name only skips the subject,
/// because other subjects' tables may have it.
fn lacks<'a>(name: &str, columns: impl Iterator<Item = &'a str>) -> Fault {
    let columns: Vec<&str> = columns.collect();
    let cause = format!("there is no column `{name}`");
    match columns.iter().find(|known| is_typo_of(name, known)) {
        Some(meant) => Fault::new(cause, format!("did you mean `{meant}`?")),
        None => Fault::Skipped(format!(
            "{cause}; the subject's tables have {}{}",
            listed(&columns),
            suggestion(name, &columns)
        )),
    }
}

/// For each time, the last value that each column had by then.
fn held_at(table: &Table, times_s: &[f64]) -> Result<Table> {
    let clock = heading(table, TIME);
    let changes = table.numbers(clock)?;
    if let Some(row) = (0..changes.len())
        .find(|&row| changes[row].is_nan() || (row > 0 && changes[row] <= changes[row - 1]))
    {
        return Err(Fault::new(
            format!("the covariates' `{clock}` does not rise in row {}", row + 1),
            "give each row a time in seconds, later than the last",
        ));
    }
    let mut held = Table::new();
    for column in table.columns().iter().filter(|column| column.name != clock) {
        let rows = times_s.iter().map(|time| {
            (0..changes.partition_point(|change| change <= time))
                .rfind(|&row| !column.cells.text(row).is_empty())
        });
        held = held.with(&column.name, cells_at(&column.cells, rows));
    }
    Ok(held)
}

/// Adds the covariate `name` to `table`. Numbers are added as they are. Text becomes a column
/// of 0 and 1 for each of its values but the first.
fn with_covariate(
    context: &Context<'_>,
    table: Table,
    name: &str,
    source: &Table,
) -> Result<Table> {
    refuse_stray_text(source, name, "correct it, or leave it empty")?;
    let source = match source.cells(name)? {
        Cells::Text(_) => &Table::new().with_text(name, groups(source, name)?),
        Cells::Numbers(_) => source,
    };
    let levels = distinct(source, name)?;
    if levels.len() < 2 {
        context.warn(format!(
            "the covariate `{name}` is the same for all seizures, and is left out"
        ));
        return Ok(table);
    }
    Ok(match source.cells(name)? {
        Cells::Numbers(values) => {
            table.with_numbers(&format!("{COVARIATE}{name}"), values.iter().copied())
        }
        Cells::Text(cells) => levels[1..].iter().fold(table, |table, level| {
            table.with_numbers(
                &format!("{COVARIATE}{name} {level}"),
                cells.iter().map(|cell| f64::from(cell == level)),
            )
        }),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_absent_column_skips_the_subject_unless_it_is_misspelt() {
        let skips = |name| matches!(lacks(name, ["side"].into_iter()), Fault::Skipped(_));
        assert!(skips("dose"));
        assert!(!skips("sied"));
    }
}
