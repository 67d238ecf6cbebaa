//! `collect`.

use epicycle_data::Table;
use epicycle_op::{Context, Op, Params, Port, Result, params};

use epicycle_op::Values;
use epicycle_op::kinds::TABLE;

params! {
    pub(crate) struct Collect {}
}

impl Params for Collect {}

impl Op for Collect {
    const NAME: &str = "collect";
    const ABOUT: &str = "Puts every subject's table into one.";
    const INPUTS: &[Port] = &[Port::new("table", TABLE, "A subject's table.").gathered()];
    const OUTPUTS: &[Port] = &[Port::new(
        "table",
        TABLE,
        "All rows, after a column `subject`.",
    )];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        context.put("table", by_subject(&context.gather("table")?));
        Ok(())
    }
}

pub(crate) fn by_subject(tables: &[(String, Table)]) -> Table {
    Table::stack(
        "subject",
        tables
            .iter()
            .map(|(subject, table)| (subject.as_str(), table)),
    )
}
