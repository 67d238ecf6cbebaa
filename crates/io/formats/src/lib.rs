//! Readers and writers of recordings, tables and volumes.
//!
//! Where a file could mean two things, a reader stops and says how to settle
//! it. Errors name the full path. Warnings are cached and shown for copies of
//! a study, so they name no folder.

mod brainvision;
mod edf;
mod file;
mod folder;
mod hdf5;
mod kind;
mod limits;
mod mat;
mod matrix;
mod names;
mod nifti;
mod open;
mod pattern;
mod recording;
mod signature;
mod swec;
mod swec_names;
mod tables;
mod text;

pub use brainvision::has_brainvision_text;
pub use edf::write_edf;
pub use kind::{FileKind, file_kind};
pub use mat::{
    MatContent, MatListing, MatValue, MatVariable, describe_mat, write_mat, write_npy,
    write_npy_table,
};
pub use nifti::{Volume, read_volume};
pub use open::{
    ARTEFACTS, Annotated, Opened, PlacedFile, open_recording, read_annotations, recording_files,
    recording_formats, recording_sidecars,
};
pub use pattern::Pattern;
pub use recording::{Annotation, ChannelInfo, ChannelKind, RecordingOptions, TimeAlong};
pub use swec::{SwecSubject, find_swec, write_swec};
pub use tables::*;
pub use text::{Dialect, write_csv, write_plain_csv};
