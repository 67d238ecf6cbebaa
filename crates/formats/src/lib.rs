//! Readers and writers of recordings, tables and volumes.
//!
//! Where a file could mean two things, a reader stops and says how to settle
//! it. Errors name the full path. Warnings are cached and shown for copies of
//! a study, so they name no folder.

mod edf;
mod file;
mod kind;
mod labels;
mod mat;
mod mat_table;
mod matrices;
mod names;
mod nifti;
mod recording;
mod seizures;
mod series;
mod swec;
mod text;

pub use kind::{FileKind, file_kind};
pub use labels::read_label_names;
pub use mat::{MatVariable, TimeAlong, describe_mat};
pub use mat_table::read_mat_table;
pub use matrices::read_matrices;

pub use nifti::{Volume, read_volume};
pub use recording::{ChannelInfo, ChannelKind, Opened, RecordingOptions, open_recording};
pub use seizures::read_seizures;
pub use series::{SeriesOptions, read_series};
pub use swec::{SwecSubject, find_swec, swec_hour, swec_sidecar, write_swec};
pub use text::{read_table, write_csv};
