//! `hypnogram`.

use epicycle_data::Table;
use epicycle_formats::STAGES;
use epicycle_op::kinds::{HYPNOGRAM, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::rows_where;

params! {
    pub(crate) struct Hypnogram {}
}

impl Params for Hypnogram {}

impl Op for Hypnogram {
    const NAME: &str = "hypnogram";
    const ABOUT: &str = "Reads sleep stages, and sums the time in each. Times are seconds from the start of the recording.";
    const INPUTS: &[Port] = &[Port::new(
        "file",
        HYPNOGRAM,
        "A table of stages, or annotations.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new("hypnogram", HYPNOGRAM, "`onset_s`, `duration_s`, `stage`."),
        Port::new("summary", TABLE, "`stage`, `minutes`."),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("hypnogram")
            .numbers(["onset_s", "duration_s"])
            .unit("s")
            .text(["stage"])
            .all_of("file");
        columns
            .gives("summary")
            .text(["stage"])
            .numbers(["minutes"])
            .unit("min");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let hypnogram: Table = context.get("file")?;
        let (mut stages, mut minutes) = (Vec::new(), Vec::new());
        for stage in STAGES {
            let spans = rows_where(&hypnogram, "stage", stage)?;
            if spans.rows() > 0 {
                stages.push(stage);
                minutes.push(spans.numbers("duration_s")?.iter().sum::<f64>() / 60.0);
            }
        }
        context.put(
            "summary",
            Table::new()
                .with_text("stage", stages)
                .with_numbers("minutes", minutes),
        );
        context.put("hypnogram", hypnogram);
        Ok(())
    }
}
