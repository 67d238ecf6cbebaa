//! Reading a table of labelled windows.

use epicycle_data::Table;
use epicycle_learn::periods::Set;
use epicycle_learn::{Holdout, Labelled};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Port, Result, Values};
use epicycle_ops_common::columns::flags;
use epicycle_ops_common::labels::channel_and_feature;
use ndarray::Array2;

use crate::period_table::{respelt, seizure_indices, sets};

/// The columns that are not features.
pub(crate) const LABELS: [&str; 5] = ["time_s", "set", "class", "positive", "seizure"];

pub(crate) const WINDOWS: Port = Port::new(
    "windows",
    TABLE,
    "`set`, `positive` and a column for each variable, as from `label-windows`.",
);

pub(crate) struct Windows {
    table: Table,
    pub(crate) variables: Vec<String>,
    pub(crate) positive: Vec<bool>,
    pub(crate) seizures: Vec<Option<usize>>,
}

impl Windows {
    pub(crate) fn get(context: &Context<'_>) -> Result<Self> {
        Self::new(&context.get("windows")?)
    }

    pub(crate) fn new(table: &Table) -> Result<Self> {
        // A label that went unrecognised would become a feature.
        let table = respelt(table, &LABELS);
        let names = table.columns().iter().map(|column| column.name.clone());
        let variables: Vec<String> = names
            .filter(|name| !LABELS.contains(&name.as_str()))
            .collect();
        for name in &variables {
            if let Some(row) = table
                .numbers(name)?
                .iter()
                .position(|value| !value.is_finite())
            {
                return Err(Fault::new(
                    format!("column `{name}` has no number in row {}", row + 1),
                    "remove the windows that lack a feature",
                ));
            }
        }
        if let Some(row) = table.text("positive")?.iter().position(String::is_empty) {
            return Err(Fault::new(
                format!("column `positive` is empty in row {}", row + 1),
                "write 1 or 0, or remove the row",
            ));
        }
        let positive = flags(&table, "positive")?;
        if variables.is_empty() || !positive.contains(&true) || !positive.contains(&false) {
            return Err(Fault::new(
                "the windows need a feature, and both 1 and 0 in the column `positive`",
                "make the table with `label-windows`",
            ));
        }
        Ok(Self {
            seizures: seizure_indices(&table)?,
            table,
            variables,
            positive,
        })
    }

    /// The names of the negative and the positive class.
    pub(crate) fn class_names(&self) -> [String; 2] {
        let name = |class: bool| {
            let row = self.positive.iter().position(|&is| is == class)?;
            Some(self.table.find("class")?.text(row))
        };
        match (name(false), name(true)) {
            (Some(negative), Some(positive)) if negative != positive => [negative, positive],
            _ => ["negative".into(), "positive".into()],
        }
    }

    /// The channel and the feature of a variable.
    pub(crate) fn parts<'a>(&'a self, variable: &'a str) -> (&'a str, &'a str) {
        channel_and_feature(&self.table, variable)
    }

    /// Adds the columns `channel` and `feature` to a table that has a row for each of `variables`.
    pub(crate) fn with_parts(&self, table: Table, variables: &[String]) -> Table {
        table
            .with_text("channel", variables.iter().map(|name| self.parts(name).0))
            .with_text("feature", variables.iter().map(|name| self.parts(name).1))
    }

    /// Each feature, with its variables.
    pub(crate) fn by_feature(&self) -> Vec<(String, Vec<String>)> {
        let mut groups: Vec<(String, Vec<String>)> = Vec::new();
        for variable in &self.variables {
            let feature = self.parts(variable).1;
            match groups.iter_mut().find(|group| group.0 == feature) {
                Some(group) => group.1.push(variable.clone()),
                None => groups.push((feature.into(), vec![variable.clone()])),
            }
        }
        groups
    }

    /// The negative and the positive rows: all, or those of one seizure's pair of periods.
    pub(crate) fn classes(&self, seizure: Option<usize>) -> [Vec<usize>; 2] {
        let rows = (0..self.positive.len())
            .filter(|&row| seizure.is_none() || self.seizures[row] == seizure);
        <[_; 2]>::from(rows.partition(|&row| !self.positive[row]))
    }

    /// The seizures that have windows of both classes.
    pub(crate) fn paired(&self) -> Vec<usize> {
        let all: std::collections::BTreeSet<usize> =
            self.seizures.iter().flatten().copied().collect();
        let whole = |&seizure: &usize| {
            self.classes(Some(seizure))
                .iter()
                .all(|rows| !rows.is_empty())
        };
        all.into_iter().filter(whole).collect()
    }

    /// Each window's time, if the table has the column `time_s`.
    pub(crate) fn times_s(&self) -> Result<Option<&[f64]>> {
        if !self.table.has("time_s") {
            return Ok(None);
        }
        let times = self.table.numbers("time_s")?;
        match times.iter().position(|time| !time.is_finite()) {
            Some(row) => Err(Fault::new(
                format!("column `time_s` has no number in row {}", row + 1),
                "give every window its time in seconds",
            )),
            None => Ok(Some(times)),
        }
    }

    /// Rows × variables.
    pub(crate) fn values(&self, rows: &[usize], variables: &[String]) -> Result<Array2<f64>> {
        let columns = variables.iter().map(|name| self.table.numbers(name));
        let columns = columns.collect::<epicycle_data::Result<Vec<_>>>()?;
        Ok(Array2::from_shape_fn(
            (rows.len(), columns.len()),
            |(row, column)| columns[column][rows[row]],
        ))
    }

    pub(crate) fn labelled(&self, set: Set, variables: &[String]) -> Result<Labelled> {
        let sets = sets(&self.table, "set")?;
        let rows: Vec<usize> = (0..sets.len()).filter(|&row| sets[row] == set).collect();
        let positive = rows.iter().map(|&row| self.positive[row]).collect();
        Labelled::new(self.values(&rows, variables)?, positive).map_err(|error| {
            let remedy = match set {
                Set::Test if rows.is_empty() => {
                    "take the windows from `label-windows` with `include_test: true`"
                }
                _ => "give every set windows of both classes",
            };
            Fault::new(format!("in the {} set, {error}", set.name()), remedy)
        })
    }

    pub(crate) fn holdout(&self, variables: &[String]) -> Result<Holdout> {
        let train = self.labelled(Set::Train, variables)?;
        Ok(Holdout::new(
            &train,
            &self.labelled(Set::Validation, variables)?,
        )?)
    }
}

/// Declares the column that [`Windows::new`] needs of the input [`WINDOWS`].
pub(crate) fn needs_windows(columns: &mut Columns) {
    columns.needs(WINDOWS.name).one_of(["positive"]);
}

/// As [`needs_windows`], for an op that also divides the windows into their sets.
pub(crate) fn needs_windows_in_sets(columns: &mut Columns) {
    columns.needs(WINDOWS.name).one_of(["set"]);
    needs_windows(columns);
}
