//! What is read whole: tables, seizures, hypnograms, series, matrices and label names.

pub(crate) mod bids;
mod channels;
mod events;
mod grid;
mod labels;
mod mat_table;
mod matrices;
mod personal;
mod plain;
mod reader;
mod series;
mod stack;
mod subjects;

pub use crate::text::moment::{DateOrder, parse_start};
pub use bids::{BidsRun, find_bids};
pub use channels::channel_sidecars;
pub use events::{
    EventOptions, HypnogramOptions, STAGES, SeizureOptions, Times, event_files, is_seizure_label,
    is_stage, read_seizures,
};
pub use labels::read_label_names;
pub use mat_table::read_mat_table;
pub use matrices::read_matrices;
pub use personal::identifies_person;
pub use plain::read_table;
pub use reader::TableReader;
pub use series::{SeriesOptions, read_series};
pub use subjects::{SubjectRow, read_subjects};
