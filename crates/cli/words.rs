//! Paths, counts, sizes and times as the user reads and writes them.

use std::path::Path;
use std::time::Duration;

use epicycle::data::duration::{self, Style};
use epicycle::op::Seconds;
use serde_json::json;

/// A path as it is printed for the user to open.
pub(crate) fn shown(path: &Path) -> String {
    std::path::absolute(path)
        .unwrap_or(path.into())
        .display()
        .to_string()
}

/// A path as it is typed in a command that the user may copy.
pub(crate) fn typed(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain =
        |c: char| c.is_alphanumeric() || std::path::is_separator(c) || "._-:".contains(c);
    if text.chars().all(is_plain) {
        text
    } else if cfg!(windows) {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Such as "1 run" and "2 runs".
pub(crate) fn counted(count: usize, thing: &str) -> String {
    match (count, thing.strip_suffix('y')) {
        (1, _) => format!("1 {thing}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) => format!("{count} {thing}s"),
    }
}

/// Rows as lines whose columns line up. A column that is empty throughout is left out.
pub(crate) fn aligned<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells = row
            .iter()
            .zip(widths)
            .filter(|(_, width)| *width > 0)
            .map(|(cell, width)| format!("{:<width$}  ", cell.replace(char::is_control, " ")));
        cells.collect::<String>().trim_end().to_string()
    };
    rows.iter().map(line).collect()
}

pub(crate) fn time_text(time: Duration) -> String {
    duration::text(time.as_secs_f64(), Style::Rough)
}

const UNITS: [(&str, f64); 5] = [
    ("TB", 1e12),
    ("GB", 1e9),
    ("MB", 1e6),
    ("kB", 1e3),
    ("B", 1.0),
];

pub(crate) fn size_text(bytes: u64) -> String {
    let (unit, size) = UNITS
        .into_iter()
        .find(|(_, size)| bytes as f64 >= *size)
        .unwrap_or(UNITS[4]);
    format!("{:.*} {unit}", usize::from(size > 1.0), bytes as f64 / size)
}

pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let unit = text.trim()[number.len()..].to_uppercase();
    let (letter, binary) = unit
        .strip_suffix("IB")
        .map_or((unit.trim_end_matches('B'), false), |letter| (letter, true));
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|known| *known == letter);
    let amount = number
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|amount| *amount >= 0.0 && (!unit.is_empty() || *amount == 0.0));
    let bytes = amount
        .zip(power)
        .map(|(amount, power)| amount * if binary { 1024_f64 } else { 1e3 }.powi(power as i32));
    bytes
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "write a number and a unit, such as 500MB or 2TB".into())
}

pub(crate) fn parse_age(text: &str) -> Result<Duration, String> {
    Seconds::try_from(json!(text)).map(|seconds| Duration::from_secs_f64(seconds.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_needs_its_unit() {
        let sizes = [
            "500MB", "1.5 gb", "2G", "1KiB", "7B", "0", "500", "-1GB", "5 miles",
        ]
        .map(|text| parse_size(text).ok());
        let expected = [500_000_000, 1_500_000_000, 2_000_000_000, 1024, 7, 0].map(Some);
        assert_eq!(sizes[..6], expected);
        assert_eq!(sizes[6..], [None; 3]);
    }
}
