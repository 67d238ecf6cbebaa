//! `describe-recording`.

use epicycle_data::Table;
use epicycle_op::kinds::{RECORDING, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};

params! {
    pub(crate) struct DescribeRecording {}
}

impl Params for DescribeRecording {}

impl Op for DescribeRecording {
    const NAME: &str = "describe-recording";
    const ABOUT: &str = "Gives a recording's length, channels and rate, from its headers. The length includes gaps.";
    const INPUTS: &[Port] = &[Port::new("recording", RECORDING, "The recording.")];
    const OUTPUTS: &[Port] = &[Port::new(
        "summary",
        TABLE,
        "One row: `hours`, `channels`, `rate_hz`.",
    )];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("summary")
            .numbers(["hours"])
            .unit("h")
            .numbers(["channels"])
            .numbers(["rate_hz"])
            .unit("Hz");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let recording = context.recording("recording")?;
        let layout = recording.layout();
        let summary = Table::new()
            .with_numbers("hours", [layout.duration_s() / 3600.0])
            .with_numbers("channels", [layout.channels.len() as f64])
            .with_numbers("rate_hz", [layout.rate]);
        context.put("summary", summary);
        Ok(())
    }
}
