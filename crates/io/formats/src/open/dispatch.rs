//! The only way from shared code into the reader of a format.
//!
//! A recording's cache key covers the readers of the formats that
//! [`recording_formats`](crate::recording_formats) reports, and no others. So no
//! other file in this folder may name an item of a format's module.

use std::path::{Path, PathBuf};

use epicycle_data::Result;

use crate::brainvision::{brainvision_files, open_brainvision};
use crate::edf::open_edf;
use crate::file::{extension, fault};
use crate::kind::{FileKind, file_kind};
use crate::mat::{eeglab_data_file, open_arrays, read_swec_info};
use crate::recording::{Part, RecordingOptions};
use crate::swec_names::Info;
use crate::text::recording::open_text;

/// The format of `first`, which all `others` must share.
pub(super) fn common_format(first: &Path, others: &[PathBuf]) -> Result<FileKind> {
    let kind = file_kind(first)?;
    for path in others {
        if file_kind(path)? != kind {
            return Err(fault(
                path,
                format!("its format is not that of {}", first.display()),
            )
            .hint("narrow the pattern to the files of one recording, such as `*.edf`"));
        }
    }
    Ok(kind)
}

/// Opens `files`, which are all of the format `kind`, and the SWEC info file if there is one.
pub(super) fn open_as(
    kind: FileKind,
    files: &[PathBuf],
    info: Option<&PathBuf>,
    options: &RecordingOptions,
) -> Result<(Vec<Part>, Info)> {
    let info = info.map_or(Ok(Info::default()), |path| read_swec_info(path))?;
    let each = |open: fn(&Path) -> Result<Part>| files.iter().map(|path| open(path)).collect();
    let parts = match kind {
        FileKind::Edf => each(open_edf),
        FileKind::BrainVision => each(open_brainvision),
        FileKind::Mat => open_arrays(files, options, info.rate),
        FileKind::Table => open_text(files, options.rate),
    };
    Ok((parts?, info))
}

/// The format of `path`, if its name marks it as a header that names other files.
pub(super) fn header_format(path: &Path) -> Option<FileKind> {
    match extension(path).as_str() {
        "vhdr" => Some(FileKind::BrainVision),
        "set" => Some(FileKind::Mat),
        _ => None,
    }
}

/// The files of samples and markers that a header names, as far as they exist.
pub(super) fn named_files(path: &Path) -> Vec<PathBuf> {
    match header_format(path) {
        Some(FileKind::BrainVision) => brainvision_files(path),
        Some(FileKind::Mat) => Vec::from_iter(eeglab_data_file(path)),
        _ => Vec::new(),
    }
}
