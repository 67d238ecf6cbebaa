//! Choosing a recording's channels, and finding them in each file.
//!
//! The first file decides, so that appending a file changes nothing earlier.

use std::collections::{BTreeMap, HashMap, HashSet};

use epicycle_data::{Error, Result};

use super::channel::microvolts_in;
use super::warnings::Warnings;
use super::{ChannelInfo, ChannelKind, Part, Pick, RecordingOptions, Signal};
use crate::file::fault;
use crate::names::listed;

pub(super) struct Selection {
    pub(super) rate: f64,
    pub(super) names: Vec<String>,
    pub(super) microvolts: bool,
    /// For each part, at least one.
    pub(super) picks: Vec<Vec<Pick>>,
    pub(super) channels: Vec<ChannelInfo>,
}

pub(super) fn select(
    parts: &[Part],
    options: &RecordingOptions,
    warnings: &mut Warnings,
) -> Result<Selection> {
    let first = &parts[0];
    let chosen = match &options.channels {
        Some(names) => named(parts, names)?,
        None => all_eeg(first, options.rate, warnings)?,
    };
    let rate = chosen[0].rate;
    if let Some(other) = chosen.iter().find(|signal| !same_rate(signal.rate, rate)) {
        let cause = format!(
            "`{}` is at {rate} Hz but `{}` at {} Hz",
            chosen[0].name, other.name, other.rate
        );
        return Err(
            fault(&first.path, cause).hint("nothing is resampled: name `channels` of one rate")
        );
    }
    if let Some(asked) = options.rate.filter(|&asked| !near_rate(asked, rate)) {
        return Err(fault(
            &first.path,
            format!("`rate` is {asked} Hz, but the file says {rate} Hz"),
        )
        .hint("leave `rate` out"));
    }
    let repeats: Vec<_> = chosen
        .iter()
        .filter(|s| s.repeated)
        .map(|s| &s.name)
        .collect();
    if !repeats.is_empty() {
        warnings.push(format!(
            "channels with a repeated label are kept apart: {}",
            listed(repeats)
        ));
    }

    let rows: HashMap<&str, usize> = chosen.iter().map(|s| s.name.as_str()).zip(0..).collect();
    let known: HashSet<&str> = first.signals.iter().map(|s| s.name.as_str()).collect();
    let mut unitless = vec![false; chosen.len()];
    let mut picks = Vec::new();
    for part in parts {
        let found = find(part, &rows, rate, options, &mut unitless, warnings)?;
        let present: HashSet<usize> = found.iter().map(|pick| pick.row).collect();
        if present.len() < chosen.len() {
            let absent = (0..chosen.len()).filter(|row| !present.contains(row));
            let absent = listed(absent.map(|row| &chosen[row].name));
            warnings.about(
                &part.path,
                &format!("these channels are absent, and read as missing: {absent}"),
            );
        }
        let new = |s: &&Signal| s.kind == ChannelKind::Eeg && !known.contains(s.name.as_str());
        let new: Vec<_> = part.signals.iter().filter(new).map(|s| &s.name).collect();
        if options.channels.is_none() && !new.is_empty() {
            let text = format!(
                "channels that the first file lacks are left out: {}",
                listed(new)
            );
            warnings.about(&part.path, &text);
        }
        picks.push(found);
    }
    let unknown = chosen
        .iter()
        .zip(&unitless)
        .filter(|(_, unknown)| **unknown);
    let unknown: Vec<_> = unknown.map(|(signal, _)| &signal.name).collect();
    if !unknown.is_empty() {
        let which = if unknown.len() == chosen.len() {
            "the signal".into()
        } else {
            listed(&unknown)
        };
        warnings.push(format!("the unit of {which} is unknown, so values are used as stored; set `unit` if you know it"));
    }

    let later = chosen
        .iter()
        .copied()
        .filter(|s| !known.contains(s.name.as_str()));
    let channels = first.signals.iter().chain(later).map(|signal| ChannelInfo {
        name: signal.name.clone(),
        kind: signal.kind,
        unit: signal.unit.clone(),
        rate: signal.rate,
        used: rows.contains_key(signal.name.as_str()),
    });
    Ok(Selection {
        rate,
        names: chosen.iter().map(|signal| signal.name.clone()).collect(),
        microvolts: unknown.is_empty(),
        picks,
        channels: channels.collect(),
    })
}

