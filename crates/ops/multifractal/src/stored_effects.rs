//! `stored-effects`: effect sizes that were computed elsewhere.

use std::collections::BTreeMap;

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};

use crate::effects::{EFFECTS, effects_table, gives_effects};

params! {
    pub(crate) struct StoredEffects {
        /// The inputs that hold each channel's effect sizes, such as `{G1: [first, second]}`.
        channels: BTreeMap<String, Vec<String>> = BTreeMap::new(),
    }
}

impl Params for StoredEffects {
    fn check(&self, check: &mut Check) {
        check.that(
            "channels",
            !self.channels.is_empty(),
            "name each channel's inputs, such as {G1: [first, second]}",
        );
    }
}

impl Op for StoredEffects {
    const NAME: &str = "stored-effects";
    const ABOUT: &str = "Joins one seizure's grids of effect sizes into a table that can stand for that of `effect-sizes`.";
    const INPUTS: &[Port] = &[Port::new(
        Port::ANY,
        TABLE,
        "Any number of tables, under names of your choice. Each has `rate_hz`, and a column for each size of epoch, headed by its samples.",
    ).optional()];
    const OUTPUTS: &[Port] = &[EFFECTS];

    fn columns(&self, columns: &mut Columns) {
        for input in self.channels.values().flatten() {
            columns
                .needs(input)
                .numbers(["rate_hz"])
                .named_by("channels");
        }
        gives_effects(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let mut rows = Vec::new();
        for (channel, inputs) in &self.channels {
            for input in inputs {
                let grid: Table = context.maybe(input)?.ok_or_else(|| {
                    Fault::new(format!("there is no input `{input}`"), "add it under `in`")
                })?;
                for column in grid.columns().iter().filter(|c| c.name != "rate_hz") {
                    let size = f64::from(column.name.parse::<u32>().map_err(|_| {
                        Fault::new(
                            format!("`{input}` has a column `{}`", column.name),
                            "head each column but `rate_hz` with a number of samples",
                        )
                    })?);
                    let cells = grid
                        .numbers("rate_hz")?
                        .iter()
                        .zip(grid.numbers(&column.name)?);
                    rows.extend(cells.map(|(&rate, &d)| {
                        let numbers = [1.0, rate, size, size / rate, d, f64::NAN, f64::NAN];
                        ([channel.clone()], numbers)
                    }));
                }
            }
        }
        context.put("effects", effects_table(&rows));
        Ok(())
    }
}
