//! Recordings of a single channel, as inputs.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::Recording;
use epicycle_op::kinds::RECORDING;
use epicycle_op::{Context, Fault, Port, Result, Values};

/// The input of an op that analyses one channel.
pub(crate) const ONE_CHANNEL: Port = Port::new(
    "recording",
    RECORDING,
    "A recording of one channel, such as that of `channel`.",
);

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
