//! The subjects that a table lists.

use std::path::{Path, PathBuf};

use epicycle_formats::{SubjectRow, TableReader, read_subjects};
use epicycle_op::{Check, Cohort, Fault, Params, Result};
use serde_json::{Value, json};

use crate::cohorts::fields::{Options, facts, field};
use crate::dialect::{check_dialect, table_params};

table_params! {
    pub(crate) struct TableCohort {
        /// A table with a column `subject`, a column of paths for each field such as `recording`, and any facts.
        pub(crate) path: String = String::new(),
        /// Options for every subject's recording, such as `{rate: 512}`.
        recording: Options = Options::new(),
        /// Options for every subject's seizures, such as `{dates: day-first}`.
        seizures: Options = Options::new(),
        /// Options for every subject's hypnogram.
        hypnogram: Options = Options::new(),
    }
}

/// The fields that the built-in chapters read, each with the headings that it goes by.
const FIELDS: [(&str, &[&str]); 4] = [
    (
        "recording",
        &[
            "recording",
            "recordings",
            "eeg",
            "ieeg",
            "edf",
            "data",
            "file",
            "files",
            "filename",
            "path",
        ],
    ),
    ("seizures", &["seizures", "seizure"]),
    ("channels", &["channels", "channel"]),
    ("hypnogram", &["hypnogram"]),
];
/// Options of the recording that need no `recording.` before them.
const OF_RECORDING: [&str; 5] = ["rate", "unit", "variable", "start", "spacing"];

/// What a column holds.
#[derive(Clone, PartialEq)]
enum Role {
    Files(String),
    Option(String, String),
    Fact,
}

impl Params for TableCohort {
    fn check(&self, check: &mut Check) {
        check.that("path", !self.path.is_empty(), "name a table");
        check_dialect(&self.dialect(), check);
    }
}

impl TableCohort {
    pub(crate) fn find(&self, folder: &Path) -> Result<Cohort> {
        let table = folder.join(&self.path);
        let rows = read_subjects(
            &table,
            &mut TableReader {
                dialect: self.dialect(),
                ..TableReader::default()
            },
        )?;
        let Some(first) = rows.first() else {
            return Err(Fault::new(
                format!("{} lists no subject", table.display()),
                "give each subject a row",
            ));
        };
        let roles: Vec<Role> = (0..first.cells.len())
            .map(|column| role(&rows, column, &table))
            .collect();
        let mut subjects: Vec<Vec<&SubjectRow>> = Vec::new();
        for row in &rows {
            match subjects
                .iter_mut()
                .find(|own| own[0].id.to_lowercase() == row.id.to_lowercase())
            {
                Some(own) => own.push(row),
                None => subjects.push(vec![row]),
            }
        }
        subjects
            .iter()
            .map(|own| Ok((own[0].id.clone(), self.fields(own, &roles, &table, folder)?)))
            .collect()
    }

