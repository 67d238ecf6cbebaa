//! A recording as a table with a column for each channel. Its first lines are
//! read as any table is, which settles its form; the rest is streamed.

mod lines;
mod samples;

use std::path::{Path, PathBuf};

use epicycle_data::{Error, Result};

pub(crate) use lines::Lines;
pub(crate) use samples::{Grammar, TextRows, number};

use super::decode::looks_binary;
use super::number::Mark;
use super::sheet::Sheet;
use crate::file::{Input, fault};
use crate::limits;
use crate::recording::{ChannelKind, Clock, Part, Run, Signal, microvolts_in};

const HEAD_LINES: usize = 2000;
const HEAD_BYTES: usize = 2 << 20;

/// Opens the files of one recording. `rate` is the rate that the user gave, if any.
pub(crate) fn open_text(files: &[PathBuf], rate: Option<f64>) -> Result<Vec<Part>> {
    // Rounded times would give each file a slightly different rate.
    let mut measured = None;
    files
        .iter()
        .map(|path| open(path, rate, &mut measured))
        .collect()
}

/// `measured` is the rate that the times of earlier files gave, and is set from this one's.
fn open(path: &Path, given: Option<f64>, measured: &mut Option<f64>) -> Result<Part> {
    let mut lines = Lines::new(Input::open(path)?)?;
    let top = lines.place();
    let head = head(&mut lines, path)?;
    let mut sheet = Sheet::from_text(path, &(head.join("\n") + "\n"))?;
    let mut warnings = Vec::new();
    if sheet.starts_with_numbers() {
        // pandas names columns 0, 1, 2, …, which would pass for a first sample.
        let counts_from =
            |first| (0..sheet.width()).all(|c| sheet.label(c).parse() == Ok(c + first));
        if sheet.width() > 2 && (counts_from(0) || counts_from(1)) {
            warnings.push("its first line counts the columns, and is taken as their names".into());
        } else {
            sheet.without_header();
        }
    }
    let time = match sheet.time_column() {
        Err(_) if given.is_some() => {
            warnings.push("its times are not seconds from the start, so they are not used, and its rows are taken to follow without a gap".into());
            None
        }
        time => time?,
    };
    let known = given.or(*measured);
    if known.is_none() && (time.is_none() || sheet.rows() < 2) {
        return Err(fault(path, "the sampling rate is unknown")
            .hint("set `rate` in Hz, or add a column `time_s`"));
    }
    let columns: Vec<usize> = (0..sheet.width())
        .filter(|&c| Some(c) != time && !sheet.is_row_numbers(c))
        .collect();
    if columns.len() > limits::CHANNELS
        || (columns.len() > sheet.rows()
            && head.len() < 100
            && sheet.rows() > 0
            && sheet.label(0).is_empty())
    {
        return Err(fault(
            path,
            format!(
                "it would have {} channels of {} samples",
                columns.len(),
                sheet.rows()
            ),
        )
        .hint("save it with a column for each channel and a row for each sample"));
    }
    let mut signals = Signal::all(columns.iter().map(|&c| {
        let (label, unit) = label_and_unit(sheet.label(c));
        (label.into(), unit.into(), 0.0, 1)
    }));
    let mut commas = vec![None; sheet.width()];
    for (signal, &c) in signals.iter_mut().zip(&columns) {
        if sheet.has_text(c) && (!sheet.has_numbers(c) || !signal.kind.is_brain()) {
            signal.kind = ChannelKind::Placeholder;
        } else {
            commas[c] = decimal_comma(&sheet, c)?;
        }
    }
    let first_line = if sheet.rows() > 0 {
        sheet.line(0)
    } else {
        head.len() + 1
    };
    let delimiter = sheet.delimiter() as u8;
    let cell_of = |c: usize| sheet.cell_index(c);
    let numeric = (0..sheet.width()).rev().find(|&c| sheet.has_numbers(c));
    let grammar = Grammar {
        delimiter,
        cells: numeric.map_or(0, |c| cell_of(c) + 1)
            ..=sheet.width().checked_sub(1).map_or(0, |c| cell_of(c) + 1),
        columns: columns.iter().map(|&c| (cell_of(c), commas[c])).collect(),
        header: sheet.header_line().map(|line| head[line - 1].clone()),
    };
    lines.seek(top);
    lines.skip(first_line - 1)?;

    let mut axis = match time.filter(|_| sheet.rows() > 1) {
        Some(c) => Some((
            cell_of(c),
            decimal_comma(&sheet, c)?,
            Clock::new(&sheet.numbers(c)?),
        )),
        None => None,
    };
    let unused: Vec<usize> = (0..*grammar.cells.end())
        .filter(|&cell| (0..sheet.width()).all(|c| cell_of(c) != cell))
        .collect();
    let mut first_s = None;
    let rows = TextRows::scan(lines, grammar, |line, (text, cells)| {
        if let Some(cell) = unused
            .iter()
            .find(|&&cell| cells.get(cell).is_some_and(|cell| !cell.is_empty()))
        {
            return Err(fault(
                path,
                format!(
                    "line {line} fills column {}, which is empty at the top",
                    cell + 1
                ),
            )
            .hint("name each column in a first line, or write NaN where a value is missing"));
        }
        let Some((cell, comma, clock)) = &mut axis else {
            return Ok(());
        };
        let time_s = cells
            .get(*cell)
            .and_then(|cell| number(&text[cell.clone()], *comma));
        first_s = first_s.or(time_s);
        time_s
            .filter(|&time_s| clock.push(time_s))
            .map(drop)
            .ok_or_else(|| uneven(path, &format!("line {line}: ")))
    })?;
    let (rate, runs) = match (axis, known, rows.blank_line) {
        (Some((_, _, clock)), ..) => clock.finish(known).ok_or_else(|| uneven(path, ""))?,
        (None, _, Some(line)) => return Err(sheet.blank(line)),
        (None, known, None) => (known.unwrap_or_default(), Run::whole(rows.len())),
    };
    if runs.len() > 1 {
        warnings.push(format!(
            "its times jump, which leaves gaps: {} in all",
            runs.len() - 1
        ));
    }
    // Milliseconds that are taken for seconds make 10 kHz into 10 Hz.
    if let Some(c) =
        time.filter(|&c| given.is_none() && rate <= 10.0 && !sheet.heading(c).in_seconds)
    {
        warnings.push(format!(
            "`{}` is read as seconds, which gives {rate} Hz; if it is milliseconds, call it `time_ms` and set `rate`",
            sheet.name(c)
        ));
    }
    *measured = Some(rate);
    signals.iter_mut().for_each(|signal| signal.rate = rate);
    Ok(Part {
        first_s,
        warnings,
        ..Part::new(path, "CSV", signals, runs, Box::new(rows))
    })
}

