//! Series: variables at evenly spaced times.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use epicycle_data::{Array, Axis, Cells, IMPUTED, Result, Time};
use ndarray::{Array2, ArrayD};

use super::events::{EventOptions, RowTimes};
use super::grid::Grid;
use super::reader::TableReader;
use crate::file::fault;
use crate::kind::{FileKind, file_kind};
use crate::mat::Mat;
use crate::names::kept_apart;
use crate::recording::TimeAlong;
use crate::text::Sheet;

/// What a series file does not say itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SeriesOptions {
    /// The matrix in a MAT file; in a table, the one column of values to read.
    pub variable: Option<String>,
    /// The length of an epoch. A MAT file, or a table with no times, needs it.
    pub step_s: Option<f64>,
    /// The MAT variable that names the series' variables.
    pub labels: Option<String>,
    /// Which way time runs in a MAT matrix. By default, along the side that
    /// `labels` does not fit, or else the longer one.
    pub time_along: Option<TimeAlong>,
}

/// Reads a series, from a file that needs no [`Dialect`](crate::Dialect).
pub fn read_series(path: &Path, options: &SeriesOptions) -> Result<Array> {
    TableReader::default().series(path, options, &EventOptions::default())
}

impl TableReader {
    /// Reads a series from a MAT matrix or a wide table (time × `variable`), or
    /// from a long table (time × each column of labels). Absent rows become NaN.
    pub fn series(
        &mut self,
        path: &Path,
        options: &SeriesOptions,
        times: &EventOptions,
    ) -> Result<Array> {
        if let Some(step) = options
            .step_s
            .filter(|step| !(step.is_finite() && *step > 0.0))
        {
            return Err(fault(path, format!("its `step` cannot be {step} s"))
                .hint("give the length of an epoch, such as 30s"));
        }
        if file_kind(path)? == FileKind::Mat {
            return from_mat(&mut Mat::open(path)?, options);
        }
        let sheet = self.sheet(
            path,
            Some(|heading| ["time", "times"].contains(&heading.words.as_str())),
        )?;
        sheet.check_header()?;
        let time = self.row_times(&sheet, times)?;
        from_sheet(&sheet, time, options, &mut self.warnings)
    }
}

fn from_mat(mat: &mut Mat, options: &SeriesOptions) -> Result<Array> {
    let node = match &options.variable {
        Some(address) => mat.find(address)?.node,
        None => mat.only_matrix()?.0.node,
    };
    let values = mat.matrix(&node)?;
    mat.verify()?;
    if values.is_empty() {
        return Err(mat
            .fault(format!("{} is empty", node.summary()))
            .hint("set `variable` to the matrix of the series"));
    }
    let step_s = options.step_s.ok_or_else(|| {
        mat.fault(format!(
            "the time between the epochs of `{}` is unknown",
            node.name
        ))
        .hint("set `step`, such as 30s")
    })?;
    let labels = match &options.labels {
        Some(address) => Some(
            mat.find(address)
                .and_then(|found| mat.strings(&found.node))?,
        ),
        None => None,
    };
    let fits = |side: usize| {
        labels
            .as_ref()
            .is_some_and(|labels| labels.len() == node.shape[side])
    };
    let along = match options.time_along {
        Some(along) => along,
        None if fits(0) && !fits(1) => TimeAlong::Columns,
        None if fits(1) && !fits(0) => TimeAlong::Rows,
        None => mat.longer_side(&node)?,
    };
    let values = if along == TimeAlong::Rows {
        values
    } else {
        values.reversed_axes()
    };
    let labels = labels.unwrap_or_else(|| (1..=values.ncols()).map(|i| i.to_string()).collect());
    if labels.len() != values.ncols() {
        return Err(mat
            .fault(format!(
                "there are {} labels for the {} variables of {}",
                labels.len(),
                values.ncols(),
                node.summary()
            ))
            .hint("check `labels` and `time_along`"));
    }
    let axes = vec![
        Axis::time(Time::new(step_s, values.nrows())),
        Axis::labels("variable", kept_apart(&labels)),
    ];
    Ok(Array::new("value", axes, values))
}

