//! An op's parameters as an output.
//!
//! A null test must repeat exactly the analysis that it tests. So it takes that analysis's
//! parameters as an input, and has no copy of its own that could differ.

use epicycle_data::Table;
use serde_json::Value;

use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::op::Op;
use crate::values::Values;

/// The table of an op's parameters, for its `settings` output.
pub fn describe<O: Op>(op: &O) -> Result<Table> {
    let params = serde_json::to_value(op)?;
    let params = || params.as_object().into_iter().flatten();
    Ok(Table::new()
        .with_text("op", params().map(|_| O::NAME))
        .with_text("parameter", params().map(|(name, _)| name))
        .with_text("value", params().map(|(_, value)| value)))
}

/// The parameters in the settings at the input `port`, which must be those of `O`.
pub fn recover<O: Op>(context: &Context<'_>, port: &str) -> Result<O> {
    let table: Table = context.get(port)?;
    if let Some(other) = table.text("op")?.iter().find(|name| *name != O::NAME) {
        return Err(Fault::new(
            format!("`{port}` holds the settings of `{other}`"),
            format!("connect it to those of a `{}` stage", O::NAME),
        ));
    }
    let rows = table
        .text("parameter")?
        .into_iter()
        .zip(table.text("value")?);
    let params: Result<Value> = rows
        .map(|(name, value)| Ok((name, serde_json::from_str::<Value>(&value)?)))
        .collect();
    Ok(serde_json::from_value(params?)?)
}
