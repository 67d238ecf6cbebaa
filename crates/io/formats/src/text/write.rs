//! Writing CSV.

use std::borrow::Cow;

use epicycle_data::{Cells, Table, number_text};

/// What makes a spreadsheet run a cell.
pub(super) const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// A table as CSV in UTF-8, with numbers that read back exactly and missing
/// values empty. Text that a spreadsheet would run as a formula gets a leading
/// `'`, which [`read_table`](crate::read_table) takes off again.
pub fn write_csv(table: &Table) -> Vec<u8> {
    write(table, true)
}

/// The same for a program, which gets all text as it is.
pub fn write_plain_csv(table: &Table) -> Vec<u8> {
    write(table, false)
}

fn write(table: &Table, guarded: bool) -> Vec<u8> {
    let mut out = String::new();
    let columns = table.columns();
    if !columns.is_empty() {
        line(
            &mut out,
            columns.iter().map(|column| text(&column.name, guarded)),
        );
    }
    for row in 0..table.rows() {
        let cells = columns.iter().map(|column| match &column.cells {
            Cells::Numbers(values) => number_text(values[row]).into(),
            Cells::Text(values) => text(&values[row], guarded),
        });
        line(&mut out, cells);
    }
    out.into_bytes()
}

fn line<'a>(out: &mut String, cells: impl Iterator<Item = Cow<'a, str>>) {
    let start = out.len();
    for (i, cell) in cells.enumerate() {
        if i > 0 {
            out.push(',');
        }
        out.push_str(&cell);
    }
    // Readers skip a row with nothing in it.
    if out[start..].bytes().all(|byte| byte == b',') {
        out.insert_str(start, "n/a");
    }
    out.push('\n');
}

fn text(cell: &str, guarded: bool) -> Cow<'_, str> {
    let formula = cell.starts_with(FORMULA_STARTS) || cell.trim_start().starts_with(FORMULA_STARTS);
    let cell: Cow<str> = if guarded && formula && !cell.parse().is_ok_and(f64::is_finite) {
        format!("'{cell}").into()
    } else {
        cell.into()
    };
    // Semicolons and tabs separate cells for spreadsheets in other countries.
    if cell.contains([',', ';', '\t', '|', '"', '\n', '\r']) {
        format!("\"{}\"", cell.replace('"', "\"\"")).into()
    } else {
        cell
    }
}
