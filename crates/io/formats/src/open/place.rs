//! Placing files on one timeline.

use std::path::{Path, PathBuf};

use epicycle_data::{DAY_S, Result};
use jiff::civil::DateTime;

use super::select::Selection;
use super::timeline::Piece;
use crate::file::{fault, file_name};
use crate::names::listed;
use crate::recording::{Part, RecordingOptions, Start, Warnings};
use crate::swec_names::{Info, part_number, swec_hour};

/// Exports often repeat a few seconds. More is a wrong clock, not a repeat.
const HEADER_OVERLAP_S: f64 = 60.0;
/// A cut made with inclusive ends repeats a sample. More is a wrong rate.
const STATED_OVERLAP_S: f64 = 1.0;
/// A longer gap is a wrong date, and would fill memory with missing epochs.
const LONGEST_GAP_S: f64 = 366.0 * DAY_S;
const BY_SPACING: &str = "if the headers' times are wrong, set `spacing` to the time from the start \
                          of one file to the next, or to 0 to join them end to end";

/// When each part starts, in seconds, and what says so.
pub(super) enum Placing {
    Headers(Vec<f64>),
    Hours(Vec<f64>),
    Spacing(Vec<f64>),
    /// By the files' own axes of time, or by the numbers of SWEC's parts.
    Own(Vec<f64>),
    EndToEnd,
}

/// Puts `parts` in time order, without the empty ones, and finds their starts.
pub(super) fn arrange(
    parts: &mut Vec<Part>,
    info: &Info,
    options: &RecordingOptions,
    warnings: &mut Warnings,
) -> Result<Placing> {
    let held = |part: &Part| !part.runs.is_empty();
    if !parts.iter().any(held) {
        return Err(fault(&parts[0].path, "the file holds no samples").hint(
            "name the files that hold the signal; a file of annotations alone is not a recording",
        ));
    }
    for part in parts.iter().filter(|part| !held(part)) {
        warnings.about(&part.path, "the file holds no samples, and is skipped");
    }
    let places: Vec<usize> = (0..parts.len()).filter(|&k| held(&parts[k])).collect();
    parts.retain(held);
    if parts[0].first_s.is_some_and(|first_s| first_s != 0.0) {
        warnings.about(
            &parts[0].path,
            "its times do not start at 0, but the recording's timeline starts at its first sample",
        );
    }
    match options.spacing_s {
        Some(0.0) => Ok(Placing::EndToEnd),
        Some(spacing) => Ok(Placing::Spacing(
            places.iter().map(|&k| k as f64 * spacing).collect(),
        )),
        None if parts.iter().any(|part| swec_hour(&part.path).is_some()) => {
            by_hour(parts, warnings)
        }
        None if parts.iter().any(|part| part_number(&part.path).is_some()) => {
            by_part(parts, info, warnings)
        }
        None if parts.len() == 1 => Ok(Placing::EndToEnd),
        None if parts.iter().any(|part| part.start.is_some()) => by_header(parts, warnings),
        None => {
            if let Some(starts) = by_own_times(parts) {
                return Ok(Placing::Own(starts));
            }
            warnings.push(format!(
                "the {} files have no start times, so they are joined end to end in name order; \
                 set `spacing` if there are gaps between them",
                parts.len()
            ));
            Ok(Placing::EndToEnd)
        }
    }
}

