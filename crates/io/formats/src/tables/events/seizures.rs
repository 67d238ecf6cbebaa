//! Lists of seizures.

use std::path::{Path, PathBuf};

use epicycle_data::{Error, Result, Table, is_typo_of};

use super::checks::check;
use super::columns::is_onset;
use super::event::{Event, place_in};
use super::files::{is_bids_events, without_sidecars};
use super::label_column::{SET_LABEL, is_all_background, label_column, lists_seizures};
use super::labels::{Labels, Marks, is_seizure_type, is_sure_type, without_channel};
use super::listing::Listing;
use super::options::SeizureOptions;
use super::pairing::Found;
use super::sources::Sources;
use crate::file::fault;
use crate::kind::{FileKind, file_kind};
use crate::mat::Mat;
use crate::names::listed;
use crate::tables::personal::is_personal;
use crate::tables::reader::TableReader;
use crate::tables::stack::stacked;
use crate::text::is_missing;
use crate::text::moment::has_date;

/// Reads one file of seizures, with no options and no recording.
pub fn read_seizures(path: &Path) -> Result<Table> {
    TableReader::default().seizures(&[path.into()], &SeizureOptions::default())
}

/// What the labels of a file's events are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Labelling {
    /// It has none, so every event is a seizure.
    Absent,
    /// Seizures and their types.
    List,
    /// Events of any kind.
    Log,
}

impl TableReader {
    /// Reads `onset_s` and `offset_s`, in time order and followed by any other
    /// columns, from tables, annotations or a SWEC info file.
    pub fn seizures(&mut self, files: &[PathBuf], options: &SeizureOptions) -> Result<Table> {
        let labels = Labels::new(&options.label, &options.end_label)?;
        let files = &without_sidecars(files);
        let sources = self.sources(files, &options.events)?;
        let (mut found, mut others, mut tally) = (Vec::new(), Vec::new(), Tally::of(options));
        let mut is_released = false;
        for (index, path) in files.iter().enumerate() {
            let (events, labelling, other) = if let Some(mut events) = sources.annotations(index)? {
                events.retain(|event| {
                    tally.count(&event.label, &labels, Labelling::Log, || {
                        place_in(&event.place, path, files)
                    })
                });
                let other = Table::new().with_text(
                    "label",
                    events.iter().map(|event| without_channel(&event.label)),
                );
                (events, Labelling::Log, other)
            } else if file_kind(path)? == FileKind::Table {
                self.listed_seizures(path, &sources, options, &labels, &mut tally)?
            } else {
                is_released = true;
                (from_info(path)?, Labelling::Absent, Table::new())
            };
            let has_channels = other
                .columns()
                .iter()
                .any(|column| column.name.eq_ignore_ascii_case("channel"));
            // A table with no columns has no rows either.
            others.push(other.with_numbers("onset_s", events.iter().map(|event| event.onset_s)));
            let labelled = labelling != Labelling::Absent;
            tally.labelled |= labelled;
            for event in events {
                let marks = labelled.then(|| labels.marks(&event.label));
                let on_channel = has_channels || event.label.contains("@@");
                let event = Event {
                    row: found.len(),
                    ..event
                };
                found.push(Found {
                    event,
                    marks,
                    on_channel,
                    in_list: labelling == Labelling::List,
                });
            }
        }
        let mut seizures = self.paired(found, files, options)?;
        check(&seizures)?;
        if seizures.is_empty() {
            tally.refuse_slip()?;
        }
        tally.report(seizures.len(), options, &mut self.warnings);
        self.check_within(&seizures, &sources.timeline, files, is_released)?;
        seizures.sort_by(|a, b| {
            a.onset_s
                .total_cmp(&b.onset_s)
                .then(a.offset_s.total_cmp(&b.offset_s))
        });
        self.check_lengths(&seizures, files);
        let others = stacked(&others).select(
            &seizures
                .iter()
                .map(|seizure| seizure.row)
                .collect::<Vec<_>>(),
        );
        let table = Table::new()
            .with_numbers("onset_s", seizures.iter().map(|seizure| seizure.onset_s))
            .with_numbers("offset_s", seizures.iter().map(|seizure| seizure.offset_s));
        let others = others
            .columns()
            .iter()
            .filter(|column| !["onset_s", "offset_s"].contains(&column.name.as_str()));
        Ok(others.fold(table, |table, column| {
            table.with(&column.name, column.cells.clone())
        }))
    }

