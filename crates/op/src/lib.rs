//! What an op sees: its parameters, its ports, and the [`Context`] that it runs in.
//!
//! An op is a parameter type, declared with [`params!`], that implements [`Op`].
//! This crate does not know the engine, the cache or pipeline files. Whatever runs
//! an op implements [`Host`]; [`InMemory`] is the host that needs no cache.
//!
//! ```
//! use epicycle_data::Table;
//! use epicycle_op::kinds::TABLE;
//! use epicycle_op::{Check, Context, InMemory, Op, OpSpec, Params, Port, Result, Values, params};
//!
//! params! {
//!     struct Scale {
//!         /// What every value is multiplied by.
//!         factor: f64 = 1.0,
//!     }
//! }
//!
//! impl Params for Scale {
//!     fn check(&self, check: &mut Check) {
//!         check.positive("factor", self.factor);
//!     }
//! }
//!
//! impl Op for Scale {
//!     const NAME: &str = "scale";
//!     const ABOUT: &str = "Multiplies the column `x` by a factor.";
//!     const INPUTS: &[Port] = &[Port::new("table", TABLE, "A table with `x`.")];
//!     const OUTPUTS: &[Port] = &[Port::new("table", TABLE, "The scaled `x`.")];
//!
//!     fn run(&self, context: &Context<'_>) -> Result<()> {
//!         let table: Table = context.get("table")?;
//!         let scaled = table.numbers("x")?.iter().map(|x| x * self.factor);
//!         context.put("table", Table::new().with_numbers("x", scaled));
//!         Ok(())
//!     }
//! }
//!
//! let table = Table::new().with_numbers("x", [1.0, 2.0]);
//! let host = InMemory::new().with("table", epicycle_op::stored(table));
//! let outputs = OpSpec::of::<Scale>("1").run(&serde_json::json!({"factor": 3}), &host)?;
//! let scaled: Table = outputs["table"].clone().decode("table")?;
//! assert_eq!(scaled.numbers("x")?, [3.0, 6.0]);
//! # Ok::<(), epicycle_op::Fault>(())
//! ```

mod cancel;
mod catalog;
mod checked;
mod columns;
mod context;
mod crash;
mod fault;
mod host;
mod in_memory;
pub mod kinds;
mod op;
mod params;
pub mod pass;
mod port;
mod schema;
mod seconds;
pub mod settings;
mod spec;
mod values;

pub use cancel::{Cancel, Cancelled};
pub use catalog::{
    Catalog, Cohort, FindReaderKey, ReaderKey, Reading, Sees, SourceFile, Surroundings,
};
pub use columns::{Columns, Gives, Mismatch, Needs};
pub use context::Context;
pub use crash::call_back;
pub use fault::{Fault, Place, Problem, Result, log_tail};
pub use host::{Handle, Host, Input};
pub use in_memory::InMemory;
pub use op::Op;
pub use params::{Check, ParamDoc, ParamSpec, Params};
pub use port::{Port, Ports, StagePort};
pub use schema::{Field, Schema};
pub use seconds::Seconds;
pub use spec::OpSpec;
pub use values::{Values, handle, listed, stored, yes_no};
