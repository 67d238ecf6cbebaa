//! Labelled arrays: numbers whose axes say what they are.

use ndarray::{ArrayD, ArrayView2, ArrayView3, Dimension, Ix2, Ix3};
use serde::{Deserialize, Serialize};

use crate::meaning::{Label, Meaning, Notes};
use crate::{Cells, Error, RAW, Result, Table, number_text};

/// The tag of an array whose first axis becomes columns in a table.
pub const SPREAD: &str = "spread";
/// The tag of an array whose last axis becomes columns in a table.
pub const WIDE: &str = "wide";
/// The column of a written series that is 1 in imputed epochs.
pub const IMPUTED: &str = "imputed";
/// The name of an axis whose ticks are whole names of variables, which may have been
/// joined from several labels.
pub const VARIABLE: &str = "variable";

/// Numbers with a labelled axis for each dimension. A missing one is NaN.
///
/// A *series* is an array whose first axis is time; its variables are all the
/// combinations of its other axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Array<T = f64> {
    /// What the numbers are; their column's name in a table.
    pub name: String,
    /// Their unit, or empty.
    pub unit: String,
    /// Facts about it that later ops must respect.
    pub tags: Vec<String>,
    pub(crate) axes: Vec<Axis>,
    pub(crate) values: ArrayD<T>,
    pub(crate) notes: Notes,
}

/// One dimension of an [`Array`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    /// Its column's name in a table.
    pub name: String,
    /// What each index stands for.
    pub ticks: Ticks,
}

/// What the indices of an axis stand for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ticks {
    /// Names.
    Labels(Vec<String>),
    /// Numbers.
    Numbers(#[serde(with = "crate::codec::exact")] Vec<f64>),
    /// Evenly spaced epochs.
    Time(Time),
}

/// Evenly spaced epochs on a recording's timeline.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Time {
    /// The start of the first epoch.
    pub start_s: f64,
    /// The length of an epoch.
    pub step_s: f64,
    /// The number of epochs.
    pub len: usize,
    /// Time of day at 0 s, in seconds after midnight, where known.
    pub clock_s: Option<f64>,
    /// The epochs in which any value was imputed, ascending. They travel with
    /// the axis so that every later statistic can mask them again.
    pub imputed: Vec<std::ops::Range<usize>>,
}

impl Time {
    /// `len` epochs from 0 s, none imputed.
    pub fn new(step_s: f64, len: usize) -> Self {
        Self {
            start_s: 0.0,
            step_s,
            len,
            clock_s: None,
            imputed: Vec::new(),
        }
    }

    /// The start of `epoch`.
    pub fn at(&self, epoch: usize) -> f64 {
        self.start_s + epoch as f64 * self.step_s
    }

    /// The epoch that holds `time_s`, if any does.
    pub fn epoch_of(&self, time_s: f64) -> Option<usize> {
        // A time on a boundary belongs to the later epoch, whatever the rounding.
        let epoch = ((time_s - self.start_s) / self.step_s + 1e-9).floor();
        (epoch >= 0.0 && epoch < self.len as f64).then_some(epoch as usize)
    }

    /// Marks as imputed exactly the epochs that were not `measured`.
    #[must_use]
    pub fn with_measured(self, measured: &[bool]) -> Self {
        let mut end = 0;
        let spans = measured.chunk_by(|a, b| a == b).filter_map(|run| {
            end += run.len();
            (!run[0]).then(|| end - run.len()..end)
        });
        Self {
            imputed: spans.collect(),
            len: measured.len(),
            ..self
        }
    }

    /// For each epoch, whether it was measured rather than imputed.
    pub fn measured(&self) -> Vec<bool> {
        let mut measured = vec![true; self.len];
        for span in &self.imputed {
            measured[span.clone()].fill(false);
        }
        measured
    }
}

impl Axis {
    /// The axis `time_s`.
    pub fn time(time: Time) -> Self {
        Self {
            name: "time_s".into(),
            ticks: Ticks::Time(time),
        }
    }

    /// An axis of names.
    pub fn labels<S: ToString>(name: &str, labels: impl IntoIterator<Item = S>) -> Self {
        let labels = labels.into_iter().map(|label| label.to_string()).collect();
        Self {
            name: name.into(),
            ticks: Ticks::Labels(labels),
        }
    }

