//! Which contacts of an electrode lie next to each other, by their names.

use epicycle_ops_common::labels::refuse_typos;
use std::collections::{BTreeMap, BTreeSet};

use epicycle_data::suggestion;
use epicycle_op::{Context, Fault, Result, listed};

/// Depth electrodes and strips have no more contacts than this.
const LONGEST_ROW: u64 = 18;
/// What stands before the numbers of channels that have no electrode's name.
const UNNAMED: [&str; 5] = ["", "ch", "chan", "channel", "eeg"];

/// A name such as `LH3-Ref`, in its parts.
#[derive(Clone, Copy, PartialEq)]
struct Contact<'a> {
    electrode: &'a str,
    number: u64,
    reference: &'a str,
}

impl<'a> Contact<'a> {
    fn parse(name: &'a str) -> Option<Self> {
        let own = without_reference(name);
        let stem = own.trim_end_matches(|c: char| c.is_ascii_digit());
        Some(Self {
            electrode: stem.trim_end_matches([' ', '_', '-']),
            number: own[stem.len()..].parse().ok()?,
            reference: &name[own.len()..],
        })
    }
}

/// The channels of one electrode whose numbers follow each other, but not across
/// the ends of the rows of `grids`, which gives their contacts in a row.
pub(crate) fn neighbours(
    context: &Context<'_>,
    channels: &[String],
    grids: &BTreeMap<String, u64>,
) -> Result<Vec<(usize, usize)>> {
    let contacts: Vec<_> = channels.iter().map(|name| Contact::parse(name)).collect();
    let next = |a: usize| {
        let contact = contacts[a]?;
        let ends_row = grids
            .get(contact.electrode)
            .is_some_and(|&row| contact.number.is_multiple_of(row));
        let next = Contact {
            number: contact.number.checked_add(1)?,
            ..contact
        };
        let b = contacts.iter().position(|&other| other == Some(next))?;
        (!ends_row).then_some((a, b))
    };
    let pairs: Vec<_> = (0..channels.len()).filter_map(next).collect();
    if pairs.is_empty() {
        let message = format!(
            "no two channels are neighbouring contacts, such as A1 and A2, among {}",
            listed(channels)
        );
        return Err(Fault::new(
            message,
            "choose another `reference`, or list the `pairs` of a `montage` stage",
        ));
    }

    let contacts = || contacts.iter().flatten();
    let electrodes: Vec<&str> = contacts().map(|contact| contact.electrode).collect();
    let names: Vec<String> = grids.keys().cloned().collect();
    refuse_typos("the recording has no electrode", &names, &electrodes)?;
    for grid in grids
        .keys()
        .filter(|&grid| !electrodes.contains(&grid.as_str()))
    {
        context.warn(format!(
            "`grids` names `{grid}`, which is none of the recording's electrodes{}",
            suggestion(grid, &electrodes)
        ));
    }
    let paired = pairs
        .iter()
        .filter_map(|&(_, b)| Contact::parse(&channels[b]));
    let doubtful = paired.filter(|contact| {
        (contact.number > LONGEST_ROW
            || UNNAMED.contains(&contact.electrode.to_lowercase().as_str()))
            && !grids.contains_key(contact.electrode)
    });
    for electrode in doubtful
        .map(|contact| contact.electrode)
        .collect::<BTreeSet<_>>()
    {
        context.warn(format!(
            "the channels `{electrode}1`, `{electrode}2`, … are paired as one row of contacts; if they are a grid or several electrodes, give `grids` or `pairs` to a `montage` stage"
        ));
    }
    let on_scalp = |name: &String| {
        let mut words = name.split([' ', '-']);
        words.any(|word| ["fz", "cz", "pz"].contains(&word.to_lowercase().as_str()))
    };
    if channels.iter().any(on_scalp) {
        context.warn("some channels have scalp names, where following numbers such as F3 and F4 are no neighbours; list the `pairs` of a `montage` stage");
    }
    Ok(pairs)
}

/// Names such as `A1-A2`. Says which channels are in no pair.
pub(crate) fn name_pairs(
    context: &Context<'_>,
    channels: &[String],
    pairs: &[(usize, usize)],
) -> Vec<String> {
    let alone = (0..channels.len()).filter(|&c| pairs.iter().all(|&(a, b)| a != c && b != c));
    let alone = listed(alone.map(|c| &channels[c]));
    if !alone.is_empty() {
        context.warn(format!("left out, as in no bipolar pair: channel {alone}"));
    }
    let named = |part: fn(&str) -> &str| -> Vec<String> {
        let name =
            |&(a, b): &(usize, usize)| format!("{}-{}", part(&channels[a]), part(&channels[b]));
        pairs.iter().map(name).collect()
    };
    let short = named(without_reference);
    if short.iter().collect::<BTreeSet<_>>().len() == short.len() {
        short
    } else {
        named(|name| name)
    }
}

/// A name up to the first hyphen that follows a digit.
fn without_reference(name: &str) -> &str {
    let mut pairs = name.as_bytes().windows(2);
    let digit = pairs.position(|pair| pair[0].is_ascii_digit() && pair[1] == b'-');
    digit.map_or(name, |digit| &name[..=digit])
}