fn from_sheet(
    sheet: &Sheet,
    times: Option<RowTimes>,
    options: &SeriesOptions,
    warnings: &mut Vec<String>,
) -> Result<Array> {
    let time = times.as_ref().map(|times| times.column);
    let date = times.as_ref().and_then(|times| times.date);
    let imputed = (0..sheet.width()).find(|&c| sheet.name(c) == IMPUTED);
    let mut columns: Vec<usize> = (0..sheet.width())
        .filter(|&c| {
            ![time, date, imputed].contains(&Some(c))
                && !sheet.is_row_numbers(c)
                && !is_notes(sheet, c)
        })
        .collect();
    let is_asked = |c: usize| {
        options
            .variable
            .as_ref()
            .is_some_and(|name| sheet.named(name) == Some(c))
    };
    for c in columns.extract_if(.., |&mut c| !is_asked(c) && is_counter(sheet, c)) {
        if time.is_none() && options.step_s.is_some() {
            check_no_jump(sheet, c)?;
        }
        warnings.push(format!(
            "`{}` counts the rows or their time, so it is not one of the series' variables",
            sheet.name(c)
        ));
    }
    if sheet.rows() == 0 || columns.is_empty() {
        return Err(sheet.fault("the table holds no values").hint(
            "a series has a column `time_s`, a column for each variable, and a row for each epoch",
        ));
    }
    let asked = options.variable.as_ref().map(|name| {
        columns
            .iter()
            .copied()
            .find(|&c| sheet.named(name) == Some(c))
            .ok_or_else(|| {
                sheet
                    .fault(format!("there is no column of values `{name}`"))
                    .hint(format!("its columns are {}", sheet.names()))
            })
    });
    let asked = asked.transpose()?;
    let mut grid = match (times, options.step_s) {
        (Some(times), step_s) => Grid::of(sheet, times, step_s)?,
        (None, Some(step_s)) => {
            sheet.check_no_blank_line()?;
            Grid {
                time: Time::new(step_s, sheet.rows()),
                epochs: (0..sheet.rows()).collect(),
                distinct: sheet.rows(),
            }
        }
        (None, None) => {
            return Err(sheet
                .fault(format!(
                    "no column gives the time; the columns are {}",
                    sheet.names()
                ))
                .hint("add a column `time_s`, or set `step` if the rows are evenly spaced"));
        }
    };
    if let Some(column) = imputed {
        check_size(sheet, &[grid.time.len], sheet.rows())?;
        let mut measured = vec![true; grid.time.len];
        for (&epoch, mark) in grid.epochs.iter().zip(sheet.numbers(column)?) {
            measured[epoch] &= mark == 0.0 || mark.is_nan();
        }
        grid.time = grid.time.with_measured(&measured);
    }
    // A column with both numbers and text may be a variable with a typing slip,
    // so it counts as labels only where the times repeat.
    let is_text = |&c: &usize| sheet.has_text(c) && !sheet.has_numbers(c);
    let repeats = 3 * grid.distinct <= 2 * sheet.rows();
    let value = asked
        .or_else(|| columns.iter().copied().rfind(|c| !is_text(c)))
        .unwrap_or(columns[columns.len() - 1]);
    let mut labels: Vec<usize> = columns.iter().copied().filter(|&c| c != value).collect();
    if asked.is_some() {
        labels.retain(|&c| sheet.has_text(c) || c < value && repeats && is_whole_numbers(sheet, c));
    }
    let is_one_label = |&c: &usize| {
        is_text(&c) && (1..sheet.rows()).all(|row| sheet.cell(row, c) == sheet.cell(0, c))
    };
    if time.is_some() && !labels.is_empty() && (repeats || labels.iter().all(is_one_label)) {
        long(sheet, grid, &labels, value)
    } else {
        wide(sheet, grid, &asked.map_or(columns, |c| vec![c]))
    }
}

fn is_notes(sheet: &Sheet, column: usize) -> bool {
    ["note", "remark", "comment"].contains(&sheet.heading(column).words.trim_end_matches('s'))
}

/// Whether a column is called as counts of time are, and rises in every row.
fn is_counter(sheet: &Sheet, column: usize) -> bool {
    const COUNTERS: [&str; 10] = [
        "epoch",
        "epochno",
        "epochnumber",
        "index",
        "row",
        "sample",
        "window",
        "minute",
        "hour",
        "day",
    ];
    COUNTERS.contains(&sheet.heading(column).words.trim_end_matches('s'))
        && sheet.rows() > 2
        && sheet
            .numbers(column)
            .is_ok_and(|counts| counts.is_sorted_by(|a, b| a < b))
}

/// Without times, rows that a counter shows to be absent would move all later ones.
fn check_no_jump(sheet: &Sheet, column: usize) -> Result<()> {
    let counts = sheet.numbers(column)?;
    let steps = || counts.windows(2).map(|pair| pair[1] - pair[0]);
    let least = steps().fold(f64::INFINITY, f64::min);
    steps()
        .position(|step| step > 1.75 * least)
        .map_or(Ok(()), |row| {
            Err(sheet
                .at(
                    row + 1,
                    column,
                    "this jumps, so the rows are not evenly spaced",
                )
                .hint("add a column `time_s`, or a row of NaN for each missing epoch"))
        })
}

