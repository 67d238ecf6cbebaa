//! The reader of each kind of value.

use epicycle_op::{ParamSpec, Port, Reading, kinds};

use crate::CODE;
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
        kinds::RECORDING => reading_of::<RecordingFile>(),
        kinds::SEIZURES => reading_of::<SeizuresFile>(),
        kinds::HYPNOGRAM => reading_of::<HypnogramFile>(),
        kinds::TABLE => reading_of::<TableFile>(),
        kinds::SERIES => reading_of::<SeriesFile>(),
        kinds::VOLUME => reading_of::<VolumeFile>(),
        kinds::LABELS => reading_of::<LabelsFile>(),
        kinds::MODES => reading_of::<ModesFile>(),
        kinds::MATRICES => reading_of::<MatricesFile>(),
        Port::ANY_KIND => reading_of::<PlainFiles>(),
        _ => return None,
    })
}

fn reading_of<R: Read>() -> Reading {
    Reading {
        code: CODE,
        options: ParamSpec::of::<R>(),
        describe: R::describe,
        sees: R::SEES,
        open: |files, options, around| R::deserialize(options)?.read_in(files, around),
    }
}