    /// A subject's rows add files, and must agree on all else.
    fn fields(
        &self,
        rows: &[&SubjectRow],
        roles: &[Role],
        table: &Path,
        folder: &Path,
    ) -> Result<Value> {
        let filled = |column: usize| {
            rows.iter()
                .map(move |row| (*row, row.cells[column].1.as_str()))
                .filter(|(_, cell)| !cell.is_empty())
        };
        let mut fields = json!({});
        for (column, role) in roles.iter().enumerate() {
            let first = filled(column).next().map(|(_, cell)| cell);
            let other = filled(column).find(|(_, cell)| Some(*cell) != first);
            match (role, other) {
                (Role::Files(name), _) => {
                    if fields.get(name).is_some() {
                        return Err(Fault::new(
                            format!("{}: two columns give the `{name}`", table.display()),
                            "rename or remove one",
                        ));
                    }
                    let mut options = match name.as_str() {
                        "recording" => self.recording.clone(),
                        "seizures" => self.seizures.clone(),
                        "hypnogram" => self.hypnogram.clone(),
                        _ => Options::new(),
                    };
                    for (column, role) in roles.iter().enumerate() {
                        if let (Role::Option(of, option), Some((row, cell))) =
                            (role, filled(column).next())
                            && of == name
                        {
                            let value = typed(option, cell).ok_or_else(|| {
                                Fault::new(
                                    format!("{}: {}: the rate `{cell}` could have decimals or thousands", table.display(), row.place),
                                    "write it with no separator of thousands, and a point for any decimals",
                                )
                            })?;
                            options.insert(option.clone(), value);
                        }
                    }
                    let paths: Vec<PathBuf> = filled(column)
                        .map(|(_, cell)| beside(table, cell))
                        .collect();
                    fields[name] = field(paths.iter().map(PathBuf::as_path), &options, folder);
                }
                (_, Some((row, _))) => {
                    return Err(Fault::new(
                        format!(
                            "{}: {} gives subject {} another `{}` than {} does",
                            table.display(),
                            row.place,
                            row.id,
                            row.cells[column].0,
                            rows[0].place
                        ),
                        "make them agree, or give each recording a subject's name of its own",
                    ));
                }
                _ => {}
            }
        }
        let is_fact = |heading: &str| {
            rows[0]
                .cells
                .iter()
                .zip(roles)
                .any(|(cell, role)| cell.0 == heading && *role == Role::Fact)
        };
        if let Some(mut options) =
            facts(rows[0], is_fact).filter(|_| fields.get("metadata").is_none())
        {
            let dialect = json!({"sheet": self.sheet, "header": self.header, "encoding": self.encoding, "decimal": self.decimal});
            options.extend(
                dialect
                    .as_object()
                    .into_iter()
                    .flatten()
                    .map(|(name, value)| (name.clone(), value.clone())),
            );
            fields["metadata"] = field([table], &options, folder);
        }
        Ok(fields)
    }
}

/// A column of paths is a field. `seizures` may as well be a count, and `eeg` a finding.
fn role(rows: &[SubjectRow], column: usize, table: &Path) -> Role {
    let heading = rows[0].cells[column]
        .0
        .to_lowercase()
        .replace([' ', '-'], "_");
    let cells = || {
        rows.iter()
            .map(|row| row.cells[column].1.as_str())
            .filter(|cell| !cell.is_empty())
    };
    let name = ["_file", "_files", "_path"]
        .iter()
        .find_map(|ending| heading.strip_suffix(ending))
        .unwrap_or(&heading);
    let known = FIELDS
        .iter()
        .find(|(_, headings)| headings.contains(&name))
        .map(|(name, _)| *name);
    let looks_like_path = |cell: &str| {
        let extension = Path::new(cell)
            .extension()
            .unwrap_or_default()
            .to_string_lossy();
        (2..=4).contains(&extension.len())
            && extension.starts_with(|c: char| c.is_ascii_alphabetic())
    };
    let is_there = |cell: &str| {
        beside(table, cell).is_file() || known == Some("recording") && beside(table, cell).is_dir()
    };
    match heading.split_once('.') {
        Some((of, option)) if FIELDS.iter().any(|(name, _)| *name == of) => {
            Role::Option(of.into(), option.into())
        }
        _ if OF_RECORDING.contains(&name) => Role::Option("recording".into(), name.into()),
        _ if ["fs", "sampling_rate", "rate_hz", "sampling_frequency"].contains(&name) => {
            Role::Option("recording".into(), "rate".into())
        }
        _ if cells().any(|cell| {
            looks_like_path(cell) && (known.is_some() || cell.contains(['/', '\\']))
                || is_there(cell)
        }) =>
        {
            Role::Files(known.unwrap_or(name).into())
        }
        _ => Role::Fact,
    }
}

/// Paths start at the table's folder, and may have been typed on Windows.
fn beside(table: &Path, cell: &str) -> PathBuf {
    table
        .parent()
        .unwrap_or(Path::new(""))
        .join(cell.replace('\\', std::path::MAIN_SEPARATOR_STR))
}

/// None for a rate such as `1,024`, or `1.024`: no EEG is that slow.
fn typed(option: &str, cell: &str) -> Option<Value> {
    let is_grouped = matches!(
        cell.as_bytes(),
        [b'1'..=b'9', b',' | b'.', _, _, _] | [_, _, b',', _, _, _]
    );
    Some(
        match (
            cell.to_lowercase().as_str(),
            cell.replace(',', ".").parse::<f64>(),
        ) {
            ("true", _) => true.into(),
            ("false", _) => false.into(),
            (_, Ok(_)) if option == "rate" && is_grouped => return None,
            (_, Ok(number)) if option == "rate" => number.into(),
            _ => cell.into(),
        },
    )
}
