//! What the page needs to show a table or a figure.

use epicycle_compare::rounded;
use epicycle_data::{Cells, Value};
use serde::{Deserialize, Serialize};

/// A longer table is cut on the page; its file is whole.
const PREVIEW_ROWS: usize = 60;

/// The first rows of a table, as text.
#[derive(Serialize, Deserialize)]
pub(crate) struct Preview {
    /// Each heading, and whether its column holds numbers.
    columns: Vec<(String, bool)>,
    rows: Vec<Vec<String>>,
    more: usize,
}

impl Preview {
    pub(crate) fn of(value: &Value) -> Self {
        let (table, rows) = value.table_rows(0..PREVIEW_ROWS);
        let shown = if rows > 4 * PREVIEW_ROWS {
            10
        } else {
            table.rows().min(PREVIEW_ROWS)
        };
        let cell = |cells: &Cells, row: usize| match cells {
            Cells::Numbers(values) => rounded(values[row]),
            Cells::Text(values) => values[row].clone(),
        };
        Self {
            columns: table
                .columns()
                .iter()
                .map(|c| (c.name.clone(), matches!(c.cells, Cells::Numbers(_))))
                .collect(),
            rows: (0..shown)
                .map(|row| {
                    table
                        .columns()
                        .iter()
                        .map(|c| cell(&c.cells, row))
                        .collect()
                })
                .collect(),
            more: rows - shown,
        }
    }
}

/// Whether a browser can show a file with this ending.
pub(crate) fn is_image(ending: &str) -> bool {
    ["svg", "png"].contains(&ending)
}

/// The width and height of a PNG or SVG. With them the page keeps a figure's place before
/// it loads, so that a link to a chapter lands on that chapter.
pub(crate) fn image_size(bytes: &[u8]) -> Option<[u32; 2]> {
    if bytes.starts_with(b"\x89PNG") {
        let side = |at: usize| Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?));
        return Some([side(16)?, side(20)?]);
    }
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2000)]);
    let (_, rest) = head.split_once("viewBox=")?;
    let mut sides = rest.split(['"', '\'']).nth(1)?.split_whitespace().skip(2);
    // As a PNG of 200 dots to the inch would have, so that rounding costs little.
    let mut side = || Some((sides.next()?.parse::<f64>().ok()? / 0.36).round() as u32);
    Some([side()?, side()?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_image_tells_its_size_or_nothing() {
        let files = epicycle_plot::Figure::new("Title").render().unwrap();
        let size = image_size(&files.png);
        assert_eq!(size.unwrap()[0], 1417);
        assert_eq!(image_size(files.svg.as_bytes()), size);
        assert_eq!(image_size(&files.png[..20]), None);
        assert_eq!(image_size(b"<svg viewBox='0 0 wide'/>"), None);
    }
}
