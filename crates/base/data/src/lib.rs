//! The values that flow between stages: recordings, labelled arrays, tables
//! and figures, and their encoding in the cache. Nothing here opens a file.

mod array;
mod codec;
pub mod duration;
mod error;
mod figure;
mod meaning;
mod names;
mod recording;
mod table;

pub use array::{Array, Axis, IMPUTED, SPREAD, Ticks, Time, VARIABLE, WIDE};
pub use codec::{Stored, Value};
pub use error::{Error, Result};
pub use figure::Rendered;
pub use meaning::{Label, Meaning, Role};
pub use names::{column_hint, is_typo_of, natural_order, nearest, same_heading, suggestion};
pub use recording::{Layout, Origin, Reader, Recording};
pub use table::{Cells, Column, Table, number_text};

/// The seconds in a day.
pub const DAY_S: f64 = duration::DAY;
/// The tag of an array of raw samples, and the start of the name of a figure's
/// table of them. Neither is put in a bundle or a lock file.
pub const RAW: &str = "raw";
