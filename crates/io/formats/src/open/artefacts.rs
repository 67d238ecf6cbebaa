//! Turning spans that are annotated as artefacts into gaps.

use std::collections::BTreeSet;
use std::ops::Range;

use epicycle_data::Result;

use super::place::PlacedFile;
use super::select::Selection;
use super::timeline::{Mask, Piece};
use crate::file::fault;
use crate::names::listed;
use crate::pattern::Pattern;
use crate::recording::{Part, Warnings};

/// MNE's convention, which BrainVision's `Bad Interval` also fits, and the plain words.
pub const ARTEFACTS: [&str; 3] = ["bad*", "*artefact*", "*artifact*"];

/// `pieces` without the spans that match `patterns`, in a file or in its table of
/// events; and the spans that concern one channel, as in MNE's `BAD_pop@@C3`.
pub(super) fn without_artefacts(
    pieces: Vec<Piece>,
    parts: &[Part],
    files: &[PlacedFile],
    selection: &Selection,
    patterns: &[String],
    warnings: &mut Warnings,
) -> Result<(Vec<Piece>, Vec<Mask>)> {
    if patterns.is_empty() {
        return Ok((pieces, Vec::new()));
    }
    let (rate, mut masks) = (selection.rate, Vec::new());
    let compiled = patterns
        .iter()
        .map(|text| Pattern::new(text))
        .collect::<Result<Vec<_>>>()?;
    let (mut spans, mut matched, mut instants) = (Vec::new(), vec![false; patterns.len()], 0);
    for (part, file) in parts.iter().zip(files) {
        for annotation in (part.annotations)()?
            .iter()
            .chain(part.events.iter().flatten())
        {
            let own = annotation.label.rsplit_once("@@");
            let own = own
                .filter(|(_, channel)| part.signals.iter().any(|signal| signal.name == *channel));
            let label = own.map_or(annotation.label.as_str(), |(label, _)| label);
            let fits = |i: &usize| {
                compiled[*i].matches(label)
                    && !(ARTEFACTS[1..].contains(&patterns[*i].as_str()) && denies(label))
            };
            let Some(which) = (0..patterns.len()).find(fits) else {
                continue;
            };
            let sample = |time_s: f64| ((file.start_s + time_s) * rate).round() as u64;
            let span =
                sample(annotation.onset_s)..sample(annotation.onset_s + annotation.duration_s);
            instants += usize::from(annotation.duration_s == 0.0);
            if let Some((_, channel)) = own {
                let row = selection.names.iter().position(|name| name == channel);
                masks.extend(
                    row.filter(|_| !span.is_empty())
                        .map(|row| Mask { row, samples: span }),
                );
                continue;
            }
            matched[which] = true;
            spans.extend((!span.is_empty()).then_some(span));
        }
    }
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        last.end = if touches {
            last.end.max(next.end)
        } else {
            last.end
        };
        touches
    });
    let len = |pieces: &[Piece]| {
        pieces
            .iter()
            .map(|piece| piece.samples.end - piece.samples.start)
            .sum::<u64>()
    };
    let kept: Vec<Piece> = pieces
        .iter()
        .flat_map(|piece| outside(piece, &spans))
        .collect();
    // Labels are free text that may name a person, so only the patterns are quoted.
    let which = listed(
        patterns
            .iter()
            .zip(matched)
            .filter(|(_, matched)| *matched)
            .map(|(text, _)| format!("`{text}`")),
    );
    if kept.is_empty() {
        return Err(fault(
            &parts[0].path,
            format!("all of the recording is annotated as an artefact, by {which}"),
        )
        .hint("set `artefacts` to the labels that do mark artefacts, or to `[]`"));
    } else if len(&kept) < len(&pieces) {
        let (lost, all) = ((len(&pieces) - len(&kept)) as f64, len(&pieces) as f64);
        warnings.push(format!(
            "spans annotated as artefacts ({which}) are gaps: {} in all, with {:.3} s or {:.1}% of the signal; set `artefacts` to change that",
            spans.len(), lost / rate, 100.0 * lost / all
        ));
    }
    if instants > 0 {
        warnings.push(format!(
            "marks of artefacts that have no duration leave no gap: {instants} in all"
        ));
    }
    if !masks.is_empty() {
        let rows: BTreeSet<usize> = masks.iter().map(|mask| mask.row).collect();
        let names = listed(rows.into_iter().map(|row| &selection.names[row]));
        warnings.push(format!(
            "artefacts annotated in single channels are missing there alone: {} in all, in {names}",
            masks.len()
        ));
    }
    Ok((kept, masks))
}

/// Whether a label such as `artifact free` says that there is none.
fn denies(label: &str) -> bool {
    let label = label.to_lowercase();
    let mut words = label.split(|c: char| !c.is_alphabetic());
    words.any(|word| {
        matches!(word, "no" | "non" | "not" | "without" | "clean") || word.ends_with("free")
    })
}

/// `spans` are ascending and apart.
fn outside(piece: &Piece, spans: &[Range<u64>]) -> Vec<Piece> {
    let Range { start, end } = piece.samples;
    let first = spans.partition_point(|span| span.end <= start);
    let within = spans[first..]
        .iter()
        .take_while(|span| span.start < end)
        .cloned();
    let mut from = start;
    let before = |span: Range<u64>| {
        let samples = std::mem::replace(&mut from, span.end)..span.start;
        (!samples.is_empty()).then(|| Piece {
            source: piece.source,
            from: piece.from + samples.start - start,
            samples,
        })
    };
    within
        .chain(std::iter::once(end..end))
        .filter_map(before)
        .collect()
}
