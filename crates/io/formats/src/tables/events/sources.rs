//! Putting the events of several files on one timeline.

use std::path::{Path, PathBuf};

use epicycle_data::Result;

use super::event::Event;
use super::files::{has_annotations, is_bids_events};
use super::listing::Listing;
use super::options::EventOptions;
use super::placing::{Placing, tidy};
use super::timeline::{File, Timeline, clock_of};
use crate::file::file_name;
use crate::kind::{FileKind, file_kind};
use crate::names::listed;
use crate::open::{Annotated, read_annotations};
use crate::recording::Annotation;
use crate::tables::bids::{Name, scan_start};
use crate::tables::reader::TableReader;
use crate::text::Sheet;
use crate::text::moment::has_date;

/// Some files of events, and the timeline that they are read onto.
pub(super) struct Sources<'a> {
    pub(super) paths: &'a [PathBuf],
    /// For each file that is a recording or holds annotations alone.
    annotated: Vec<Option<Annotated>>,
    pub(super) timeline: Timeline,
    options: &'a EventOptions,
}

impl TableReader {
    pub(super) fn sources<'a>(
        &self,
        paths: &'a [PathBuf],
        options: &'a EventOptions,
    ) -> Result<Sources<'a>> {
        let annotated = paths.iter().map(|path| {
            has_annotations(path)?
                .then(|| read_annotations(path))
                .transpose()
        });
        let annotated: Vec<Option<Annotated>> = annotated.collect::<Result<_>>()?;
        let mut timeline = Timeline::of(self.recording.as_ref());
        if self.recording.is_none() {
            let start = |(path, annotated): (&PathBuf, &Option<Annotated>)| match (
                annotated,
                Name::of(path),
            ) {
                (Some(annotated), _) => Ok(annotated.start),
                (None, Some(name)) if name.suffix == "events" && paths.len() > 1 => {
                    scan_start(&name)
                }
                _ => Ok(None),
            };
            let starts: Vec<_> = paths
                .iter()
                .zip(&annotated)
                .map(start)
                .collect::<Result<_>>()?;
            timeline = Timeline::of_starts(paths, &starts);
        }
        if let Some((date, clock_s)) = options.start {
            timeline.zero = Some((date.or(timeline.zero.and_then(|zero| zero.0)), clock_s));
        }
        Ok(Sources {
            paths,
            annotated,
            timeline,
            options,
        })
    }
}

