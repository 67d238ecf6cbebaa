//! Which channels the options ask for.
//!
//! The first file decides, so that appending a file changes nothing earlier.

use std::collections::{BTreeMap, HashSet};

use epicycle_data::{Error, Result, nearest};

use crate::file::fault;
use crate::names::listed;
use crate::pattern::Pattern;
use crate::recording::{ChannelKind, Part, RecordingOptions, Signal, Warnings, near_rate};

/// At least one signal, in the order of the recording's rows.
pub(super) fn choose<'a>(
    parts: &'a [Part],
    options: &RecordingOptions,
    warnings: &mut Warnings,
) -> Result<Vec<&'a Signal>> {
    let first = &parts[0];
    let mut dropped = HashSet::new();
    for entry in &options.drop {
        let found = matching(parts, entry)?;
        if found.is_empty() {
            let hint = meant(first, entry)
                .map_or(String::new(), |name| format!("; did you mean `{name}`?"));
            warnings.push(format!("`{entry}` in `drop` matches no channel{hint}"));
        }
        dropped.extend(found.iter().map(|signal| &signal.name));
    }
    let mut chosen = match &options.channels {
        Some(entries) => named(parts, entries, options)?,
        None => {
            let kept = first
                .signals
                .iter()
                .filter(|signal| !dropped.contains(&signal.name));
            of_types(first, kept, options, warnings)?
        }
    };
    chosen.retain(|signal| !dropped.contains(&signal.name));
    let good: HashSet<&String> = parts
        .iter()
        .flat_map(usable)
        .filter(|s| !is_barred(s, options))
        .map(|s| &s.name)
        .collect();
    let bad: Vec<_> = chosen
        .extract_if(.., |signal| !good.contains(&signal.name))
        .map(|s| &s.name)
        .collect();
    if !bad.is_empty() {
        warnings.push(format!(
            "left out as bad, unless `keep_bad` is set: {}",
            listed(bad)
        ));
    }
    if chosen.is_empty() {
        return Err(
            fault(&first.path, "all its channels are dropped or marked as bad")
                .hint("check `drop`, or set `keep_bad`"),
        );
    }
    Ok(match options.channels {
        Some(_) => chosen,
        None => at_one_rate(chosen, options.rate, warnings),
    })
}

pub(super) fn is_wanted(signal: &Signal, options: &RecordingOptions) -> bool {
    options
        .types
        .as_ref()
        .map_or(signal.kind.is_brain(), |types| types.contains(&signal.kind))
}

pub(super) fn is_barred(signal: &Signal, options: &RecordingOptions) -> bool {
    signal.bad && !options.keep_bad
}

fn usable(part: &Part) -> impl Iterator<Item = &Signal> {
    part.signals
        .iter()
        .filter(|signal| signal.kind.has_samples())
}

fn of_types<'a>(
    part: &Part,
    signals: impl Iterator<Item = &'a Signal>,
    options: &RecordingOptions,
    warnings: &mut Warnings,
) -> Result<Vec<&'a Signal>> {
    let (wanted, others): (Vec<_>, Vec<_>) = signals.partition(|signal| is_wanted(signal, options));
    if wanted.is_empty() {
        let names = listed(usable(part).map(|s| format!("{} ({})", s.name, s.kind)));
        let types = options.types.as_ref().map_or("EEG".into(), |types| {
            listed(types.iter().map(ToString::to_string))
        });
        let left = if options.drop.is_empty() {
            ""
        } else {
            " that `drop` leaves"
        };
        return Err(fault(&part.path, format!("no channel{left} is {types}"))
            .hint(format!("name the ones to use in `channels`, from {names}")));
    }
    let mut kinds: BTreeMap<ChannelKind, Vec<&str>> = BTreeMap::new();
    for signal in others {
        kinds.entry(signal.kind).or_default().push(&signal.name);
    }
    for (kind, names) in kinds {
        let names = listed(names);
        match kind {
            ChannelKind::Placeholder => warnings.push(format!(
                "placeholder channels, with no signal or no scale, are skipped: {names}"
            )),
            _ if kind == ChannelKind::Annotations || options.types.is_some() => {}
            _ => warnings.push(format!(
                "left out as not EEG ({kind}), unless named in `channels`: {names}"
            )),
        }
    }
    let scalp: Vec<_> = wanted
        .iter()
        .filter(|s| s.kind == ChannelKind::Eeg)
        .map(|s| &s.name)
        .collect();
    if options.types.is_none() && (1..wanted.len()).contains(&scalp.len()) {
        warnings.push(format!(
            "EEG channels are used together with intracranial ones, unless `types` chooses: {}",
            listed(scalp)
        ));
    }
    Ok(wanted)
}

