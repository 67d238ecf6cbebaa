//! Writes results for other tools, and studies for other people.

mod bundle;
mod metadata;
mod parquet;
mod redact;
mod value;
mod yaml;

pub use bundle::Bundle;
pub use value::{Format, export};
