//! Readers and writers of recordings and tables.
//!
//! Where a file could mean two things, a reader stops and says how to settle
//! it. Errors name the full path. Warnings are cached and shown for copies of
//! a study, so they name no folder.

mod edf;
mod file;
mod kind;
mod mat;
mod matrices;
mod names;
mod recording;
mod seizures;
mod series;
mod swec;
mod text;

pub use kind::{FileKind, file_kind};
pub use mat::{MatVariable, TimeAlong, describe_mat};
pub use matrices::read_matrices;
pub use names::natural_order;
pub use recording::{ChannelInfo, ChannelKind, Opened, RecordingOptions, open_recording};
pub use seizures::read_seizures;
pub use series::{SeriesOptions, read_series};
pub use swec::{SwecSubject, find_swec, swec_hour, swec_sidecar, write_swec};
pub use text::{read_table, write_csv};
