//! `collect`.

use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::subjects::by_subject;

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

    fn columns(&self, columns: &mut Columns) {
        columns.gives("table").text(["subject"]).all_of("table");
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        context.put("table", by_subject(&context.gather("table")?));
        Ok(())
    }
}
