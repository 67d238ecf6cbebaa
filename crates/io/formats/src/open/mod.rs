//! Opening one file or many as a recording.
//!
//! [`dispatch`] has the files' format turn each file into a `Part`. Everything after
//! that is shared: choosing channels, placing parts on a timeline, and reading across them.

mod annotations;
mod artefacts;
mod choose;
mod dispatch;
mod files;
mod opened;
mod place;
mod select;
mod sidecars;
mod timeline;

pub use annotations::{Annotated, read_annotations};
pub use artefacts::ARTEFACTS;
pub use files::{recording_files, recording_formats, recording_sidecars};
pub use opened::{Opened, open_recording};
pub use place::PlacedFile;
