//! The sheets of Excel and OpenDocument workbooks, as rows of text.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;
use std::path::Path;

use calamine::{CellErrorType, Data, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets};
use epicycle_data::{Error, Result};

use super::heading::Wanted;
use super::rows::{Row, SAMPLE, is_padding};
use crate::file::{Input, fault, file_name};
use crate::names::listed;

const MOST_BYTES: u64 = 256 << 20;
const MOST_CELLS: usize = 20_000_000;
const AS_CSV: &str = "save it again as .xlsx without a password, or save the sheet as CSV";

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(path: &Path) -> Result<bool> {
    let head = Input::open(path)?.up_to(0, 4)?;
    Ok(head == b"PK\x03\x04" || head == b"\xd0\xcf\x11\xe0")
}

/// The name and rows of the sheet that is `asked` for. Otherwise that of the
/// subject's name, or the only one that holds what is wanted.
pub(super) fn read(
    path: &Path,
    asked: Option<&str>,
    wanted: Wanted<'_>,
    warnings: &mut Vec<String>,
) -> Result<(String, Vec<Row<'static>>)> {
    let input = Input::open(path)?;
    if input.len > MOST_BYTES {
        return Err(fault(path, "a workbook may not exceed 256 MB").hint("save the sheet as CSV"));
    }
    let bytes = input.up_to(0, input.len)?;
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes.as_slice()))
        .map_err(|_| fault(path, "this is not a workbook that can be read").hint(AS_CSV))?;
    let all = book.sheet_names();
    let called = |name: &str| {
        all.iter()
            .find(|own| own.trim().to_lowercase() == name.to_lowercase())
    };
    let quoted = |names: &[String]| listed(names.iter().map(|name| format!("`{name}`")));
    let chosen = match asked {
        Some(asked) => {
            let numbered = || all.get(asked.parse::<usize>().ok()?.checked_sub(1)?);
            Some(called(asked).or_else(numbered).ok_or_else(|| {
                fault(path, format!("it has no sheet `{asked}`"))
                    .hint(format!("its sheets are {}", quoted(&all)))
            })?)
        }
        None => wanted.subject.and_then(called),
    };
    if let Some(name) = chosen {
        return Ok((name.clone(), rows(path, &mut book, name)?));
    }
    let mut filled = Vec::new();
    for sheet in book.sheets_metadata().to_vec() {
        if sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet {
            let rows = rows(path, &mut book, &sheet.name)?;
            filled.extend((!rows.is_empty()).then_some((sheet.name, rows)));
        }
    }
    let names: Vec<String> = filled.iter().map(|(name, _)| name.clone()).collect();
    if names.len() > 1 {
        filled.retain(|(_, rows)| rows.iter().take(SAMPLE).any(|row| wanted.is_header(row)));
    }
    match (filled.pop(), filled.is_empty()) {
        (Some(sheet), true) => {
            if names.len() > 1 {
                warnings.push(format!(
                    "of the sheets of {}, `{}` is read; set `sheet` for another",
                    file_name(path),
                    sheet.0
                ));
            }
            Ok(sheet)
        }
        _ if names.is_empty() => Err(fault(path, "the workbook holds no table")
            .hint("it needs at least a row of column names")),
        _ => Err(
            fault(path, format!("it has several sheets: {}", quoted(&names)))
                .hint("choose one with `sheet`, as in `{path: FILE, sheet: NAME}`"),
        ),
    }
}

