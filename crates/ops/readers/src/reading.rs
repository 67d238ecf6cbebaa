//! The reader of each kind of value, and the fingerprint of its code.

use std::path::PathBuf;

use epicycle_formats::{
    FileKind, has_brainvision_text, parse_start, recording_formats, recording_sidecars,
};
use epicycle_op::{FindReaderKey, ParamSpec, Port, ReaderKey, Reading, kinds};
use serde_json::Value;

use crate::events::{HypnogramFile, SeizuresFile};
use crate::matrices::MatricesFile;
use crate::modes::ModesFile;
use crate::options::Read;
use crate::plain_files::PlainFiles;
use crate::recording::RecordingFile;
use crate::series::SeriesFile;
use crate::tables::TableFile;
use crate::volume::{LabelsFile, VolumeFile};

/// How a value of this kind is read from files, if it can be.
pub fn reading(kind: &str) -> Option<Reading> {
    Some(match kind {
        kinds::RECORDING => reading_of::<RecordingFile>(env!("CODE_OF_RecordingFile")),
        kinds::SEIZURES => reading_of::<SeizuresFile>(env!("CODE_OF_SeizuresFile")),
        kinds::HYPNOGRAM => reading_of::<HypnogramFile>(env!("CODE_OF_HypnogramFile")),
        kinds::TABLE => reading_of::<TableFile>(env!("CODE_OF_TableFile")),
        kinds::SERIES => reading_of::<SeriesFile>(env!("CODE_OF_SeriesFile")),
        kinds::VOLUME => reading_of::<VolumeFile>(env!("CODE_OF_VolumeFile")),
        kinds::LABELS => reading_of::<LabelsFile>(env!("CODE_OF_LabelsFile")),
        kinds::MODES => reading_of::<ModesFile>(env!("CODE_OF_ModesFile")),
        kinds::MATRICES => reading_of::<MatricesFile>(env!("CODE_OF_MatricesFile")),
        Port::ANY_KIND => reading_of::<PlainFiles>(env!("CODE_OF_PlainFiles")),
        _ => return None,
    })
}

/// See [`epicycle_op::Catalog::reader_key`].
pub fn reader_key(kind: &str) -> Option<FindReaderKey> {
    (kind == kinds::RECORDING).then_some(recording_key)
}

/// A recording is keyed by the readers of its own formats, and by what its sidecars say.
fn recording_key(files: &[PathBuf], options: &Value) -> Option<ReaderKey> {
    let code_of = |format| match format {
        FileKind::Edf => env!("CODE_OF_Edf"),
        FileKind::BrainVision if has_brainvision_text(files) => env!("CODE_OF_BrainVisionText"),
        FileKind::BrainVision => env!("CODE_OF_BrainVision"),
        FileKind::Mat => env!("CODE_OF_Mat"),
        FileKind::Table => env!("CODE_OF_Table"),
    };
    let formats = recording_formats(files).ok()?;
    let code: String = match files {
        [] => env!("CODE_OF_Simulated").into(),
        _ if formats.is_empty() => return None,
        _ => formats.into_iter().map(code_of).collect(),
    };
    // The parsed start stands for its parser, which tables share.
    let start = options["start"].as_str().map(parse_start);
    let code = format!("{code} {start:?}");
    let parsed = recording_sidecars(files).ok()?;
    Some(ReaderKey { code, parsed })
}

/// Every reader's fingerprint starts here: see `build.rs`.
fn reading_of<R: Read>(code: &'static str) -> Reading {
    Reading {
        code,
        options: ParamSpec::of::<R>(),
        describe: R::describe,
        sees: R::SEES,
        open: |files, options, around| R::deserialize(options)?.read_in(files, around),
    }
}
