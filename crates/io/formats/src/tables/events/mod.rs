//! Timed events, from tables and from the annotations of recordings.

mod checks;
mod columns;
mod event;
mod files;
mod hypnogram;
mod label_column;
mod labels;
mod listing;
mod options;
mod pairing;
mod placing;
mod row_times;
mod seizures;
mod sources;
mod timeline;
mod times;
mod written;

pub use files::event_files;
pub use hypnogram::{HypnogramOptions, STAGES, is_stage};
pub use labels::is_seizure_label;
pub use options::EventOptions;
pub use options::{SeizureOptions, Times};
pub(super) use row_times::RowTimes;
pub use seizures::read_seizures;
