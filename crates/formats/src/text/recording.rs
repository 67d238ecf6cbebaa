//! A short recording as a table with a column for each channel. Text cannot be
//! read from the middle, so this is the one format that is held in memory.

use std::ops::Range;
use std::path::{Path, PathBuf};

use epicycle_data::{Origin, Result};

use super::Sheet;
use crate::RecordingOptions;
use crate::file::{Input, fault};
use crate::recording::{ChannelKind, Decoder, Part, Pick, Run, Signal, Source, plausible_rate};

const MOST_BYTES: u64 = 256 << 20;

/// `total` counts the bytes of the recording's files so far.
pub(crate) fn open_recording(
    path: &Path,
    options: &RecordingOptions,
    total: &mut u64,
) -> Result<Part> {
    let len = Input::open(path)?.len;
    *total += len;
    if *total > MOST_BYTES {
        return Err(fault(
            path,
            "this is not EDF or MAT, and a recording in text may not exceed 256 MB",
        )
        .hint("save it as EDF, or as MAT with `-v7`"));
    }
    let mut sheet = Sheet::read(path)?;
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
    let time = sheet.time_column()?;
    let rate = match time.filter(|_| sheet.rows() > 1) {
        Some(time) => rate_of(&sheet, time, options.rate, &mut warnings)?,
        None => {
            sheet.check_no_blank_line()?;
            options.rate.ok_or_else(|| {
                fault(path, "the sampling rate is unknown")
                    .hint("set `rate` in Hz, or add a column `time_s`")
            })?
        }
    };
    let columns: Vec<usize> = (0..sheet.width())
        .filter(|&c| Some(c) != time && !sheet.is_row_numbers(c))
        .collect();
    if columns.len() > sheet.rows() && sheet.rows() > 0 && sheet.label(0).is_empty() {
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
    let mut signals = Signal::all(
        columns
            .iter()
            .map(|&c| (sheet.label(c).into(), String::new(), rate, 1)),
    );
    let mut values = Vec::new();
    for (signal, &c) in signals.iter_mut().zip(&columns) {
        if sheet.has_text(c) && (!sheet.has_numbers(c) || signal.kind != ChannelKind::Eeg) {
            signal.kind = ChannelKind::Placeholder;
            values.push(Vec::new());
        } else {
            values.push(sheet.numbers(c)?);
        }
    }
    Ok(Part {
        path: path.into(),
        format: "CSV".into(),
        signals,
        start: None,
        runs: Run::whole(sheet.rows() as u64),
        source: Box::new(Loaded {
            path: path.into(),
            len,
            values,
        }),
        warnings,
    })
}

fn rate_of(
    sheet: &Sheet,
    column: usize,
    given: Option<f64>,
    warnings: &mut Vec<String>,
) -> Result<f64> {
    let times = sheet.numbers(column)?;
    let steps = (times.len() - 1) as f64;
    let span_s = times[times.len() - 1] - times[0];
    let measured = steps / span_s;
    let error = |rate: f64, row: usize| ((times[row] - times[0]) * rate - row as f64).abs();
    // Rounded times stray by part of a sample; a dropped row, by at least a half.
    let stray = |rate: f64| (0..times.len()).find(|&row| !(0.0..0.4).contains(&error(rate, row)));
    if let Some(row) = stray(measured).or((!plausible_rate(measured)).then_some(0)) {
        let jump = (1..times.len())
            .find(|&r| !(0.4..1.6).contains(&((times[r] - times[r - 1]) * measured)));
        return Err(sheet.at(jump.unwrap_or(row), column, "the times do not rise evenly")
            .hint("give a row for every sample, with NaN where one is missing; or remove the column and set `rate`"));
    }
    if times[0] != 0.0 {
        warnings.push(
            "its times do not start at 0, but the recording's timeline starts at its first row"
                .into(),
        );
    }
    let rounding = (0..times.len())
        .map(|row| error(measured, row))
        .fold(1e-6, f64::max);
    let whole = measured.round();
    Ok(match given {
        Some(given) if stray(given).is_none() => given,
        _ if whole > 0.0 && error(whole, times.len() - 1) <= 2.0 * rounding => whole,
        _ => measured,
    })
}

struct Loaded {
    path: PathBuf,
    len: u64,
    values: Vec<Vec<f64>>,
}

impl Source for Loaded {
    fn decoder<'a>(&'a self, picks: &'a [Pick]) -> Result<Box<dyn Decoder + 'a>> {
        Ok(Box::new((self, picks)))
    }

    fn origin(&self, _: &[Pick], _: Range<u64>) -> Origin {
        Origin {
            facts: "CSV".into(),
            bytes: vec![(self.path.clone(), 0..self.len)],
        }
    }
}

impl Decoder for (&Loaded, &[Pick]) {
    fn read(&mut self, start: u64, rows: &mut [&mut [f32]]) -> Result<()> {
        for (pick, row) in self.1.iter().zip(rows) {
            for (out, value) in row
                .iter_mut()
                .zip(&self.0.values[pick.signal][start as usize..])
            {
                *out = (value * pick.scale) as f32;
            }
        }
        Ok(())
    }
}
