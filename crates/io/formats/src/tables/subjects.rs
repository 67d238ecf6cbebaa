//! Tables with a column of subjects.

use std::collections::HashSet;
use std::path::Path;

use epicycle_data::{Result, Table};

use super::personal::is_personal;
use super::reader::TableReader;
use crate::text::moment::has_date;
use crate::text::{Heading, Sheet, is_missing};

const HEADINGS: [&str; 14] = [
    "subject",
    "subjectid",
    "participantid",
    "participant",
    "patient",
    "patientid",
    "sub",
    "subj",
    "subjid",
    "subjectcode",
    "patientcode",
    "patientno",
    "patientnumber",
    "animal",
];

/// One row of a table of subjects.
#[derive(Clone, Debug, PartialEq)]
pub struct SubjectRow {
    /// The subject's name, as written.
    pub id: String,
    /// Where the row is, such as `line 3`.
    pub place: String,
    /// Its other cells with their headings, but for those that could identify a
    /// person, such as names and dates. A missing one is empty.
    pub cells: Vec<(String, String)>,
}

impl SubjectRow {
    /// Whether it is this subject's, whatever the letter case or a leading `sub-`.
    pub fn is_of(&self, subject: &str) -> bool {
        plain(&self.id) == plain(subject)
    }
}

/// Reads a table that lists subjects, with every cell as text.
pub fn read_subjects(path: &Path, reader: &mut TableReader) -> Result<Vec<SubjectRow>> {
    let (sheet, key) = reader.subjects_sheet(path)?;
    let is_private = |c: usize| {
        is_personal(&sheet, c)
            || !sheet.heading(c).words.ends_with("start")
                && (0..sheet.rows()).any(|row| has_date(sheet.cell(row, c)))
    };
    let columns: Vec<usize> = (0..sheet.width())
        .filter(|&c| c != key && !sheet.is_row_numbers(c) && !is_private(c))
        .collect();
    let row = |row: usize| {
        let cell = |&c: &usize| {
            (
                sheet.name(c),
                Some(sheet.cell(row, c))
                    .filter(|cell| !is_missing(cell))
                    .unwrap_or_default()
                    .into(),
            )
        };
        Ok(SubjectRow {
            id: named(&sheet, row, key)?.into(),
            place: sheet.place(row),
            cells: columns.iter().map(cell).collect(),
        })
    };
    (0..sheet.rows()).map(row).collect()
}

/// A subject's part of a table.
pub(super) struct Own {
    /// The column that it was chosen by.
    pub(super) column: Option<usize>,
    pub(super) rows: Vec<usize>,
}

impl Own {
    pub(super) fn all(sheet: &Sheet) -> Self {
        Self {
            column: None,
            rows: (0..sheet.rows()).collect(),
        }
    }
}

impl TableReader {
    /// One row with the subject's cells under `headings`, from a table of
    /// subjects. Of several rows, the first to fill a cell gives it.
    pub fn facts(&mut self, path: &Path, headings: &[String]) -> Result<Table> {
        let (sheet, key) = self.subjects_sheet(path)?;
        let subject = self.subject.as_deref().map(plain);
        let rows: Vec<usize> = (0..sheet.rows())
            .filter(|&row| Some(plain(sheet.cell(row, key))) == subject)
            .collect();
        let Some(first) = rows.first() else {
            return Err(sheet
                .fault("it has no row for this subject")
                .hint("add one, or set `subject` to the name that the table uses"));
        };
        headings.iter().try_fold(Table::new(), |facts, heading| {
            let column = sheet.required(heading)?;
            let row = rows
                .iter()
                .find(|&&row| !is_missing(sheet.cell(row, column)))
                .unwrap_or(first);
            let own = Table::new()
                .with(heading, sheet.cells(column)?)
                .select(&[*row]);
            Ok(facts.with(heading, own.cells(heading)?.clone()))
        })
    }

