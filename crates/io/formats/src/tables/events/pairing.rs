//! From marks of onsets, ends and types to whole seizures.

use std::path::PathBuf;

use epicycle_data::Result;

use super::event::{Event, places};
use super::labels::Marks;
use super::options::SeizureOptions;
use crate::recording::warn_once;
use crate::tables::reader::TableReader;

/// Viewers give a marker a length of up to this, to show it.
pub(super) const MARKER_S: f64 = 1.0;

/// An event whose `row` counts through all files.
pub(super) struct Found<'a> {
    pub(super) event: Event<'a>,
    /// None in a list that is all seizures.
    pub(super) marks: Option<Marks>,
    /// Whether it is marked on one channel, and so perhaps again on others.
    pub(super) on_channel: bool,
    /// Whether all labels in its table are seizures or their types.
    pub(super) in_list: bool,
}

impl TableReader {
    /// Gives each onset the end that follows it.
    pub(super) fn paired<'a>(
        &mut self,
        found: Vec<Found<'a>>,
        files: &[PathBuf],
        options: &SeizureOptions,
    ) -> Result<Vec<Event<'a>>> {
        if let Some(Found { event, .. }) =
            found.iter().find(|found| !found.event.onset_s.is_finite())
        {
            return Err(event
                .fault("the onset is missing")
                .hint("fill it in, or remove the row"));
        }
        let (listed, mut labelled): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|found| found.marks.is_none());
        labelled.sort_by(|a, b| a.event.onset_s.total_cmp(&b.event.onset_s));
        let mut typed: Vec<Found> = labelled
            .extract_if(.., |found| found.marks == Some(Marks::Type))
            .collect();
        for marks in [&mut labelled, &mut typed] {
            self.merge_marks(marks);
        }
        let is_end = |found: &&Found| found.marks == Some(Marks::End);
        let has_ends = !options.end_label.is_empty() || labelled.iter().any(|found| is_end(&found));
        let mut seizures: Vec<Event> = listed.into_iter().map(|found| found.event).collect();
        let (mut stray, mut instant) = (Vec::new(), Vec::new());
        for (at, Found { event, marks, .. }) in labelled.iter().enumerate() {
            if *marks == Some(Marks::End) {
                stray.extend((at == 0 || is_end(&&labelled[at - 1])).then_some(event));
                continue;
            }
            let length_s = event.offset_s - event.onset_s;
            let end_s = labelled
                .get(at + 1)
                .filter(is_end)
                .map(|end| end.event.onset_s);
            let offset_s = match end_s {
                Some(end_s) if length_s > MARKER_S && (end_s - event.offset_s).abs() > MARKER_S => {
                    self.warnings.push(format!(
                        "{} has a duration, but a later label gives another end, which is used",
                        places(&[event], files)
                    ));
                    end_s
                }
                Some(end_s) => end_s,
                // A negative length is refused later, by its row.
                None if length_s < 0.0 || length_s > if has_ends { MARKER_S } else { 0.0 } => {
                    event.offset_s
                }
                None if options.duration_s.is_some() => f64::NAN,
                None if length_s == 0.0 && !has_ends => {
                    instant.push(event);
                    event.offset_s
                }
                None => {
                    return Err(event.fault("this seizure has no duration, and no end is marked before the next onset")
                        .hint("set `label` so that it matches one onset of each seizure, and `end_label` to match the ends, or `duration` for those that have none"));
                }
            };
            seizures.push(Event {
                offset_s,
                ..event.clone()
            });
        }
        if !stray.is_empty() {
            self.warnings.push(format!(
                "ignored, as the end of a seizure that has no onset: {}; check `label`",
                places(&stray, files)
            ));
        }
        if !instant.is_empty() {
            self.warnings.push(format!("these seizures have no duration: {}; set `end_label` to the label of their ends, or `duration`", places(&instant, files)));
        }
        for seizure in seizures
            .iter_mut()
            .filter(|seizure| seizure.offset_s.is_nan())
        {
            seizure.offset_s = seizure.onset_s + options.duration_s.unwrap_or(f64::NAN);
        }
        self.add_typed(&mut seizures, &typed, files, options);
        Ok(seizures)
    }

    /// Adds the events that only name a type, unless they are phases of a seizure.
    /// Outside a list of seizures, one with no length is a remark.
    fn add_typed<'a>(
        &mut self,
        seizures: &mut Vec<Event<'a>>,
        typed: &[Found<'a>],
        files: &[PathBuf],
        options: &SeizureOptions,
    ) {
        let (mut phases, mut remarks) = (Vec::new(), Vec::new());
        for Found { event, in_list, .. } in typed {
            let length_s = event.offset_s - event.onset_s;
            // A negative length is refused later, by its row.
            let has_length = length_s < 0.0 || length_s > if *in_list { 0.0 } else { MARKER_S };
            let offset_s = match options.duration_s {
                Some(duration_s) if *in_list && !has_length => event.onset_s + duration_s,
                _ => event.offset_s,
            };
            let meets = |seizure: &Event| {
                event.onset_s <= seizure.offset_s && seizure.onset_s <= offset_s.max(event.onset_s)
            };
            if seizures.iter().any(meets) {
                phases.push(event);
            } else if has_length || *in_list {
                seizures.push(Event {
                    offset_s,
                    ..event.clone()
                });
            } else {
                remarks.push(event);
            }
        }
        for (events, why) in [
            (phases, "as they lie in or beside another"),
            (remarks, "as they have no duration"),
        ] {
            if !events.is_empty() {
                self.warnings.push(format!(
                    "these events name a type of seizure but are not counted as one, {why}: {}; `label` chooses otherwise",
                    places(&events, files)
                ));
            }
        }
    }

    /// Makes one of the marks of a seizure in several files or channels. They are in time order.
    fn merge_marks(&mut self, labelled: &mut Vec<Found>) {
        // Files that overlap repeat their annotations.
        labelled.dedup_by(|b, a| {
            a.event.path != b.event.path
                && a.marks == b.marks
                && (b.event.onset_s - a.event.onset_s) < 1e-3
        });
        let mut differ = false;
        labelled.dedup_by(|next, first| {
            let (a, b) = (&mut first.event, &next.event);
            let is_same = first.on_channel
                && next.on_channel
                && first.marks == next.marks
                && a.path == b.path
                && (b.onset_s == a.onset_s || b.onset_s < a.offset_s)
                // A negative length is refused later, by its row.
                && [&*a, b].iter().all(|event| event.offset_s.is_nan() || event.offset_s >= event.onset_s);
            if is_same {
                differ |= b.onset_s > a.onset_s || (b.offset_s - a.offset_s).abs() > 0.0;
                a.offset_s = a.offset_s.max(b.offset_s);
            }
            is_same
        });
        if differ {
            warn_once(&mut self.warnings, "marks that overlap on several channels are taken as one seizure, from the first onset to the last offset".into());
        }
    }
}
