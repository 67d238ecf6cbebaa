//! `envelope`: a whole recording, as coarse as a figure shows it.

use std::ops::Range;

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::pass::Pass;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use ndarray::Array2;

use crate::one_channel::{ONE_CHANNEL, one_channel};

params! {
    pub(crate) struct Envelope {
        /// The most parts that the recording is cut into.
        parts: u64 = 2000,
    }
}

impl Params for Envelope {
    fn check(&self, check: &mut Check) {
        check.within("parts", self.parts, 1..=1_000_000);
    }
}

impl Op for Envelope {
    const NAME: &str = "envelope";
    const ABOUT: &str = "Gives the least and the greatest sample of each part of a recording, for drawing all of it.";
    const INPUTS: &[Port] = &[ONE_CHANNEL];
    const OUTPUTS: &[Port] = &[Port::new(
        "envelope",
        TABLE,
        "`time_s` (the part's middle), `low`, `high` and `unit`.",
    )];
    const PIECEWISE: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("envelope")
            .numbers(["time_s"])
            .unit("s")
            .numbers(["low", "high"])
            .text(["unit"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        const BLOCK: u64 = 1 << 15;
        let recording = one_channel(context)?;
        let layout = recording.layout();
        // A power of two, so that pieces stay valid while a recording grows.
        let len = layout.samples().div_ceil(self.parts).next_power_of_two();
        let pass = Pass {
            recording: &*recording,
            epochs: layout.samples().div_ceil(len) as usize,
            per_piece: layout.sample_at(3600.0).max(1).div_ceil(len) as usize,
            width: 2,
            holds_epoch: false,
        };
        let samples = |parts: Range<usize>| {
            parts.start as u64 * len..layout.samples().min(parts.end as u64 * len)
        };
        let values = pass.run(context, samples, |parts| {
            let (mut reader, mut values) = (recording.reader(), Vec::new());
            let mut block = Array2::zeros((1, len.min(BLOCK) as usize));
            for part in parts {
                let (mut low, mut high) = (f32::NAN, f32::NAN);
                for start in samples(part..part + 1).step_by(BLOCK as usize) {
                    reader.read(start, block.view_mut())?;
                    for &x in block.as_slice().unwrap_or_default() {
                        (low, high) = (low.min(x), high.max(x));
                    }
                }
                values.extend([low, high].map(f64::from));
            }
            Ok(values)
        })?;
        let parts = || values.chunks(2);
        let middle = |part: usize| (part as f64 + 0.5) * len as f64 / layout.rate;
        let unit = if layout.microvolts { "µV" } else { "" };
        let table = Table::new()
            .with_numbers("time_s", (0..pass.epochs).map(middle))
            .with_numbers("low", parts().map(|part| part[0]))
            .with_numbers("high", parts().map(|part| part[1]))
            .with_text("unit", parts().map(|_| unit));
        context.put("envelope", table.raw());
        Ok(())
    }
}