fn is_whole_numbers(sheet: &Sheet, column: usize) -> bool {
    (0..sheet.rows()).all(|row| sheet.cell(row, column).parse::<i64>().is_ok())
}

fn wide(sheet: &Sheet, grid: Grid, columns: &[usize]) -> Result<Array> {
    check_size(
        sheet,
        &[grid.time.len, columns.len()],
        sheet.rows() * columns.len(),
    )?;
    check_unique(sheet, &grid.epochs, "time")?;
    let mut values = Array2::from_elem((grid.time.len, columns.len()), f64::NAN);
    for (variable, &c) in columns.iter().enumerate() {
        for (&epoch, value) in grid.epochs.iter().zip(sheet.numbers(c)?) {
            values[[epoch, variable]] = value;
        }
    }
    let names = Axis::labels("variable", columns.iter().map(|&c| sheet.name(c)));
    Ok(Array::new(
        "value",
        vec![Axis::time(grid.time), names],
        values,
    ))
}

fn long(sheet: &Sheet, grid: Grid, labels: &[usize], value: usize) -> Result<Array> {
    let numbers = sheet.numbers(value)?;
    let mut shape = vec![grid.time.len];
    let mut axes = vec![Axis::time(grid.time)];
    let mut places = grid.epochs;
    for &c in labels {
        let mut seen = HashMap::new();
        let mut firsts = Vec::new();
        let index = |row: usize| {
            *seen.entry(sheet.cell(row, c)).or_insert_with(|| {
                firsts.push(row);
                firsts.len() - 1
            })
        };
        let indices: Vec<usize> = (0..sheet.rows()).map(index).collect();
        if let Some(&row) = firsts.iter().find(|&&row| sheet.cell(row, c).is_empty()) {
            return Err(sheet
                .at(row, c, "the label is missing")
                .hint("label every row, or remove the column"));
        }
        let cells = if sheet.has_text(c) {
            None
        } else {
            Some(sheet.cells(c)?)
        };
        axes.push(match cells {
            // Labels recur at every time; a second column of values does not.
            Some(Cells::Numbers(_)) if firsts.len() * grid.distinct > 2 * sheet.rows() => {
                return Err(sheet.fault(format!("its times repeat, so `{}` should hold labels, but it holds values", sheet.name(c)))
                    .hint("give each time one row, or set `variable` to the one column of values to read"));
            }
            Some(Cells::Numbers(ticks)) => Axis::numbers(&sheet.name(c), firsts.iter().map(|&row| ticks[row])),
            _ => Axis::labels(&sheet.name(c), firsts.iter().map(|&row| sheet.cell(row, c))),
        });
        shape.push(firsts.len());
        check_size(sheet, &shape, sheet.rows())?;
        for (place, index) in places.iter_mut().zip(indices) {
            *place = *place * firsts.len() + index;
        }
    }
    check_unique(sheet, &places, "time and labels")?;
    // A column that follows from another, as a region does from its channel, is no axis.
    let variables: usize = shape[1..].iter().product();
    let given: HashSet<usize> = places.iter().map(|place| place % variables).collect();
    if 2 * given.len() <= variables {
        return Err(sheet
            .fault(format!(
                "only {} of the {variables} combinations of its labels occur",
                given.len()
            ))
            .hint("remove the columns of labels that follow from others"));
    }
    let mut values = vec![f64::NAN; shape.iter().product()];
    for (place, number) in places.into_iter().zip(numbers) {
        values[place] = number;
    }
    let values = ArrayD::from_shape_vec(shape, values).expect("there is a value for each place");
    Ok(Array::new(&sheet.name(value), axes, values))
}

/// One mistyped time must not fill memory with missing values.
fn check_size(sheet: &Sheet, shape: &[usize], given: usize) -> Result<()> {
    if shape.iter().map(|&n| n as f64).product::<f64>() > (50.0 * given as f64).max(1e6) {
        return Err(sheet
            .fault("nearly all of the series would be missing")
            .hint("look for a mistyped time, or a column that is not labels"));
    }
    Ok(())
}

fn check_unique(sheet: &Sheet, places: &[usize], what: &str) -> Result<()> {
    let mut taken = vec![false; places.iter().max().map_or(0, |last| last + 1)];
    let Some(row) = places
        .iter()
        .position(|&place| std::mem::replace(&mut taken[place], true))
    else {
        return Ok(());
    };
    let first = places
        .iter()
        .position(|&place| place == places[row])
        .unwrap_or(0);
    Err(sheet
        .fault(format!(
            "line {} has the same {what} as line {}",
            sheet.line(row),
            sheet.line(first)
        ))
        .hint("remove or correct one of them"))
}