    /// The events of a table, what their labels are, and their other columns.
    fn listed_seizures<'a>(
        &mut self,
        path: &'a Path,
        sources: &Sources<'a>,
        options: &SeizureOptions,
        labels: &Labels,
        tally: &mut Tally,
    ) -> Result<(Vec<Event<'a>>, Labelling, Table)> {
        let sheet = self.sheet(path, Some(is_onset))?;
        let mut listing = self.own_rows_of(sheet, &options.events)?;
        listing.retain(|sheet, row| !(0..sheet.width()).all(|c| is_missing(sheet.cell(row, c))));
        let column = label_column(&listing, options, labels, &mut self.warnings)?;
        let labelling = match column {
            None => Labelling::Absent,
            Some(c) if lists_seizures(&listing.sheet, c, labels) => Labelling::List,
            Some(_) => Labelling::Log,
        };
        if let Some(c) = column {
            let sheet = &listing.sheet;
            let keep = |row| {
                let place = || place_in(&sheet.place(row), path, sources.paths);
                tally.count(sheet.cell(row, c), labels, labelling, place)
            };
            let kept: Vec<bool> = (0..sheet.rows()).map(keep).collect();
            let is_usual = |cell| matches!(labels.marks(cell), Marks::Seizure | Marks::End);
            // A run of a data set may well have no seizure, but a list made for the purpose has.
            if sheet.rows() > 0
                && labelling == Labelling::Log
                && !sheet.filled(c).any(is_usual)
                && options.label.is_empty()
                && listing.subjects.is_none()
                && !is_bids_events(path)
                && !is_all_background(sheet, c)
            {
                return Err(sheet
                    .at(0, c, "no row has one of the usual labels of a seizure")
                    .hint(SET_LABEL));
            }
            listing.retain(|_, row| kept[row]);
        }
        let events = sources.rows(path, &mut listing, column, false, &mut self.warnings)?;
        let Listing {
            sheet,
            columns,
            subjects,
            ..
        } = &listing;
        if column.is_none()
            && columns.offset.or(columns.duration).is_none()
            && options.duration_s.is_none()
            && sheet.rows() > 0
        {
            return Err(sheet.fault(format!("no column gives the offset; the columns are {}", sheet.names()))
                .hint("call it `offset_s` or `duration_s`, or set `duration` to one length for all seizures"));
        }
        let timed = [columns.onset, columns.offset.or(columns.duration)]
            .map(|timed| timed.map(|timed| timed.column));
        // A description is a note, unless it holds only types, or labels that were asked for.
        let is_note = |c: usize| {
            let is_matched = column == Some(c) && options.label.iter().all(|label| label != "*");
            [
                "description",
                "annotation",
                "annotations",
                "text",
                "details",
            ]
            .contains(&sheet.heading(c).words.as_str())
                && !is_matched
                && !sheet.filled(c).all(is_seizure_type)
        };
        // Dates and the names of files can identify a patient too.
        let is_kept = |&c: &usize| {
            let is_used =
                [timed[0], timed[1], columns.date, columns.file, *subjects].contains(&Some(c));
            let has_dates =
                sheet.has_text(c) && (0..sheet.rows()).any(|row| has_date(sheet.cell(row, c)));
            !(is_used
                || has_dates
                || is_personal(sheet, c)
                || is_note(c)
                || sheet.is_row_numbers(c))
        };
        let other = (0..sheet.width())
            .filter(is_kept)
            .try_fold(Table::new(), |table, c| {
                Ok(table.with(&sheet.name(c), sheet.cells(c)?))
            })?;
        let rows: Vec<usize> = events.iter().map(|event| event.row).collect();
        Ok((events, labelling, other.select(&rows)))
    }
}

