//! `pick-channels`: a view of a recording without its bad channels.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Layout, Origin, Reader, Recording, Table};
use epicycle_engine::{Context, Fault, Op, Params, Port, Result, params};
use ndarray::{Array2, ArrayViewMut2};

use crate::channel_table::{BAD, NAME, STATUS, cells_or_empty};
use crate::columns::find_column;
use crate::kinds::{RECORDING, TABLE};
use crate::values::{Values, handle, listed};

params! {
    pub(crate) struct PickChannels {}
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

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let source = context.recording("recording")?;
        let (all, bad) = (
            &source.layout().channels,
            bad_names(&context.maybe("channels")?.unwrap_or_default())?,
        );
        let (dropped, kept): (Vec<usize>, Vec<usize>) = (0..all.len()).partition(|&channel| {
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
        } else if dropped.is_empty() {
            context.output("recording", handle(source));
            return Ok(());
        }
        context.warn(format!(
            "left out, as bad: channel {}",
            listed(dropped.iter().map(|&channel| &all[channel]))
        ));
        let layout = Layout {
            channels: kept.iter().map(|&channel| all[channel].clone()).collect(),
            ..source.layout().clone()
        };
        context.output(
            "recording",
            handle(Arc::new(Picked {
                source,
                layout,
                kept,
            })),
        );
        Ok(())
    }
}

fn bad_names(table: &Table) -> Result<Vec<String>> {
    let status = cells_or_empty(table, STATUS)?;
    if status.iter().all(|status| status != BAD) {
        return Ok(Vec::new());
    }
    let names = table.text(find_column(table, NAME).unwrap_or(NAME[0]))?;
    Ok(names
        .into_iter()
        .zip(status)
        .filter(|(_, status)| status == BAD)
        .map(|(name, _)| name)
        .collect())
}

struct Picked {
    source: Arc<dyn Recording>,
    layout: Layout,
    kept: Vec<usize>,
}

struct PickedReader<'a> {
    view: &'a Picked,
    source: Box<dyn Reader + 'a>,
    all: Array2<f32>,
}

impl Recording for Picked {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(PickedReader {
            view: self,
            source: self.source.reader(),
            all: Array2::zeros((0, 0)),
        })
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        let source = self.source.origin(samples);
        Origin {
            facts: format!("channels {:?} of {}", self.kept, source.facts),
            ..source
        }
    }
}

impl Reader for PickedReader<'_> {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> epicycle_data::Result<()> {
        let shape = (self.view.source.layout().channels.len(), block.ncols());
        if self.all.dim() != shape {
            self.all = Array2::zeros(shape);
        }
        self.source.read(start, self.all.view_mut())?;
        block
            .rows_mut()
            .into_iter()
            .zip(&self.view.kept)
            .for_each(|(mut row, &channel)| row.assign(&self.all.row(channel)));
        Ok(())
    }
}