/// Lays every run on the timeline. Where two overlap a little, the earlier one
/// wins, so that appending a file changes no earlier sample.
pub(super) fn pieces(
    parts: &[Part],
    selection: &Selection,
    placing: &Placing,
    warnings: &mut Warnings,
) -> Result<(Vec<Piece>, Vec<PlacedFile>)> {
    let rate = selection.rate;
    let (starts, allowed_s, hint) = match placing {
        Placing::Headers(starts) => (Some(starts), HEADER_OVERLAP_S, BY_SPACING),
        Placing::Hours(starts) => (
            Some(starts),
            STATED_OVERLAP_S,
            "a file holds one hour, so check the rate",
        ),
        Placing::Spacing(starts) => (
            Some(starts),
            STATED_OVERLAP_S,
            "check `spacing` and the rate",
        ),
        Placing::Own(starts) => (Some(starts), STATED_OVERLAP_S, BY_SPACING),
        Placing::EndToEnd => (None, STATED_OVERLAP_S, "export the recording again"),
    };
    let mut pieces: Vec<Piece> = Vec::new();
    let (mut overlaps, mut gaps) = (Vec::new(), Vec::new());
    let mut end = 0;
    let mut files = Vec::new();
    for (k, part) in parts.iter().enumerate() {
        let per_frame = part.signals[selection.picks[k][0].signal].per_frame;
        let mut first = starts.map_or(end as f64, |starts| starts[k] * rate);
        let apart = (first - end as f64).abs();
        let rough =
            matches!(placing, Placing::Headers(_)) && part.start.is_some_and(|s| s.whole_seconds);
        if rough && apart >= 0.5 && apart < rate - 0.5 {
            first = end as f64;
            warnings.about(&part.path, "its start, given in whole seconds, is within 1 s of the previous file's end, so the two are joined");
        }

        for (r, run) in part.runs.iter().enumerate() {
            let at = (first + run.offset_s * rate).round() as u64;
            let len = run.len() * per_frame;
            let (gap_s, repeated) = (at.saturating_sub(end) as f64 / rate, end.saturating_sub(at));
            let repeated_s = repeated as f64 / rate;
            if gap_s > LONGEST_GAP_S {
                return Err(fault(
                    &part.path,
                    "its samples would follow a gap of more than a year",
                )
                .hint(format!("leave it out if it is another recording; {hint}")));
            }
            if repeated_s > allowed_s || repeated >= len {
                let earlier = pieces.last().map_or(k, |piece| piece.source);
                let cause = format!(
                    "it starts {repeated_s:.3} s before the end of {}",
                    parts[earlier].path.display()
                );
                return Err(fault(&part.path, cause).hint(hint));
            }
            if repeated > 0 {
                overlaps.push(format!("{} ({repeated_s:.3} s)", file_name(&part.path)));
            }
            if r == 0 && k > 0 && gap_s > 0.0 {
                gaps.push(format!("{} ({gap_s:.3} s)", file_name(&part.path)));
            }
            end = at + len;
            pieces.push(Piece {
                samples: at + repeated..end,
                source: k,
                from: run.frames.start * per_frame + repeated,
            });
        }
        files.push(PlacedFile {
            path: part.path.clone(),
            start_s: first.round() / rate,
            end_s: end as f64 / rate,
            start: part.start.and_then(Start::date_time),
        });
        if matches!(placing, Placing::Hours(_)) {
            check_hour(
                &part.path,
                (end as f64 - first) / rate,
                k + 1 == parts.len(),
                warnings,
            )?;
        }
    }
    if !overlaps.is_empty() {
        warnings.push(format!(
            "samples that overlap earlier ones are dropped from {}",
            listed(overlaps)
        ));
    }
    if !gaps.is_empty() {
        warnings.push(format!("there are gaps before {}", listed(gaps)));
    }
    Ok((pieces, files))
}

fn check_hour(path: &Path, length_s: f64, last: bool, warnings: &mut Warnings) -> Result<()> {
    if length_s > 3600.0 + STATED_OVERLAP_S {
        return Err(fault(
            path,
            format!("at this rate it holds {length_s:.0} s, but its name says one hour"),
        )
        .hint("check the rate, or set `spacing` to the length of a file"));
    }
    if !last && length_s < 3600.0 - STATED_OVERLAP_S {
        warnings.about(path, "it holds less than an hour, and the rest is a gap; check the rate if that is unexpected");
    }
    Ok(())
}

fn by_hour(parts: &mut [Part], warnings: &mut Warnings) -> Result<Placing> {
    parts.sort_by_cached_key(|part| swec_hour(&part.path));
    let mut starts = Vec::new();
    let mut missing = Vec::new();
    let mut last = 0;
    for part in parts.iter() {
        let hour = swec_hour(&part.path).filter(|&hour| hour > last).ok_or_else(|| {
            fault(&part.path, "its name gives it no hour of its own")
                .hint("hourly files are named ID01_1h.mat, ID01_2h.mat and so on, counting from 1; or set `spacing`")
        })?;
        match hour - last {
            1 => {}
            2 => missing.push((last + 1).to_string()),
            _ => missing.push(format!("{}–{}", last + 1, hour - 1)),
        }
        starts.push(f64::from(hour - 1) * 3600.0);
        last = hour;
    }
    if !missing.is_empty() {
        warnings.push(format!(
            "these hours have no file, and are gaps: {}",
            listed(missing)
        ));
    }
    Ok(Placing::Hours(starts))
}

/// Files whose times each go on from the last one's. Times that start afresh place nothing.
fn by_own_times(parts: &[Part]) -> Option<Vec<f64>> {
    let starts = parts
        .iter()
        .map(|part| Some(part.first_s? - parts[0].first_s?));
    let starts: Vec<f64> = starts.collect::<Option<_>>()?;
    let follows = |(pair, part): (&[f64], &Part)| {
        pair[1] > pair[0] && pair[1] > pair[0] + part.length_s() - STATED_OVERLAP_S
    };
    starts.windows(2).zip(parts).all(follows).then_some(starts)
}

