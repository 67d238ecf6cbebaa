//! Seizure lists written as blocks of `Name: value` lines, as the CHB-MIT and
//! Siena databases have them.

use std::sync::LazyLock;

use regex::Regex;

use super::rows::Row;

static LINE: LazyLock<Regex> = LazyLock::new(|| {
    let line = r"(?i)^\s*(?:(?<file>file name)|(?:seizure\s*[0-9]*\s*)?(?<edge>start|end) time)\s*:\s*(?<value>.*?)(?:\s*seconds)?\s*$";
    Regex::new(line).expect("the expression is valid")
});

/// A table of `file`, `onset` and `offset`, if the text is such a list.
pub(super) fn rows(text: &str) -> Option<Vec<Row<'_>>> {
    let head = || {
        text.lines()
            .take(1000)
            .filter_map(|line| LINE.captures(line))
    };
    let counts = |line: &str| {
        line.to_lowercase()
            .starts_with("number of seizures in file:")
    };
    head().find(|found| found.name("file").is_some())?;
    if !head()
        .any(|found| found.name("edge").is_some() && found[0].to_lowercase().contains("seizure"))
        && !text
            .lines()
            .take(1000)
            .any(|line| counts(line) || line.starts_with("Seizure n"))
    {
        return None;
    }
    let row = |line, cells: [&'static str; 3]| Row {
        line,
        cells: cells.map(Into::into).into(),
    };
    let mut rows = vec![row(0, ["file", "onset", "offset"])];
    let mut file = "";
    for (line, found) in (1..)
        .zip(text.lines())
        .filter_map(|(n, line)| Some((n, LINE.captures(line)?)))
    {
        let value = found.name("value").map_or("", |value| value.as_str());
        let Some(edge) = found.name("edge") else {
            file = value;
            continue;
        };
        let column = if edge.as_str().eq_ignore_ascii_case("start") {
            1
        } else {
            2
        };
        if column == 1 || rows.last().is_some_and(|last| !last.cells[2].is_empty()) {
            rows.push(row(line, [""; 3]));
        }
        let last = rows.last_mut()?;
        last.cells[0] = file.into();
        last.cells[column] = value.into();
    }
    Some(rows)
}
