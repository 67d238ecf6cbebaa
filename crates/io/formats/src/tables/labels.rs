//! The names of the labels in a volume.

use std::collections::BTreeMap;
use std::path::Path;

use epicycle_data::Result;

use crate::file::fault;
use crate::text::{Sheet, read_text};

/// Reads the name of each label number. Several numbers may share a name.
///
/// The file is either a FreeSurfer lookup table, with lines of
/// `number name r g b a` and comments after `#`, or a CSV or TSV file such as
/// BIDS's `dseg.tsv`, with a column `name` and one called `index`, `id` or `label`.
pub fn read_label_names(path: &Path) -> Result<BTreeMap<i64, String>> {
    let text = read_text(path)?;
    let uncommented = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or_default());
    let lines: Vec<(usize, Vec<&str>)> = (1..)
        .zip(uncommented.map(|line| line.split_whitespace().collect::<Vec<_>>()))
        .filter(|(_, words)| !words.is_empty())
        .collect();
    let entries = match lines.first() {
        Some((_, words)) if whole(words[0]).is_none() => from_table(&Sheet::read(path)?)?,
        _ => from_lines(path, &lines)?,
    };
    let mut names = BTreeMap::new();
    for Entry { line, number, name } in entries {
        if *names.entry(number).or_insert_with(|| name.clone()) != name {
            return Err(fault(
                path,
                format!("line {line} gives label {number} a second name"),
            )
            .hint("remove one of the two"));
        }
    }
    if names.is_empty() {
        return Err(fault(path, "the file names no label").hint(FORMS));
    }
    Ok(names)
}

const FORMS: &str = "give lines of `number name r g b a` with no space in a name, \
                     or a table with the columns `index` and `name`";

struct Entry {
    line: usize,
    number: i64,
    name: String,
}

fn from_lines(path: &Path, lines: &[(usize, Vec<&str>)]) -> Result<Vec<Entry>> {
    let mut seen = BTreeMap::new();
    let entry = |(line, words): &(usize, Vec<&str>)| {
        let entry = from_line(path, *line, words)?;
        // `Area 4` and `Area 6` would pass for one region `Area`, with tissue types.
        let typed = words.len() == 7;
        let first = *seen
            .entry(entry.name.clone())
            .or_insert((entry.number, typed));
        if first.0 != entry.number && (typed || first.1) {
            let cause = format!("line {line} repeats a name that may be cut short at a space");
            return Err(fault(path, cause).hint(FORMS));
        }
        Ok(entry)
    };
    lines.iter().map(entry).collect()
}

/// The colours are checked so that a name with a space is not cut short, and
/// ITK-SNAP's `number r g b …` does not name its labels by their redness.
fn from_line(path: &Path, line: usize, words: &[&str]) -> Result<Entry> {
    if let [number, name, colors @ ..] = words
        && let Some(number) = whole(number)
        && name.parse::<f64>().is_err()
        // FreeSurfer may add a tissue type.
        && matches!(colors.len(), 0 | 4 | 5)
        && colors.iter().all(|word| whole(word).is_some())
    {
        let name = (*name).into();
        return Ok(Entry { line, number, name });
    }
    Err(fault(
        path,
        format!("line {line} is not a label's number, name and colour"),
    )
    .hint(FORMS))
}

fn from_table(sheet: &Sheet) -> Result<Vec<Entry>> {
    sheet.check_header()?;
    let called = |words: &[&str]| -> Vec<usize> {
        (0..sheet.width())
            .filter(|&c| words.contains(&sheet.heading(c).words.as_str()))
            .collect()
    };
    // Atlases use `label` for the number and for the name.
    let (label_numbers, label_names): (Vec<_>, Vec<_>) = called(&["label"])
        .into_iter()
        .partition(|&c| !sheet.has_text(c));
    let numbers = [called(&["index", "id"]), label_numbers].concat();
    let names = [called(&["name", "labelname"]), label_names].concat();
    let (Some((&numbers, others)), Some(&names)) = (numbers.split_first(), names.first()) else {
        let cause = format!(
            "it lacks a column of label numbers or of names: it has {}",
            sheet.names()
        );
        return Err(sheet.fault(cause).hint(FORMS));
    };
    let entry = |row: usize| {
        let number = whole(sheet.cell(row, numbers)).ok_or_else(|| {
            let error = sheet.at(row, numbers, "this is not a whole number");
            error.hint("give the value that the label has in the volume")
        })?;
        // An `index` may only count the rows, and every region would get its neighbour's name.
        let differs = |&&c: &&usize| whole(sheet.cell(row, c)).is_some_and(|other| other != number);
        if let Some(&other) = others.iter().find(differs) {
            let cause = format!(
                "this differs from `{}`, and either could be the label's number",
                sheet.name(numbers)
            );
            return Err(sheet
                .at(row, other, cause)
                .hint("keep only the column with the values of the volume"));
        }
        match sheet.cell(row, names) {
            "" | "n/a" => Err(sheet
                .at(row, names, "the label has no name")
                .hint("name it, or remove the line")),
            name => Ok(Entry {
                line: sheet.line(row),
                number,
                name: name.into(),
            }),
        }
    };
    (0..sheet.rows()).map(entry).collect()
}

/// pandas writes `17.0` for integers in a column that once had a gap.
fn whole(word: &str) -> Option<i64> {
    word.strip_suffix(".0").unwrap_or(word).parse().ok()
}
