//! Periods as a table, and the windows of a series that lie in them.

use std::ops::Range;

use epicycle_data::{Table, Time};
use epicycle_learn::periods::{Class, Period, Set};
use epicycle_op::{Columns, Fault, Result, listed};
use epicycle_ops_common::columns::find_column;

/// Declares that the output `port` comes from [`to_table`].
pub(crate) fn gives_periods(columns: &mut Columns, port: &str) {
    columns
        .gives(port)
        .numbers(["start_s", "end_s"])
        .unit("s")
        .text(["set", "class"])
        .numbers(["seizure"]);
}

/// Declares the columns that [`from_table`] needs of the input `periods`.
pub(crate) fn needs_periods(columns: &mut Columns) {
    needs_spans(columns);
    columns
        .needs("periods")
        .columns(["set", "class"])
        .any_case();
}

/// Declares the columns that [`spans`] needs of the input `periods`.
pub(crate) fn needs_spans(columns: &mut Columns) {
    columns
        .needs("periods")
        .numbers(["start_s", "end_s"])
        .any_case();
}

/// The periods as a table. A period without an end has an empty `end_s`, and seizures count
/// from 1.
pub(crate) fn to_table(periods: &[Period]) -> Table {
    let end = |p: &Period| {
        if p.span_s.end.is_finite() {
            p.span_s.end
        } else {
            f64::NAN
        }
    };
    let seizure = |p: &Period| p.seizure.map_or(f64::NAN, |index| (index + 1) as f64);
    Table::new()
        .with_numbers("start_s", periods.iter().map(|p| p.span_s.start))
        .with_numbers("end_s", periods.iter().map(end))
        .with_text("set", periods.iter().map(|p| p.set.name()))
        .with_text("class", periods.iter().map(|p| p.class.name()))
        .with_numbers("seizure", periods.iter().map(seizure))
}

/// Reads the periods, in time order. Periods that overlap are refused, since they could put
/// one window in two sets.
pub(crate) fn from_table(table: &Table) -> Result<Vec<Period>> {
    let table = &respelt(table, &["set", "class", "seizure"]);
    let (sets, classes) = (
        sets(table, "set")?,
        words(table, "class", &Class::ALL, Class::name)?,
    );
    let seizures = seizure_indices(table)?;
    let period = |(row, span_s)| {
        let (set, class, seizure) = (sets[row], classes[row], seizures[row]);
        (
            row + 1,
            Period {
                span_s,
                set,
                class,
                seizure,
            },
        )
    };
    let mut rows: Vec<(usize, Period)> =
        spans(table)?.into_iter().enumerate().map(period).collect();
    rows.sort_by(|a, b| a.1.span_s.start.total_cmp(&b.1.span_s.start));
    match rows
        .windows(2)
        .find(|pair| pair[1].1.span_s.start < pair[0].1.span_s.end)
    {
        Some(pair) => Err(Fault::new(
            format!(
                "the periods in rows {} and {} overlap",
                pair[0].0, pair[1].0
            ),
            "give each moment to one period at most",
        )),
        None => Ok(rows.into_iter().map(|(_, period)| period).collect()),
    }
}

/// A copy of the table whose headings are spelt as in `names`, where they differ only in
/// letter case or separators.
pub(crate) fn respelt(table: &Table, names: &[&str]) -> Table {
    let found: Vec<Option<&str>> = names
        .iter()
        .map(|name| find_column(table, &[name]))
        .collect();
    table
        .columns()
        .iter()
        .fold(Table::new(), |respelt, column| {
            let index = found
                .iter()
                .position(|name| *name == Some(column.name.as_str()));
            let name = index.map_or(column.name.as_str(), |index| names[index]);
            respelt
                .with(name, column.cells.clone())
                .with_meaning(name, table.meaning(&column.name).clone())
        })
}

pub(crate) fn spans(table: &Table) -> Result<Vec<Range<f64>>> {
    let table = respelt(table, &["start_s", "end_s"]);
    let span = |(row, (&start, &end)): (usize, (&f64, &f64))| {
        let end = if end.is_nan() { f64::INFINITY } else { end };
        if start.is_finite() && start < end {
            return Ok(start..end);
        }
        Err(Fault::new(
            format!(
                "the period in row {} does not start before it ends",
                row + 1
            ),
            "give `start_s` and `end_s` in seconds from the start of the recording",
        ))
    };
    let (starts, ends) = (table.numbers("start_s")?, table.numbers("end_s")?);
    starts.iter().zip(ends).enumerate().map(span).collect()
}

pub(crate) fn sets(table: &Table, column: &str) -> Result<Vec<Set>> {
    words(table, column, &Set::ALL, Set::name)
}

/// Each row's seizure, counted from 0, from the optional column `seizure`.
pub(crate) fn seizure_indices(table: &Table) -> Result<Vec<Option<usize>>> {
    if !table.has("seizure") || table.text("seizure")?.iter().all(String::is_empty) {
        return Ok(vec![None; table.rows()]);
    }
    let index = |(row, &number): (usize, &f64)| match number {
        _ if number.is_nan() => Ok(None),
        1.0..1e9 if number.fract() == 0.0 => Ok(Some(number as usize - 1)),
        _ => Err(Fault::new(
            format!("column `seizure` has {number} in row {}", row + 1),
            "number seizures from 1, or leave the cell empty",
        )),
    };
    table
        .numbers("seizure")?
        .iter()
        .enumerate()
        .map(index)
        .collect()
}

/// The item called `word`, in any letter case.
pub(crate) fn named<T: Copy>(word: &str, all: &[T], name: fn(T) -> &'static str) -> Option<T> {
    all.iter()
        .copied()
        .find(|&item| name(item).eq_ignore_ascii_case(word))
}

/// The windows that lie wholly in a span.
pub(crate) fn within(time: &Time, span_s: &Range<f64>) -> Range<usize> {
    let first = place(time, span_s.start, |x| (x - 1e-9).ceil());
    first..ending_in(time, span_s).end.max(first)
}

/// The windows whose last sample lies in a span.
pub(crate) fn ending_in(time: &Time, span_s: &Range<f64>) -> Range<usize> {
    let before = |time_s| place(time, time_s, |x| (x + 1e-9).floor());
    before(span_s.start)..before(span_s.end)
}

/// The windows that have any sample in a span.
pub(crate) fn touching(time: &Time, span_s: &Range<f64>) -> Range<usize> {
    ending_in(time, span_s).start..place(time, span_s.end, |x| (x - 1e-9).ceil())
}

fn place(time: &Time, time_s: f64, round: fn(f64) -> f64) -> usize {
    (round((time_s - time.start_s) / time.step_s) as usize).min(time.len)
}

fn words<T: Copy>(
    table: &Table,
    column: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<Vec<T>> {
    let word = |(row, cell): (usize, &String)| {
        named(cell, all, name).ok_or_else(|| {
            Fault::new(
                format!("column `{column}` has `{cell}` in row {}", row + 1),
                format!("write one of {}", listed(all.iter().copied().map(name))),
            )
        })
    };
    table.text(column)?.iter().enumerate().map(word).collect()
}