    /// An axis of numbers.
    pub fn numbers(name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self {
            name: name.into(),
            ticks: Ticks::Numbers(values.into_iter().collect()),
        }
    }

    /// An axis counted from 1.
    pub fn counted(name: &str, len: usize) -> Self {
        Self::numbers(name, (1..=len).map(|i| i as f64))
    }

    /// Each tick as text.
    pub fn text(&self) -> Vec<String> {
        match &self.ticks {
            Ticks::Labels(labels) => labels.clone(),
            _ => self.values().into_iter().map(number_text).collect(),
        }
    }

    /// Each tick as a number; names count from 1.
    pub fn values(&self) -> Vec<f64> {
        match &self.ticks {
            Ticks::Labels(labels) => (1..=labels.len()).map(|i| i as f64).collect(),
            Ticks::Numbers(values) => values.clone(),
            Ticks::Time(time) => (0..time.len).map(|epoch| time.at(epoch)).collect(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.ticks {
            Ticks::Labels(labels) => labels.len(),
            Ticks::Numbers(values) => values.len(),
            Ticks::Time(time) => time.len,
        }
    }
}

impl<T: Copy + Into<f64>> Array<T> {
    /// Labels `values`, whose shape must be that of `axes`.
    pub fn new<D: Dimension>(name: &str, axes: Vec<Axis>, values: ndarray::Array<T, D>) -> Self {
        let shape: Vec<usize> = axes.iter().map(Axis::len).collect();
        assert_eq!(
            shape,
            values.shape(),
            "the axes of `{name}` do not fit its values"
        );
        let values = if values.is_standard_layout() {
            values
        } else {
            values.as_standard_layout().into_owned()
        };
        Self {
            name: name.into(),
            unit: String::new(),
            tags: Vec::new(),
            axes,
            values: values.into_dyn(),
            notes: Notes::default(),
        }
    }

    /// Sets the unit.
    #[must_use]
    pub fn in_unit(self, unit: &str) -> Self {
        Self {
            unit: unit.into(),
            ..self
        }
    }

    /// Whether it has the tag [`RAW`].
    pub fn is_raw(&self) -> bool {
        self.tags.iter().any(|tag| tag == RAW)
    }

    /// The axes, slowest first.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The numbers, in row-major order.
    pub fn values(&self) -> &ArrayD<T> {
        &self.values
    }

    /// The time axis of a series.
    pub fn time(&self) -> Result<&Time> {
        match self.axes.first().map(|axis| &axis.ticks) {
            Some(Ticks::Time(time)) => Ok(time),
            _ => Err(self.misshapen("time as its first axis")),
        }
    }

    /// The first axis against all combinations of the others.
    pub fn flat(&self) -> ArrayView2<'_, T> {
        let shape = self.values.shape();
        let shape = (
            shape.first().copied().unwrap_or(1),
            shape.iter().skip(1).product::<usize>(),
        );
        self.values
            .view()
            .into_shape_with_order(shape)
            .expect("values are kept in row-major order")
    }

    /// A name for each column of [`Self::flat`], such as `LH1 delta`.
    ///
    /// Labels may hold spaces, so take them from [`Self::meanings`], never from these names.
    pub fn variables(&self) -> Vec<String> {
        self.axes
            .iter()
            .skip(1)
            .map(Axis::text)
            .reduce(|outer, inner| {
                outer
                    .iter()
                    .flat_map(|a| inner.iter().map(move |b| format!("{a} {b}")))
                    .collect()
            })
            .unwrap_or_else(|| vec![self.name.clone()])
    }

    /// The labels and the unit of each of [`Self::variables`]. On a lone axis called
    /// [`VARIABLE`], labels are known only from [`Self::with_meanings`].
    pub fn meanings(&self) -> Vec<Meaning> {
        let axes = match self.axes.get(1..).unwrap_or_default() {
            [axis] if axis.name == VARIABLE => {
                let meaning = |name: &String| self.notes.meaning(name).clone().in_unit(&self.unit);
                return axis.text().iter().map(meaning).collect();
            }
            axes => axes,
        };
        let whole = vec![Meaning::default().in_unit(&self.unit)];
        axes.iter().fold(whole, |outer, axis| {
            let ticks = axis.text();
            let within = |meaning: &Meaning, text: &String| {
                let (mut meaning, axis, text) = (meaning.clone(), axis.name.clone(), text.clone());
                meaning.labels.push(Label { axis, text });
                meaning
            };
            outer
                .iter()
                .flat_map(|meaning| ticks.iter().map(move |text| within(meaning, text)))
                .collect()
        })
    }

    /// Keeps the meaning of each variable, in a series whose variables have been put on
    /// a lone axis called [`VARIABLE`].
    #[must_use]
    pub fn with_meanings(mut self, meanings: impl IntoIterator<Item = Meaning>) -> Self {
        for (name, meaning) in self.variables().iter().zip(meanings) {
            self.notes.describe(name, meaning);
        }
        self
    }

    /// The values of an array with two axes.
    pub fn two(&self) -> Result<ArrayView2<'_, T>> {
        self.values
            .view()
            .into_dimensionality::<Ix2>()
            .map_err(|_| self.misshapen("two axes"))
    }

