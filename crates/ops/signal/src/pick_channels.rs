//! `pick-channels`: a view of a recording without its bad channels.

use epicycle_data::Table;
use epicycle_op::kinds::{RECORDING, TABLE};
use epicycle_op::{
    Columns, Context, Fault, Op, Params, Port, Result, Values, handle, listed, params,
};
use epicycle_ops_common::channel_table::{BAD, STATUS, cells_or_empty, channel_names, place_of};
use epicycle_ops_common::columns::{find_column, flags};
use epicycle_ops_common::subset::subset;

params! {
    pub(crate) struct PickChannels {
        /// A column of `channels` that says yes or no. Only the channels with yes are kept.
        keep: Option<String> = None,
    }
}

impl Params for PickChannels {}

impl Op for PickChannels {
    const NAME: &str = "pick-channels";
    const ABOUT: &str = "Drops the channels that a table marks as bad, before they can enter a common reference. Without such a table, the recording passes through unchanged.";
    const INPUTS: &[Port] = &[
        Port::new("recording", RECORDING, "The recording."),
        Port::new("channels", TABLE, "`name` and `status`.").optional(),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "recording",
        RECORDING,
        "A view, computed inside each stage that reads it.",
    )];
    const VIEW: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("channels")
            .columns(&self.keep)
            .any_case()
            .named_by("keep");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let source = context.recording("recording")?;
        let table = context.maybe("channels")?.unwrap_or_default();
        let (all, bad) = (&source.layout().channels, bad_names(&table)?);
        let wanted = match &self.keep {
            Some(column) => marked(&table, column, all)?,
            None => (0..all.len()).collect(),
        };
        let (dropped, kept): (Vec<usize>, Vec<usize>) = wanted.into_iter().partition(|&channel| {
            bad.iter()
                .any(|name| name.eq_ignore_ascii_case(&all[channel]))
        });
        let strangers = listed(
            bad.iter()
                .filter(|name| !all.iter().any(|channel| name.eq_ignore_ascii_case(channel))),
        );
        if !strangers.is_empty() {
            context.warn(format!(
                "marked as bad, but not among the recording's EEG channels: {strangers}"
            ));
        }
        if kept.is_empty() {
            return Err(Fault::Skipped("all its channels are marked as bad".into()));
        } else if !dropped.is_empty() {
            context.warn(format!(
                "left out, as bad: channel {}",
                listed(dropped.iter().map(|&channel| &all[channel]))
            ));
        }
        context.output("recording", handle(subset(source, kept)));
        Ok(())
    }
}

/// The channels that have yes in `column`, in the recording's order.
fn marked(table: &Table, column: &str, all: &[String]) -> Result<Vec<usize>> {
    let remedy =
        "`keep` names a column of the input `channels`, with yes for channels of this recording";
    let column = find_column(table, &[column]).ok_or_else(|| {
        Fault::new(
            format!("no table of channels has a column `{column}`"),
            remedy,
        )
    })?;
    let names = channel_names(table)?;
    let mut kept = std::collections::BTreeSet::new();
    for (name, _) in names
        .iter()
        .zip(flags(table, column)?)
        .filter(|(_, yes)| *yes)
    {
        kept.insert(place_of(name, all).ok_or_else(|| {
            Fault::new(
                format!("channel `{name}` is to be kept, but the recording lacks it"),
                remedy,
            )
        })?);
    }
    if kept.is_empty() {
        return Err(Fault::new(
            format!("no channel has yes in `{column}`"),
            remedy,
        ));
    }
    Ok(kept.into_iter().collect())
}

fn bad_names(table: &Table) -> Result<Vec<String>> {
    let status = cells_or_empty(table, STATUS)?;
    if status.iter().all(|status| status != BAD) {
        return Ok(Vec::new());
    }
    let names = channel_names(table)?;
    Ok(names
        .into_iter()
        .zip(status)
        .filter(|(_, status)| status == BAD)
        .map(|(name, _)| name)
        .collect())
}