/// The places of the events that their labels leave out. The labels are free text, so
/// one is shown only if it differs by a slip from a label that the user gave.
#[derive(Default)]
struct Tally {
    labelled: bool,
    other: Vec<String>,
    doubtful: Vec<String>,
    /// The user's `label`s that are plain words, and not patterns.
    asked: Vec<String>,
    /// One of `asked`, and the event's label that it seems to misspell.
    slip: Option<(String, String)>,
}

impl Tally {
    fn of(options: &SeizureOptions) -> Self {
        let asked = options.label.iter().filter(|label| is_plain(label));
        Self {
            asked: asked.cloned().collect(),
            ..Self::default()
        }
    }

    fn refuse_slip(&self) -> Result<()> {
        self.slip.as_ref().map_or(Ok(()), |(asked, found)| {
            Err(Error::new(format!("no event has the `label` `{asked}`"))
                .hint(format!("did you mean `{found}`?")))
        })
    }

    /// Whether the event is kept.
    fn count(
        &mut self,
        label: &str,
        labels: &Labels,
        labelling: Labelling,
        place: impl FnOnce() -> String,
    ) -> bool {
        match labels.marks(label) {
            Marks::Seizure | Marks::End => return true,
            Marks::Type if labelling == Labelling::List || is_sure_type(label) => return true,
            Marks::Type | Marks::Perhaps => self.doubtful.push(place()),
            Marks::Nothing => self.other.push(place()),
        }
        if self.slip.is_none() && is_plain(label) {
            let asked = self.asked.iter().find(|asked| is_typo_of(asked, label));
            self.slip = asked.map(|asked| (asked.clone(), label.into()));
        }
        false
    }

    fn report(&self, seizures: usize, options: &SeizureOptions, warnings: &mut Vec<String>) {
        const REMEDY: &str = "set `label` to a pattern for the seizures' label; `epicycle inspect` shows a recording's annotations";
        let left = self.other.len() + self.doubtful.len();
        if self.labelled && seizures == 0 {
            warnings.push(format!(
                "none of the {left} events is labelled as a seizure; {REMEDY}"
            ));
        } else if !self.doubtful.is_empty() {
            warnings.push(format!(
                "{} events speak of a seizure but are not taken for one: {}; if they are, {REMEDY}",
                self.doubtful.len(),
                listed(&self.doubtful)
            ));
        } else if left > 0 && options.label.is_empty() {
            // Among thousands of sleep stages, the places of the first few tell nothing.
            let which = if left <= 10 {
                format!(" ({})", listed(&self.other))
            } else {
                String::new()
            };
            warnings.push(format!("by their labels, {seizures} events are seizures and {left} are not{which}; `label` chooses others"));
        }
    }
}

fn is_plain(label: &str) -> bool {
    label
        .chars()
        .all(|c| c.is_alphanumeric() || " _-".contains(c))
}

fn from_info(path: &Path) -> Result<Vec<Event<'_>>> {
    let mut mat = Mat::open(path)?;
    let is_hdf5 = mat.find("data.seizures.onsets").is_ok();
    let [begin, end] = if is_hdf5 {
        ["data.seizures.onsets", "data.seizures.offsets"]
    } else {
        ["seizure_begin", "seizure_end"]
    };
    let mut read = |name| -> Result<Vec<f64>> {
        let node = mat.find(name)?.node;
        let values = mat.matrix(&node)?;
        mat.verify()?;
        Ok(values.t().iter().copied().collect())
    };
    let (onsets, offsets) = (read(begin)?, read(end)?);
    if onsets.len() != offsets.len() {
        let cause = format!(
            "`{begin}` has {} times but `{end}` has {}",
            onsets.len(),
            offsets.len()
        );
        return Err(fault(path, cause).hint("give both for every seizure"));
    }
    let event = |(row, (onset_s, offset_s)): (usize, (f64, f64))| Event {
        onset_s,
        offset_s,
        label: String::new(),
        path,
        place: format!("seizure {}", row + 1),
        row,
    };
    Ok(onsets
        .into_iter()
        .zip(offsets)
        .enumerate()
        .map(event)
        .collect())
}
