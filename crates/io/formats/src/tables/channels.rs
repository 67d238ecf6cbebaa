//! Several tables of the same channels as one, such as the `channels.tsv` of
//! each BIDS run with the subject's `electrodes.tsv`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use epicycle_data::{Cells, Result, Table};

use super::bids::{Name, millimetres_per_unit};
use super::reader::TableReader;
use super::stack::stacked;
use crate::file::fault;
use crate::names::listed;
use crate::text::Heading;

const AXES: [&str; 3] = ["x", "y", "z"];

/// The `coordsystem.json` of each BIDS `electrodes.tsv` among `files`.
pub fn channel_sidecars(files: &[PathBuf]) -> Vec<PathBuf> {
    files
        .iter()
        .filter_map(|file| coordinate_system(file))
        .collect()
}

pub(super) fn is_bids(path: &Path) -> bool {
    Name::of(path).is_some_and(|name| ["channels", "electrodes"].contains(&name.suffix.as_str()))
}

fn is_electrodes(path: &Path) -> bool {
    Name::of(path).is_some_and(|name| name.suffix == "electrodes")
}

fn coordinate_system(path: &Path) -> Option<PathBuf> {
    Name::of(path)
        .filter(|name| name.suffix == "electrodes")?
        .sidecars("coordsystem.json")
        .into_iter()
        .next()
}

impl TableReader {
    /// Tables of electrodes add columns to the channels, but no rows.
    pub(super) fn channels(&mut self, files: &[PathBuf]) -> Result<Table> {
        let sidecars = channel_sidecars(files);
        let (mut channels, mut electrodes) = (Vec::new(), Vec::new());
        for file in files.iter().filter(|file| !sidecars.contains(file)) {
            let table = with_names(file, &self.one_table(file)?)?;
            if is_electrodes(file) {
                electrodes.push(in_millimetres(file, &table)?);
            } else {
                channels.push(table);
            }
        }
        if channels.is_empty() {
            std::mem::swap(&mut channels, &mut electrodes);
        }
        let mut names = stacked(&channels).text("name")?;
        let mut seen = std::collections::HashSet::new();
        names.retain(|name| seen.insert(name.to_lowercase()));
        let mut joined = Table::new().with_text("name", &names);
        for tables in [channels, electrodes]
            .iter()
            .filter(|tables| !tables.is_empty())
        {
            joined = self.join(joined, &names, &stacked(tables))?;
        }
        Ok(self.with_described_flags(joined))
    }

    /// Adds the columns on which all rows of a name agree.
    fn join(&mut self, mut joined: Table, names: &[String], all: &Table) -> Result<Table> {
        let mut rows: HashMap<String, Vec<usize>> = HashMap::new();
        for (row, name) in all.text("name")?.iter().enumerate() {
            rows.entry(name.to_lowercase()).or_default().push(row);
        }
        let mut disputed = Vec::new();
        let mut added = Vec::new();
        for column in all
            .columns()
            .iter()
            .filter(|column| joined.cells(&column.name).is_err())
        {
            let text = |row: &usize| column.cells.text(*row).to_lowercase();
            let pick = |name: &String| {
                let rows = rows
                    .get(&name.to_lowercase())
                    .map_or(&[][..], Vec::as_slice);
                // A channel that is bad in some runs only is still of use.
                if column.name == "status" {
                    return Some(
                        rows.iter()
                            .find(|row| text(row) != "bad")
                            .or(rows.first())
                            .copied(),
                    );
                }
                let mut filled = rows.iter().filter(|row| !text(row).is_empty());
                let first = filled.next();
                filled
                    .all(|row| Some(text(row)) == first.map(text))
                    .then_some(first.copied())
            };
            match (
                names.iter().map(pick).collect::<Option<Vec<_>>>(),
                &column.cells,
            ) {
                (None, _) => disputed.push(column.name.as_str()),
                (Some(rows), Cells::Numbers(values)) => added.push((
                    &column.name,
                    Cells::Numbers(
                        rows.iter()
                            .map(|row| row.map_or(f64::NAN, |row| values[row]))
                            .collect(),
                    ),
                )),
                (Some(rows), Cells::Text(values)) => added.push((
                    &column.name,
                    Cells::Text(
                        rows.iter()
                            .map(|row| row.map_or(String::new(), |row| values[row].clone()))
                            .collect(),
                    ),
                )),
            }
        }
        let unplaced = disputed.iter().any(|name| AXES.contains(name));
        for (name, cells) in added
            .into_iter()
            .filter(|(name, _)| !(unplaced && AXES.contains(&name.as_str())))
        {
            joined = joined.with(name, cells);
        }
        if !disputed.is_empty() {
            let remedy = if unplaced {
                "; choose one table of electrodes, or a BIDS cohort's `space`"
            } else {
                ""
            };
            self.warnings.push(format!(
                "the tables of channels disagree on {}, left out therefore{remedy}",
                listed(disputed.iter().map(|name| format!("`{name}`")))
            ));
        }
        Ok(joined)
    }

    /// Public iEEG sets mark the onset zone and the resection in `status_description`.
    fn with_described_flags(&mut self, mut table: Table) -> Table {
        let Ok(notes) = table.text("status_description") else {
            return table;
        };
        for (flag, words) in [("soz", &["soz"][..]), ("resected", &["resect", "resected"])] {
            let says = |note: &String| {
                note.to_lowercase()
                    .split([',', ';'])
                    .any(|word| words.contains(&word.trim()))
            };
            if table.cells(flag).is_err() && notes.iter().any(says) {
                self.warnings.push(format!(
                    "`{flag}` is taken from the channels' `status_description`"
                ));
                table = table.with_text(
                    flag,
                    notes
                        .iter()
                        .map(|note| if says(note) { "yes" } else { "no" }),
                );
            }
        }
        table
    }
}

/// The table with its headings in lower case, and its channels under `name`.
fn with_names(path: &Path, table: &Table) -> Result<Table> {
    let called = |word: &&str| {
        table
            .columns()
            .iter()
            .find(|column| Heading::of(&column.name).words == *word)
    };
    let key = ["name", "channel", "label", "contact", "electrode"]
        .iter()
        .find_map(called)
        .ok_or_else(|| {
            fault(
                path,
                "it is one of several tables, but has no column `name` to join them by",
            )
            .hint("name just one table; only tables of channels can be joined")
        })?;
    let named = Table::new().with_text("name", table.text(&key.name)?);
    let others = table
        .columns()
        .iter()
        .filter(|column| column.name != key.name);
    Ok(others.fold(named, |named, column| {
        named.with(&column.name.to_lowercase(), column.cells.clone())
    }))
}

fn in_millimetres(path: &Path, table: &Table) -> Result<Table> {
    let scale =
        coordinate_system(path).map_or(Ok(Some(1.0)), |file| millimetres_per_unit(&file))?;
    Ok(table.columns().iter().fold(Table::new(), |scaled, column| {
        match (&column.cells, scale, AXES.contains(&column.name.as_str())) {
            (Cells::Numbers(values), Some(scale), true) => {
                scaled.with_numbers(&column.name, values.iter().map(|value| value * scale))
            }
            (_, None, true) => scaled,
            _ => scaled.with(&column.name, column.cells.clone()),
        }
    }))
}