/// Parts follow each other. Only the total's length can say how long missing ones are.
fn by_part(parts: &mut [Part], info: &Info, warnings: &mut Warnings) -> Result<Placing> {
    parts.sort_by_cached_key(|part| part_number(&part.path));
    // Each stretch of missing parts, with the index of the file that follows it.
    let (mut missing, mut last) = (Vec::new(), None);
    for (k, part) in parts.iter().enumerate() {
        let number = part_number(&part.path)
            .filter(|&number| Some(number) > last)
            .ok_or_else(|| {
                fault(&part.path, "its name gives it no part number of its own").hint(
                    "parts are named ID01_part_1.h5, ID01_part_2.h5 and so on; or set `spacing`",
                )
            })?;
        let expected = last.map_or(1, |last| last + 1);
        missing.extend((number > expected).then_some((k, expected)));
        last = Some(number);
    }
    let held_s: f64 = parts.iter().map(Part::length_s).sum();
    let rate = parts[0].signals[0].rate;
    let lost_s = info
        .samples
        .map(|samples| samples as f64 / rate - held_s)
        .filter(|lost_s| lost_s * rate > 0.5);
    let complete = info.parts.is_some_and(|count| last == Some(count));
    let gap = match (&missing[..], lost_s) {
        ([], None) => None,
        ([], Some(lost_s)) => {
            warnings.push(format!(
                "the parts end {lost_s:.3} s before the total does, so later ones are missing"
            ));
            None
        }
        (&[(k, number)], Some(lost_s)) if complete => {
            warnings.push(format!("part {number} has no file; by the length of the total, the gap from there on is {lost_s:.3} s"));
            Some((k, lost_s))
        }
        (&[(0, _)], _) if parts.len() == 1 => {
            warnings.push("earlier parts are missing, so times count from this part, and not as the subject's seizures do");
            None
        }
        (&[(k, number), ..], _) => {
            return Err(fault(
                &parts[k].path,
                format!("part {number} is missing, so it is not known when this one starts"),
            )
            .hint("download the missing part, or name only the parts before it"));
        }
    };
    let mut end_s = 0.0;
    let start = |(k, part): (usize, &Part)| {
        let start_s = end_s + gap.filter(|gap| gap.0 == k).map_or(0.0, |gap| gap.1);
        end_s = start_s + part.length_s();
        start_s
    };
    Ok(Placing::Own(parts.iter().enumerate().map(start).collect()))
}

fn by_header(parts: &mut Vec<Part>, warnings: &mut Warnings) -> Result<Placing> {
    let mut timed = Vec::new();
    for part in parts.drain(..) {
        let Some((day, clock_s)) = part
            .start
            .and_then(|start| Some((start.day?, start.clock_s)))
        else {
            return Err(fault(
                &part.path,
                "the start date or time in its header cannot be read",
            )
            .hint(BY_SPACING));
        };
        timed.push((day, clock_s, part));
    }
    // Days and seconds stay apart until subtracted, which keeps fractions exact.
    let after =
        |a: &(i64, f64, Part), b: &(i64, f64, Part)| (b.0 - a.0) as f64 * DAY_S + (b.1 - a.1);
    if let Some([a, b]) = timed
        .windows(2)
        .find(|pair| after(&pair[0], &pair[1]) < 0.0)
    {
        // With the dates blanked, sorting would put the second morning before the first evening.
        if b.2.start.is_some_and(|start| start.blanked) && a.0 == b.0 {
            let cause = format!(
                "its date is anonymised, and its time of day is before that of {}",
                a.2.path.display()
            );
            return Err(fault(&b.2.path, cause).hint(BY_SPACING));
        }
        warnings.push(format!(
            "the files are ordered by the start times in their headers, not by name: {} comes before {}",
            file_name(&b.2.path),
            file_name(&a.2.path)
        ));
        timed.sort_by(|a, b| (a.0 as f64 * DAY_S + a.1).total_cmp(&(b.0 as f64 * DAY_S + b.1)));
    }
    let starts = timed.iter().map(|part| after(&timed[0], part)).collect();
    parts.extend(timed.into_iter().map(|(_, _, part)| part));
    Ok(Placing::Headers(starts))
}

/// Where a file lies in a recording.
#[derive(Clone, Debug, PartialEq)]
pub struct PlacedFile {
    /// The file, as it was given.
    pub path: PathBuf,
    /// The time of its first sample on the recording's timeline.
    pub start_s: f64,
    /// The time at which its last sample ends.
    pub end_s: f64,
    /// When it starts, by its header or a table of scans.
    pub start: Option<DateTime>,
}