fn rows(path: &Path, book: &mut Book<'_>, name: &str) -> Result<Vec<Row<'static>>> {
    let cells = cells(book, name).map_err(|error| {
        fault(
            path,
            format!("sheet `{name}` cannot be read: {}", error.message),
        )
        .hint(AS_CSV)
    })?;
    // Excel keeps a day as its midnight, which must not pass for a time.
    let is_timed =
        |data: &Data| matches!(data, Data::DateTime(time) if time.as_f64().fract() != 0.0);
    let timed: BTreeSet<u32> = cells
        .iter()
        .filter(|cell| is_timed(&cell.2))
        .map(|cell| cell.1)
        .collect();
    let used: BTreeSet<u32> = cells.iter().map(|cell| cell.1).collect();
    let index: BTreeMap<u32, usize> = used.into_iter().zip(0..).collect();
    let mut rows: BTreeMap<u32, Row> = BTreeMap::new();
    for (row, column, data) in cells {
        if rows.len() * index.len() > MOST_CELLS {
            return Err(
                fault(path, format!("sheet `{name}` has over {MOST_CELLS} cells"))
                    .hint("save it as CSV"),
            );
        }
        let row = rows.entry(row).or_insert_with(|| Row {
            line: row as usize + 1,
            cells: vec!["".into(); index.len()],
        });
        row.cells[index[&column]] = text(&data, timed.contains(&column)).into();
    }
    // A blank row stays, since in a series it may stand for an epoch.
    let mut all: Vec<Row> = Vec::new();
    for row in rows.into_values() {
        let skipped = all
            .last()
            .map(|last| last.line + 1)
            .filter(|&next| next < row.line);
        all.extend(skipped.map(|line| Row {
            line,
            cells: Vec::new(),
        }));
        all.push(row);
    }
    Ok(all)
}

/// The filled cells of a sheet, each after its row and column.
fn cells(book: &mut Book<'_>, name: &str) -> Result<Vec<(u32, u32, Data)>> {
    let damaged = |error: &dyn std::error::Error| Error::new(error.to_string());
    let mut cells = Vec::new();
    // Cell by cell, as one stray cell in a far corner would make a huge grid.
    if let Sheets::Xlsx(book) = book {
        let mut reader = book.worksheet_cells_reader(name).map_err(|e| damaged(&e))?;
        let mut size = 0;
        while let Some(cell) = reader.next_cell().map_err(|e| damaged(&e))? {
            let data = Data::from(cell.get_value().clone());
            size += if let Data::String(text) = &data {
                1 + text.len() / 32
            } else {
                1
            };
            if size > MOST_CELLS {
                return Err(Error::new(format!("it has over {MOST_CELLS} cells")));
            }
            let (row, column) = cell.get_position();
            cells.push((row, column, data));
        }
    } else {
        let range = book.worksheet_range(name).map_err(|e| damaged(&e))?;
        let (top, left) = range.start().unwrap_or_default();
        let placed = |(row, column, data): (usize, usize, &Data)| {
            (top + row as u32, left + column as u32, data.clone())
        };
        cells.extend(range.used_cells().map(placed));
    }
    cells.retain(|(.., data)| !text(data, true).is_empty());
    Ok(cells)
}

fn text(data: &Data, timed: bool) -> String {
    match data {
        Data::String(text) => text.trim_matches(is_padding).into(),
        Data::DateTime(time) => moment(time, timed),
        // OpenDocument's `PT18H28M29S`.
        Data::DurationIso(text) => text
            .trim_start_matches("PT")
            .trim_end_matches('S')
            .replace(['H', 'M'], ":"),
        Data::Error(CellErrorType::NA) => "n/a".into(),
        other => other.to_string(),
    }
}

/// A time of day is a fraction of day 0, and hours that run on past 24 fall in the weeks after.
fn moment(time: &ExcelDateTime, timed: bool) -> String {
    let days = time.as_f64();
    if !(0.0..3e6).contains(&days) {
        return "#VALUE!".into();
    }
    let ms = (days * 86_400_000.0).round() as u64;
    let clock = |ms: u64| {
        let whole = format!(
            "{:02}:{:02}:{:02}",
            ms / 3_600_000,
            ms / 60_000 % 60,
            ms / 1000 % 60
        );
        if ms.is_multiple_of(1000) {
            whole
        } else {
            format!("{whole}.{:03}", ms % 1000)
        }
    };
    if time.is_duration() || days < 61.0 {
        return clock(ms);
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    let seconds = (u64::from(hour) * 60 + u64::from(minute)) * 60 + u64::from(second);
    if timed {
        format!("{date} {}", clock(seconds * 1000 + u64::from(milli)))
    } else {
        date
    }
}