impl<'a> Sources<'a> {
    /// The annotations of file `index`, if it is that kind of file.
    pub(super) fn annotations(&self, index: usize) -> Result<Option<Vec<Event<'a>>>> {
        let (path, timeline) = (self.paths[index].as_path(), &self.timeline);
        let Some(annotated) = &self.annotated[index] else {
            return Ok(None);
        };
        let by_start = || {
            let start = annotated.start.filter(|_| timeline.is_one_clock())?;
            timeline.after_zero(Some(start.date()), clock_of(start))
        };
        let start_s = match (&timeline.owners(path)[..], by_start()) {
            ([file], _) => {
                let later = annotated
                    .start
                    .zip(file.start)
                    .filter(|_| !annotated.has_samples && file_kind(path) == Ok(FileKind::Edf));
                file.span.start
                    + later.map_or(0.0, |(own, signal)| {
                        own.duration_since(signal).as_secs_f64()
                    })
            }
            (_, Some(start_s)) => start_s,
            _ => timeline
                .check_origin(path, true, self.paths)
                .map(|()| 0.0)?,
        };
        let event = |(row, annotation): (usize, &Annotation)| Event {
            onset_s: tidy(start_s + annotation.onset_s),
            offset_s: tidy(start_s + annotation.onset_s + annotation.duration_s),
            label: annotation.label.clone(),
            path,
            place: format!("the annotation at {} s", tidy(annotation.onset_s)),
            row,
        };
        Ok(Some(
            annotated
                .annotations
                .iter()
                .enumerate()
                .map(event)
                .collect(),
        ))
    }

    /// The rows of a table, with their labels from column `labels`.
    pub(super) fn rows(
        &self,
        path: &'a Path,
        listing: &mut Listing,
        labels: Option<usize>,
        in_sequence: bool,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Event<'a>>> {
        let Some(onset) = listing.columns.onset else {
            return Err(listing
                .sheet
                .fault(format!(
                    "no column gives the onset; the columns are {}",
                    listing.sheet.names()
                ))
                .hint("call it `onset_s`, or name it with `columns: {onset: NAME}`"));
        };
        let named = self.files_named(listing, warnings)?;
        let (sheet, timeline) = (&listing.sheet, &self.timeline);
        let is_bids = is_bids_events(path);
        // A recording's only file is its timeline.
        let is_whole = matches!(&timeline.files[..], [only] if only.span.start == 0.0);
        let mut owners = timeline.owners(path);
        let is_owned = named.is_some() || !owners.is_empty();
        if named.is_some() || is_whole {
            owners.clear();
        }
        let named = named.filter(|_| !is_whole);
        let mut events = Vec::new();
        // Runs may share one table of events.
        for owner in owners
            .iter()
            .copied()
            .map(Some)
            .chain(owners.is_empty().then_some(None))
        {
            let placing = Placing {
                sheet,
                columns: &listing.columns,
                onset,
                options: self.options,
                order: listing.order,
                timeline,
                files: named.clone().unwrap_or(vec![owner; sheet.rows()]),
                in_sequence,
            };
            if named.is_none() && placing.is_relative()? {
                match owner {
                    None if is_owned => {}
                    None => timeline.check_origin(path, is_bids, self.paths)?,
                    Some(file) if file.span.start > 0.0 && !is_bids && self.paths.len() == 1 => {
                        warnings.push(format!("the times in {} count from the start of the recording's file of that name", file_name(path)));
                    }
                    Some(_) => {}
                }
            }
            let event = |(row, (onset_s, offset_s))| Event {
                onset_s,
                offset_s,
                label: labels.map_or("", |c| sheet.cell(row, c)).into(),
                path,
                place: sheet.place(row),
                row,
            };
            events.extend(placing.spans(warnings)?.into_iter().enumerate().map(event));
        }
        Ok(events)
    }

    /// The file of each row, if a column names them. Rows of other files are dropped.
    fn files_named(
        &self,
        listing: &mut Listing,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Vec<Option<&File>>>> {
        let (sheet, timeline) = (&listing.sheet, &self.timeline);
        let Some(column) = listing.columns.file.filter(|_| sheet.rows() > 0) else {
            return Ok(None);
        };
        let file = |sheet: &Sheet, row| timeline.file_called(sheet.cell(row, column));
        let strangers: Vec<usize> = (0..sheet.rows())
            .filter(|&row| file(sheet, row).is_none())
            .collect();
        if strangers.len() == sheet.rows() {
            let other = (1..sheet.rows()).find(|&row| {
                !sheet.cell(row, column).is_empty()
                    && sheet.cell(row, column) != sheet.cell(0, column)
            });
            let is_dated = listing.columns.date.is_some()
                || listing
                    .columns
                    .onset
                    .is_some_and(|onset| has_date(sheet.cell(0, onset.column)));
            return match other.or((timeline.files.len() > 1).then_some(0)).filter(|_| !is_dated) {
                None => Ok(None),
                Some(row) => Err(timeline.unreadable.clone().unwrap_or_else(|| {
                    let cause = if timeline.files.is_empty() { "the table lists more than one file, so its times may count from the start of each" } else { "the recording has no file of this name" };
                    sheet.at(row, column, cause).hint("give the subject a `recording` of these files; if the times count from the start of the whole recording, rename this column")
                })),
            };
        }
        if let Some(&row) = strangers
            .iter()
            .find(|&&row| sheet.cell(row, column).is_empty())
        {
            return Err(sheet
                .at(row, column, "the file is missing")
                .hint("name it in every row"));
        }
        if !strangers.is_empty() {
            warnings.push(format!(
                "left out of {}, as the recording has no file of that name: {}; correct the name, or add the file",
                file_name(sheet.path()),
                listed(strangers.iter().map(|&row| sheet.place(row)))
            ));
            listing.retain(|sheet, row| file(sheet, row).is_some());
        }
        Ok(Some(
            (0..listing.sheet.rows())
                .map(|row| file(&listing.sheet, row))
                .collect(),
        ))
    }
}
