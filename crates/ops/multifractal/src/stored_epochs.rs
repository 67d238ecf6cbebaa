//! `stored-epochs`: measures of epochs that were computed elsewhere.

use std::collections::BTreeMap;

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, listed, params,
};

use crate::sleep::{DEPTHS, depth};

params! {
    pub(crate) struct StoredEpochs {
        /// The length of an epoch.
        step: Seconds = Seconds(2.0),
        /// What each code in the column `stage` stands for. The default is that of França et al.
        codes: BTreeMap<String, String> = (1..)
            .zip(["wake", "REM", "S1", "S2", "S3", "S4"])
            .map(|(code, stage): (i32, _)| ((-code).to_string(), stage.into()))
            .collect(),
    }
}

impl Params for StoredEpochs {
    fn check(&self, check: &mut Check) {
        check.positive("step", self.step.0);
        check.that(
            "codes",
            self.codes
                .values()
                .all(|stage| stage.is_empty() || depth(stage).is_some()),
            format!(
                "give each code one of {}, or \"\" for no stage",
                listed(DEPTHS.map(|known| known.0))
            ),
        );
    }
}

impl Op for StoredEpochs {
    const NAME: &str = "stored-epochs";
    const ABOUT: &str = "Gives times and named sleep stages to a table with a row for each epoch, so that it can stand for that of `label-epochs`.";
    const INPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "A column for each measure, and perhaps `stage`.",
    )];
    const OUTPUTS: &[Port] = &[Port::new("table", TABLE, "The same, after `time_s`.")];

    fn columns(&self, columns: &mut Columns) {
        // It stands for `label-epochs`, so later stages may ask for the labels that a subject can lack.
        columns
            .gives("table")
            .columns(["time_s"])
            .unit("s")
            .text(["stage"])
            .sometimes()
            .columns(["state"])
            .sometimes()
            .all_of("table");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let stored: Table = context.get("table")?;
        let mut table = Table::new();
        if !stored.has("time_s") {
            let starts = (0..stored.rows()).map(|row| row as f64 * self.step.0);
            table = table.with_numbers("time_s", starts);
        }
        for column in stored.columns() {
            if column.name != "stage" {
                table = table.with(&column.name, column.cells.clone());
                continue;
            }
            let named = |(row, code): (usize, String)| match self.codes.get(&code) {
                Some(stage) => Ok(stage.clone()),
                None if code.is_empty() => Ok(code),
                None => Err(Fault::new(
                    format!("column `stage` has the code `{code}` in row {}", row + 1),
                    "say what it stands for under `codes`",
                )),
            };
            let stages = stored.text("stage")?.into_iter().enumerate().map(named);
            table = table.with_text("stage", stages.collect::<Result<Vec<_>>>()?);
        }
        context.put("table", table);
        Ok(())
    }
}