    /// A table of subjects, and the column that names them.
    fn subjects_sheet(&mut self, path: &Path) -> Result<(Sheet, usize)> {
        let is_key =
            |heading: &Heading| heading.words == "id" || HEADINGS.contains(&heading.words.as_str());
        let sheet = self.sheet(path, Some(is_key))?;
        sheet.check_header()?;
        let key = sheet
            .called(&HEADINGS)
            .or(sheet.called(&["id"]))
            .ok_or_else(|| {
                sheet
                    .fault(format!(
                        "no column names the subjects; the columns are {}",
                        sheet.names()
                    ))
                    .hint("call it `subject`")
            })?;
        Ok((sheet, key))
    }

    /// Letter case and a leading `sub-` do not count, but leading zeros do.
    pub(super) fn own_rows(&self, sheet: &Sheet) -> Result<Own> {
        let subject = self.subject.as_deref().map(plain);
        let rows = || 0..sheet.rows();
        // `id` may as well count seizures or channels, but then no value repeats.
        let id = sheet.called(&["id"]).filter(|&c| {
            let names: HashSet<String> = rows().map(|row| plain(sheet.cell(row, c))).collect();
            let is_number = |name: &String| {
                name.parse::<u32>()
                    .is_ok_and(|number| number.to_string() == *name)
            };
            let is_count = names.iter().all(is_number);
            let repeats = (2..sheet.rows()).contains(&names.len());
            let is_named = subject
                .as_ref()
                .is_some_and(|subject| names.contains(subject));
            if is_count {
                repeats && subject.as_ref().is_some_and(is_number)
            } else {
                repeats || is_named
            }
        });
        let Some(column) = sheet
            .called(&HEADINGS)
            .or(id)
            .filter(|_| subject.as_deref() != Some("*"))
        else {
            return Ok(Own::all(sheet));
        };
        let name = |row: usize| plain(sheet.cell(row, column));
        let first = rows().map(name).find(|name| !name.is_empty());
        let other = rows().find(|&row| !name(row).is_empty() && Some(name(row)) != first);
        let own = |rows| {
            Ok(Own {
                column: Some(column),
                rows,
            })
        };
        let Some(subject) = subject else {
            return match other {
                Some(row) => Err(sheet
                    .at(row, column, "the table lists more than one subject")
                    .hint("set `subject`, or name the table among each subject's fields")),
                None => own(rows().collect()),
            };
        };
        if other.is_none() {
            // A subject's own table may use another name, such as the hospital's.
            let path = sheet.path().to_string_lossy().to_lowercase();
            let apart = |text: &str| !text.starts_with(char::is_alphanumeric);
            let is_filed_under = path.match_indices(&subject).any(|(at, _)| {
                !path[..at].ends_with(char::is_alphanumeric) && apart(&path[at + subject.len()..])
            });
            if first.as_ref().is_none_or(|first| *first == subject) || is_filed_under {
                return own(rows().collect());
            }
            return Err(sheet.at(0, column, "all its rows have another name than this subject's")
                .hint("if they are this subject's, set `subject` to that name; if not, give this subject no such table"));
        }
        rows().try_for_each(|row| named(sheet, row, column).map(drop))?;
        let chosen: Vec<usize> = rows().filter(|&row| name(row) == subject).collect();
        let loose = |name: &str| {
            let runs = name
                .as_bytes()
                .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
            let bytes = runs.flat_map(|run| run.iter().skip_while(|&&byte| byte == b'0'));
            bytes
                .filter(|byte| !b" -_.".contains(byte))
                .copied()
                .collect::<Vec<u8>>()
        };
        match rows().find(|&row| chosen.is_empty() && loose(&name(row)) == loose(&subject)) {
            Some(row) => Err(sheet.at(row, column, format!("`{}` is nearly, but not quite, this subject's name", sheet.cell(row, column)))
                .hint("spell them alike (a spreadsheet keeps leading zeros in a column formatted as text), or set `subject`")),
            None => own(chosen),
        }
    }
}

fn named(sheet: &Sheet, row: usize, column: usize) -> Result<&str> {
    match sheet.cell(row, column) {
        "" | "n/a" => Err(sheet
            .at(row, column, "the subject is missing")
            .hint("name it in every row, without merged cells")),
        name => Ok(name),
    }
}

fn plain(name: &str) -> String {
    name.to_lowercase().trim_start_matches("sub-").to_owned()
}