fn head(lines: &mut Lines, path: &Path) -> Result<Vec<String>> {
    let foreign = || {
        fault(
            path,
            "this is neither text nor a format of recording that Epicycle reads",
        )
        .hint("export it as EDF, BrainVision, MAT or CSV")
    };
    if looks_binary(&lines.input)? {
        return Err(foreign());
    }
    let (mut head, mut bytes) = (Vec::new(), 0);
    while head.len() < HEAD_LINES
        && bytes < HEAD_BYTES
        && let Some(line) = lines.next()?
    {
        let line = line.trim_end_matches(['\0', '\x1a']);
        if line.bytes().any(|byte| byte < 9) {
            return Err(foreign());
        }
        bytes += line.len();
        head.push(line.to_owned());
    }
    Ok(head)
}

/// Checks a column of the head, and says whether it has decimal commas; none if it has only integers.
fn decimal_comma(sheet: &Sheet, column: usize) -> Result<Option<bool>> {
    sheet.numbers(column)?;
    let marked = (0..sheet.rows()).any(|row| sheet.cell(row, column).contains(['.', ',']));
    Ok(marked.then_some(sheet.mark(column)? == Mark::Comma))
}

/// Splits a heading such as `Fp1 (µV)` or `Fp1 [mV]`.
fn label_and_unit(heading: &str) -> (&str, &str) {
    let parts = heading
        .strip_suffix([')', ']'])
        .and_then(|rest| rest.rsplit_once(['(', '[']));
    parts
        .filter(|(_, unit)| microvolts_in(unit).is_some())
        .map_or((heading, ""), |(label, unit)| (label.trim(), unit.trim()))
}

fn uneven(path: &Path, place: &str) -> Error {
    fault(path, format!("{place}the times do not rise evenly"))
        .hint("give a row for every sample, in order; or remove the column of times and set `rate`")
}
