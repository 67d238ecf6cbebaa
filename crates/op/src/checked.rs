//! Checks the tables of a running op against the columns that the op declares.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use epicycle_data::Table;

use crate::columns::Columns;
use crate::fault::Result;
use crate::schema::Schema;

/// Makes an op's declaration from what is known of its inputs.
pub(crate) type Declare<'a> = &'a (dyn Fn(BTreeMap<String, Schema>) -> Columns + Sync);

/// Checks each table as the op takes or gives it, so that no table is decoded twice.
pub(crate) struct TableChecks<'a> {
    declare: Declare<'a>,
    /// The inputs that the op has taken so far.
    inputs: Mutex<BTreeMap<String, Schema>>,
}

impl<'a> TableChecks<'a> {
    pub(crate) fn new(declare: Declare<'a>) -> Self {
        Self {
            declare,
            inputs: Mutex::default(),
        }
    }

    /// Notes the columns of the input `port`, and fails if the op needs others. A
    /// gathered input has a table for each subject.
    pub(crate) fn take(&self, port: &str, tables: &[&Table]) -> Result<()> {
        let schemas = tables.iter().map(|table| Schema::of(table));
        let Some(schema) = schemas.reduce(Schema::union) else {
            return Ok(());
        };
        self.inputs().insert(port.into(), schema);
        let columns = self.declaration();
        // Text in a column of numbers is left to the op, whose error can name the cell and a
        // remedy.
        match columns.mismatches().find(|mismatch| !mismatch.holds_text) {
            Some(mismatch)
                if columns
                    .needed_inputs()
                    .all(|(port, _)| port == mismatch.port) =>
            {
                Err(mismatch.problem("the table").into())
            }
            Some(mismatch) => {
                let table = format!("the table `{}`", mismatch.port);
                Err(mismatch.problem(&table).into())
            }
            None => Ok(()),
        }
    }

    /// The output `port` with its declared roles and units.
    pub(crate) fn give(&self, port: &str, table: Table) -> Table {
        let columns = self.declaration();
        let Some(schema) = columns.output(port) else {
            return table;
        };
        if cfg!(debug_assertions) {
            let contradictions = schema.contradictions(&table);
            assert!(
                contradictions.is_empty(),
                "the output `{port}` contradicts its declared columns: {}",
                contradictions.join("; ")
            );
        }
        schema.annotate(table)
    }

    fn declaration(&self) -> Columns {
        let inputs = self.inputs().clone();
        (self.declare)(inputs)
    }

    fn inputs(&self) -> MutexGuard<'_, BTreeMap<String, Schema>> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
