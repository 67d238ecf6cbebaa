//! The pipeline file, checked and resolved into stages.
//!
//! Loading goes `vars` → subjects → declared stages (chapters unfolded,
//! `replace` and `set` applied) → wiring. Each step adds to one list of
//! problems and carries on, so a user sees all mistakes at once.

mod arguments;
mod chapter;
mod columns;
mod declare;
mod frozen;
mod home;
mod load;
mod overrides;
mod resolved;
mod schema;
mod stage;
mod subjects;
mod sweep;
mod vars;
mod wire;

pub use arguments::{typed_files, typed_params};
pub use frozen::build_name;
pub use home::Home;
pub use resolved::Pipeline;
pub use schema::schema;
pub(crate) use stage::{ENGINE_CODE, From, Stage, Wire};
pub use sweep::Variant;
