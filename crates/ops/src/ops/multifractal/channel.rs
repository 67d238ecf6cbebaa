//! `channel`: a view of one channel.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::Recording;
use epicycle_op::{Context, Fault, Op, Params, Port, Result, params};

use crate::ops::signal::grid::{SOURCE, VIEW};
use crate::subset::subset;
use epicycle_op::kinds::RECORDING;
use epicycle_op::{Values, handle, listed};

/// The input of an op that analyses one channel.
pub(crate) const ONE_CHANNEL: Port = Port::new(
    "recording",
    RECORDING,
    "A recording of one channel, such as that of `channel`.",
);

params! {
    pub(crate) struct Channel {
        /// The channel. By default, the first.
        name: Option<String> = None,
    }
}

impl Params for Channel {}

impl Op for Channel {
    const NAME: &str = "channel";
    const ABOUT: &str = "Takes one channel of a recording.";
    const INPUTS: &[Port] = &[SOURCE];
    const OUTPUTS: &[Port] = &[VIEW];
    const VIEW: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let source = context.recording("recording")?;
        let names = &source.layout().channels;
        let index = match &self.name {
            None => 0,
            Some(name) => names.iter().position(|own| own == name).ok_or_else(|| {
                Fault::new(
                    format!("there is no channel `{name}`"),
                    format!("use one of {}", listed(names)),
                )
            })?,
        };
        if self.name.is_none() && names.len() > 1 {
            context.warn(format!(
                "this uses only the first of {} channels, {}; `name` in the `channel` stage chooses another",
                names.len(),
                names[0]
            ));
        }
        context.output("recording", handle(subset(source, vec![index])));
        Ok(())
    }
}

/// The recording at [`ONE_CHANNEL`].
pub(crate) fn one_channel(context: &Context<'_>) -> Result<Arc<dyn Recording>> {
    let recording = context.recording(ONE_CHANNEL.name)?;
    match recording.layout().channels.len() {
        1 => Ok(recording),
        count => Err(Fault::new(
            format!("the recording has {count} channels, and this op analyses one"),
            "choose it with the op `channel`, or with `channels: [NAME]` beside the file's `path`",
        )),
    }
}

/// A short stretch of a recording of one channel.
pub(crate) fn samples_of(recording: &dyn Recording, samples: Range<u64>) -> Result<Vec<f64>> {
    let block = recording.stretch(samples)?;
    Ok(block.iter().map(|&x| f64::from(x)).collect())
}