    /// The values of an array with three axes.
    pub fn three(&self) -> Result<ArrayView3<'_, T>> {
        self.values
            .view()
            .into_dimensionality::<Ix3>()
            .map_err(|_| self.misshapen("three axes"))
    }

    /// The long form: a column for each axis, then the values, then `imputed`
    /// if any epoch was. With the tag [`SPREAD`], each label of the first axis
    /// has a column of values instead, and with [`WIDE`] each of the last.
    pub fn to_table(&self) -> Table {
        self.table_rows(0..usize::MAX).0
    }

    /// The `wanted` rows of that table, as far as it has them, and its count of rows.
    pub(crate) fn table_rows(&self, wanted: std::ops::Range<usize>) -> (Table, usize) {
        let tagged = |name: &str| self.tags.iter().any(|tag| tag == name);
        let spread = tagged(SPREAD);
        let wide = self.axes.last().filter(|_| tagged(WIDE) && !spread);
        let names = wide.map_or(vec![self.name.clone()], Axis::text);
        let rows = if spread {
            self.flat().ncols()
        } else {
            self.values.len() / names.len().max(1)
        };
        let wanted = wanted.start.min(rows)..wanted.end.min(rows);
        let long = &self.axes[..self.axes.len() - usize::from(wide.is_some())];
        let in_unit = |unit| Meaning::default().in_unit(unit);
        let mut table = Table::new();
        for (i, axis) in long.iter().enumerate().skip(usize::from(spread)) {
            let inner: usize = long[i + 1..].iter().map(Axis::len).product();
            let index = wanted.clone().map(|row| row / inner % axis.len());
            let cells = if let Ticks::Labels(labels) = &axis.ticks {
                Cells::Text(index.map(|i| labels[i].clone()).collect())
            } else {
                let values = axis.values();
                Cells::Numbers(index.map(|i| values[i]).collect())
            };
            table = table.with(&axis.name, cells);
            if matches!(axis.ticks, Ticks::Time(_)) {
                table = table.with_meaning(&axis.name, in_unit("s"));
            }
        }
        if spread {
            let columns = self.axes[0]
                .text()
                .into_iter()
                .zip(self.flat().into_outer_iter());
            let table = columns.fold(table, |table, (name, values)| {
                table
                    .with_numbers(&name, wanted.clone().map(|row| values[row].into()))
                    .with_meaning(&name, in_unit(&self.unit))
            });
            return (table, rows);
        }
        for (first, name) in names.iter().enumerate() {
            let values = self.values.iter().skip(first + wanted.start * names.len());
            let values = values.step_by(names.len()).take(wanted.len());
            table = table
                .with_numbers(name, values.map(|&v| v.into()))
                .with_meaning(name, in_unit(&self.unit));
        }
        let table = match self
            .time()
            .ok()
            .filter(|time| !time.imputed.is_empty())
            .map(Time::measured)
        {
            Some(measured) => table.with_numbers(
                IMPUTED,
                wanted.map(|row| f64::from(!measured[row * measured.len() / rows])),
            ),
            None => table,
        };
        (table, rows)
    }

    fn misshapen(&self, wanted: &str) -> Error {
        let names: Vec<&str> = self.axes.iter().map(|axis| axis.name.as_str()).collect();
        Error::new(format!(
            "`{}` should have {wanted}, but its axes are {}",
            self.name,
            names.join(" × ")
        ))
        .hint("check which output this stage's input is connected to")
    }
}
