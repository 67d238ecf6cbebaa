//! `seizures`.

use epicycle_data::Table;
use epicycle_engine::{Context, Op, Params, Port, Result, params};

use crate::kinds::{SEIZURES, TABLE};
use crate::values::Values;

params! {
    pub(crate) struct Seizures {}
}

impl Params for Seizures {}

impl Op for Seizures {
    const NAME: &str = "seizures";
    const ABOUT: &str = "Reads seizure times and puts them in order. Times are seconds from the start of the recording, and seizures are numbered from 1 in this order.";
    const INPUTS: &[Port] = &[Port::new(
        "file",
        SEIZURES,
        "A table of onsets with offsets or durations, or a SWEC info file.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "seizures",
            SEIZURES,
            "`onset_s`, `offset_s` and any other columns of the file.",
        ),
        Port::new(
            "summary",
            TABLE,
            "One row: `seizures`, `mean_duration_min`.",
        ),
    ];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let seizures: Table = context.get("file")?;
        let (onsets, offsets) = (seizures.numbers("onset_s")?, seizures.numbers("offset_s")?);
        for next in (1..onsets.len()).filter(|&next| onsets[next] < offsets[next - 1]) {
            context.warn(format!(
                "seizure {} begins at {} s, before seizure {next} has ended",
                next + 1,
                onsets[next]
            ));
        }
        let total_s: f64 = offsets
            .iter()
            .zip(onsets)
            .map(|(offset, onset)| offset - onset)
            .sum();
        let count = onsets.len() as f64;
        context.put(
            "summary",
            Table::new()
                .with_numbers("seizures", [count])
                .with_numbers("mean_duration_min", [total_s / 60.0 / count]),
        );
        context.put("seizures", seizures);
        Ok(())
    }
}
