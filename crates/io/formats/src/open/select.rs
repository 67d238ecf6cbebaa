//! Finding a recording's channels in each of its files.

use std::collections::{HashMap, HashSet};

use epicycle_data::Result;

use super::choose::{choose, is_barred, is_wanted};
use crate::file::fault;
use crate::names::listed;
use crate::recording::{
    ChannelInfo, Part, Pick, RecordingOptions, Signal, Warnings, microvolts_in, near_rate,
};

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
    let chosen = choose(parts, options, warnings)?;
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
                &format!("these channels are absent or bad, and read as missing: {absent}"),
            );
        }
        let new = |s: &&Signal| is_wanted(s, options) && !known.contains(s.name.as_str());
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
        bad: signal.bad,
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
            .filter(|_| signal.kind.has_samples() && !is_barred(signal, options))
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
            scale: signal.gain * stated.or(given).unwrap_or(1.0),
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