/// The EEG channels at the rate asked for, or else at the commonest.
fn all_eeg<'a>(
    part: &'a Part,
    rate: Option<f64>,
    warnings: &mut Warnings,
) -> Result<Vec<&'a Signal>> {
    let mut kinds: BTreeMap<ChannelKind, Vec<&Signal>> = BTreeMap::new();
    for signal in part
        .signals
        .iter()
        .filter(|s| s.kind != ChannelKind::Annotations)
    {
        kinds.entry(signal.kind).or_default().push(signal);
    }
    let Some(eeg) = kinds.remove(&ChannelKind::Eeg) else {
        let names = listed(part.signals.iter().map(|s| &s.name));
        return Err(fault(&part.path, "no channel is EEG")
            .hint(format!("name the ones to use in `channels`, from {names}")));
    };
    for (kind, signals) in kinds {
        let names = listed(signals.iter().map(|s| &s.name));
        warnings.push(match kind {
            ChannelKind::Placeholder => {
                format!("placeholder channels, with no signal or no scale, are skipped: {names}")
            }
            _ => format!("left out as not EEG ({kind}), unless named in `channels`: {names}"),
        });
    }
    // Positive numbers order as their bits do, so a tie goes to the higher rate.
    let mut counts = BTreeMap::new();
    for signal in &eeg {
        *counts.entry(signal.rate.to_bits()).or_insert(0) += 1;
    }
    let asked = |bits: u64| rate.is_some_and(|rate| near_rate(rate, f64::from_bits(bits)));
    let best = counts
        .into_iter()
        .max_by_key(|&(bits, count)| (asked(bits), count, bits));
    let best = best.map(|(bits, _)| bits);
    let (used, others): (Vec<_>, Vec<_>) = eeg
        .into_iter()
        .partition(|s| Some(s.rate.to_bits()) == best);
    if !others.is_empty() {
        let others = listed(others.iter().map(|s| format!("{} ({} Hz)", s.name, s.rate)));
        warnings.push(format!(
            "left out as not at {} Hz, unless chosen with `rate` or `channels`: {others}",
            used[0].rate
        ));
    }
    Ok(used)
}

fn named<'a>(parts: &'a [Part], names: &[String]) -> Result<Vec<&'a Signal>> {
    if names.is_empty() {
        return Err(Error::new("a recording's `channels` is empty")
            .hint("leave it out to use all EEG channels"));
    }
    let usable = |part: &'a Part| part.signals.iter().filter(|s| s.kind.has_samples());
    let loose = |name: &str| {
        name.trim()
            .to_lowercase()
            .trim_start_matches("eeg ")
            .to_owned()
    };
    let mut chosen: Vec<&Signal> = Vec::new();
    for name in names {
        let exact = parts.iter().flat_map(usable).find(|s| s.name == *name);
        let signal = exact.or_else(|| {
            let mut alike = usable(&parts[0]).filter(|s| loose(&s.name) == loose(name));
            alike.next().filter(|_| alike.next().is_none())
        });
        let Some(signal) = signal else {
            let names = listed(usable(&parts[0]).map(|s| &s.name));
            return Err(fault(
                &parts[0].path,
                format!("there is no channel `{name}` with a signal"),
            )
            .hint(format!("its channels are {names}")));
        };
        if chosen.iter().any(|other| other.name == signal.name) {
            return Err(Error::new(format!(
                "a recording's `channels` names `{}` twice",
                signal.name
            ))
            .hint("name it once; a second channel with that label ends in `#2`"));
        }
        chosen.push(signal);
    }
    Ok(chosen)
}

/// The chosen channels that `part` has, in the order of their rows.
fn find(
    part: &Part,
    rows: &HashMap<&str, usize>,
    rate: f64,
    options: &RecordingOptions,
    unitless: &mut [bool],
    warnings: &mut Warnings,
) -> Result<Vec<Pick>> {
    let given = options.unit.as_deref().and_then(microvolts_in);
    let mut picks = Vec::new();
    let mut overruled = None;
    for (index, signal) in part.signals.iter().enumerate() {
        let Some(&row) = rows
            .get(signal.name.as_str())
            .filter(|_| signal.kind.has_samples())
        else {
            continue;
        };
        let first = picks
            .first()
            .map_or(signal, |pick: &Pick| &part.signals[pick.signal]);
        if !same_rate(signal.rate, rate) || signal.per_frame != first.per_frame {
            let cause = format!(
                "`{}` is at {} Hz here, but the recording starts at {rate} Hz",
                signal.name, signal.rate
            );
            return Err(fault(&part.path, cause).hint(
                "nothing is resampled: make the files of each rate a recording of their own",
            ));
        }
        let stated = microvolts_in(&signal.unit);
        if stated.is_some() && given.is_some() && stated != given {
            overruled = Some(&signal.unit);
        }
        unitless[row] |= stated.or(given).is_none();
        picks.push(Pick {
            signal: index,
            row,
            scale: stated.or(given).unwrap_or(1.0),
        });
    }
    if let Some(unit) = overruled {
        warnings.about(
            &part.path,
            &format!("`unit` is not applied to channels that the file says are in {unit}"),
        );
    }
    if picks.is_empty() {
        let names = listed(part.signals.iter().map(|s| &s.name));
        return Err(fault(
            &part.path,
            format!("it has none of the recording's channels, but {names}"),
        )
        .hint("leave this file out, or make it a recording of its own"));
    }
    picks.sort_by_key(|pick| pick.row);
    Ok(picks)
}

/// Equal but for the rounding of a division.
fn same_rate(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * a
}

/// Equal as far as a person would type it.
fn near_rate(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-4 * a
}