/// Those at the rate asked for, or else at the commonest.
fn at_one_rate<'a>(
    signals: Vec<&'a Signal>,
    rate: Option<f64>,
    warnings: &mut Warnings,
) -> Vec<&'a Signal> {
    // Positive numbers order as their bits do, so a tie goes to the higher rate.
    let mut counts = BTreeMap::new();
    for signal in &signals {
        *counts.entry(signal.rate.to_bits()).or_insert(0) += 1;
    }
    let asked = |bits: u64| rate.is_some_and(|rate| near_rate(rate, f64::from_bits(bits)));
    let best = counts
        .into_iter()
        .max_by_key(|&(bits, count)| (asked(bits), count, bits));
    let best = best.map(|(bits, _)| bits);
    let (used, others): (Vec<_>, Vec<_>) = signals
        .into_iter()
        .partition(|s| Some(s.rate.to_bits()) == best);
    if !others.is_empty() {
        let others = listed(others.iter().map(|s| format!("{} ({} Hz)", s.name, s.rate)));
        warnings.push(format!(
            "left out as not at {} Hz, unless chosen with `rate` or `channels`: {others}",
            used[0].rate
        ));
    }
    used
}

fn named<'a>(
    parts: &'a [Part],
    entries: &[String],
    options: &RecordingOptions,
) -> Result<Vec<&'a Signal>> {
    if entries.is_empty() {
        return Err(Error::new("a recording's `channels` is empty")
            .hint("leave it out to use all EEG channels"));
    }
    let (mut chosen, mut by_name): (Vec<&Signal>, _) = (Vec::new(), HashSet::new());
    for entry in entries {
        let mut found = matching(parts, entry)?;
        if let Some(signal) = called(parts, entry) {
            if !by_name.insert(&signal.name) {
                return Err(Error::new(format!(
                    "a recording's `channels` names `{}` twice",
                    signal.name
                ))
                .hint("name it once; a second channel with that label ends in `#2`"));
            }
        } else {
            // `E*` does not mean the ECG, but `ECG*` does.
            if options.types.is_some() || found.iter().any(|signal| is_wanted(signal, options)) {
                found.retain(|signal| is_wanted(signal, options));
            }
            found.retain(|signal| options.rate.is_none_or(|rate| near_rate(rate, signal.rate)));
        }
        if found.is_empty() {
            let names = listed(usable(&parts[0]).map(|s| &s.name));
            let hint = meant(&parts[0], entry)
                .map_or(String::new(), |name| format!("did you mean `{name}`? "));
            return Err(fault(
                &parts[0].path,
                format!("there is no channel `{entry}` with a signal"),
            )
            .hint(format!("{hint}its channels are {names}")));
        }
        found.retain(|signal| chosen.iter().all(|other| other.name != signal.name));
        chosen.append(&mut found);
    }
    Ok(chosen)
}

/// The channel that `entry` names, or else those of the first file that it matches as a pattern.
fn matching<'a>(parts: &'a [Part], entry: &str) -> Result<Vec<&'a Signal>> {
    if let Some(signal) = called(parts, entry) {
        return Ok(vec![signal]);
    }
    let pattern = Pattern::new(entry)?;
    Ok(usable(&parts[0])
        .filter(|s| pattern.matches(&s.name) || pattern.matches(&loose(&s.name)))
        .collect())
}

fn called<'a>(parts: &'a [Part], name: &str) -> Option<&'a Signal> {
    parts
        .iter()
        .flat_map(usable)
        .find(|s| s.name == name)
        .or_else(|| {
            let mut alike = usable(&parts[0]).filter(|s| loose(&s.name) == loose(name));
            alike.next().filter(|_| alike.next().is_none())
        })
}

/// The channel whose name is nearest to an `entry` that matches none.
fn meant<'a>(part: &'a Part, entry: &str) -> Option<&'a String> {
    let names = || usable(part).map(|signal| &signal.name);
    let best = nearest(&loose(entry), names().map(|name| loose(name)))?;
    names().find(|name| loose(name) == best && *name != entry)
}

fn loose(name: &str) -> String {
    name.trim()
        .to_lowercase()
        .trim_start_matches("eeg ")
        .to_owned()
}
