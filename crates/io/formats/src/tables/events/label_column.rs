//! Which column of a table tells seizures from other events.

use epicycle_data::Result;

use super::files::is_bids_events;
use super::labels::{Labels, Marks, is_background, is_other_event, is_seizure_type, is_sure_type};
use super::listing::Listing;
use super::options::SeizureOptions;
use crate::text::{Sheet, is_missing};

const CERTAIN: [&str; 2] = ["trialtype", "eventtype"];
const LIKELY: [&str; 6] = [
    "event",
    "annotation",
    "annotations",
    "marker",
    "label",
    "description",
];
const LOOSE: [&str; 5] = ["type", "value", "name", "text", "category"];

pub(super) const SET_LABEL: &str =
    "set `label` to a pattern for the seizures' label, or to \"*\" if every row is one";

/// The column of labels, unless all rows are seizures.
pub(super) fn label_column(
    listing: &Listing,
    options: &SeizureOptions,
    labels: &Labels,
    warnings: &mut Vec<String>,
) -> Result<Option<usize>> {
    let sheet = &listing.sheet;
    let marked = |c: usize| {
        (0..sheet.rows())
            .filter(|&row| {
                matches!(
                    labels.marks(sheet.cell(row, c)),
                    Marks::Seizure | Marks::End
                )
            })
            .count()
    };
    let called = |words: &[&str]| {
        words
            .iter()
            .filter_map(|word| sheet.called(&[word]))
            .collect::<Vec<_>>()
    };
    if let Some(column) = options.events.column(sheet, "label")? {
        return Ok(Some(column));
    }
    let (certain, likely, loose) = (called(&CERTAIN), called(&LIKELY), called(&LOOSE));
    if !options.label.is_empty() || !options.end_label.is_empty() {
        let all = [certain, likely, loose].concat();
        let column = all.iter().find(|&&c| marked(c) > 0).or(all.first());
        return column.map(|&c| Some(c)).ok_or_else(|| {
            sheet
                .fault(format!(
                    "no column holds labels to match; the columns are {}",
                    sheet.names()
                ))
                .hint("name it with `columns: {label: NAME}`")
        });
    }
    // MNE saves its annotations so. Elsewhere a description is a note on a seizure.
    let is_notes = |c: usize| {
        sheet.heading(c).words == "description"
            && (sheet.width(), sheet.called(&["duration"]).is_some()) != (3, true)
    };
    let is_bids = is_bids_events(sheet.path());
    let column = certain
        .first()
        .or(likely
            .iter()
            .find(|&&c| !is_notes(c) && (marked(c) > 0 || is_all_background(sheet, c))))
        .or(loose.iter().chain(&likely).find(|_| is_bids));
    if column.is_some() {
        return Ok(column.copied());
    }
    let is_typed =
        |c: usize| sheet.filled(c).count() == sheet.rows() && sheet.filled(c).all(is_seizure_type);
    // As by `Seizure start`, or by a column that gives each row's type.
    let are_seizures = listing.columns.onset.is_some_and(|onset| {
        let words = sheet.heading(onset.column).words;
        ["seizure", "sz", "ictal"]
            .iter()
            .any(|word| words.contains(*word))
    }) || sheet.called(&["seizuretype", "sztype"]).is_some()
        || likely.iter().chain(&loose).any(|&c| is_typed(c));
    // Seizures beside their ends, or beside spikes, show that a column holds labels.
    let sifts = |&&c: &&usize| {
        let tells = |cell: &str| match labels.marks(cell) {
            Marks::End => true,
            Marks::Nothing => !are_seizures && !is_notes(c) && is_other_event(cell),
            _ => false,
        };
        sheet
            .filled(c)
            .any(|cell| labels.marks(cell) == Marks::Seizure)
            && sheet.filled(c).any(tells)
    };
    if let Some(&column) = likely.iter().chain(&loose).find(sifts) {
        return Ok(Some(column));
    }
    let mut mixed = None;
    for &c in likely.iter().chain(&loose).filter(|&&c| sheet.has_text(c)) {
        let typed = sheet.filled(c).filter(|cell| is_seizure_type(cell)).count();
        let is_suspect = |cell: &str| {
            !is_missing(cell)
                && !is_seizure_type(cell)
                && (is_other_event(cell) && !is_notes(c) || likely.contains(&c) && !are_seizures)
        };
        let suspect = (0..sheet.rows()).find(|&row| is_suspect(sheet.cell(row, c)));
        let is_other = |&row: &usize| {
            let cell = sheet.cell(row, c);
            !is_notes(c) && labels.marks(cell) == Marks::Nothing && is_other_event(cell)
        };
        let other = (0..sheet.rows()).find(is_other).filter(|_| marked(c) > 0);
        if other.is_none() && (1..sheet.rows()).contains(&marked(c)) && typed < sheet.rows() {
            mixed = mixed.or(Some((c, marked(c))));
        } else if suspect.is_some() && is_notes(c) && typed > 0 {
            mixed = mixed.or(Some((c, typed)));
        } else if let Some(row) = other.or(suspect.filter(|_| marked(c) == 0)) {
            return Err(sheet
                .at(row, c, "this is not a usual label or type of a seizure, so the table may list other events")
                .hint(SET_LABEL));
        }
    }
    if let Some((c, count)) = mixed {
        warnings.push(format!(
            "all {} rows are taken as seizures, though `{}` calls only {count} so; if the rest are other events, set `label`",
            sheet.rows(),
            sheet.name(c)
        ));
    }
    Ok(None)
}

/// Whether the labels are those of a list of seizures, some of which go by their
/// type. Among other events, or in a run's own table, `motor` may be a task.
pub(super) fn lists_seizures(sheet: &Sheet, column: usize, labels: &Labels) -> bool {
    let cells = || sheet.filled(column).filter(|cell| !is_background(cell));
    !is_bids_events(sheet.path())
        && cells().all(|cell| matches!(labels.marks(cell), Marks::Seizure | Marks::Type))
        && cells().any(|cell| labels.marks(cell) == Marks::Seizure || is_sure_type(cell))
}

/// Whether the labels say that there is no seizure.
pub(super) fn is_all_background(sheet: &Sheet, column: usize) -> bool {
    sheet.rows() > 0 && (0..sheet.rows()).all(|row| is_background(sheet.cell(row, column)))
}
