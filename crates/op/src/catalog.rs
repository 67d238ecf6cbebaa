//! The ops, chapters and readers that the engine is given, since it has none of its own.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::fault::Result;
use crate::host::Input;
use crate::params::ParamSpec;
use crate::spec::OpSpec;

/// The ops, chapters and readers that pipelines may name.
pub trait Catalog: Sync {
    /// Every op.
    fn ops(&self) -> &[OpSpec];

    /// The built-in chapters, as names and YAML text.
    fn chapters(&self) -> &[(&str, &str)];

    /// The ways to find subjects, and the options of each. An option `path`
    /// may be written in place of the whole mapping.
    fn cohorts(&self) -> Vec<(&'static str, ParamSpec)>;

    /// Finds subjects. Paths in `options` and in the answer start at `folder`.
    fn find_cohort(&self, name: &str, options: &Value, folder: &Path) -> Result<Cohort>;

    /// How a value of this kind is read from files, if it can be.
    fn reading(&self, kind: &str) -> Option<Reading>;

    /// A function that gives a cache key for only the code that reads certain files of this
    /// kind. With `None`, keys hold [`Reading::code`], which covers the whole reader.
    fn reader_key(&self, _kind: &str) -> Option<FindReaderKey> {
        None
    }

    /// A fingerprint of all its ops and readers.
    fn build(&self) -> String {
        self.ops().iter().map(OpSpec::code).collect()
    }

    /// The name of the subject's field whose start is time zero for the other fields, such as
    /// the recording. The field is read as the kind that has the same name.
    fn timeline(&self) -> Option<&'static str> {
        None
    }
}

/// Each subject's name and fields, as they would be written under `subjects:`.
pub type Cohort = Vec<(String, Value)>;

/// The reader of one kind of value.
#[derive(Clone)]
pub struct Reading {
    /// A fingerprint of the reader's code.
    pub code: &'static str,
    /// The options that may stand beside `path`.
    pub options: ParamSpec,
    /// Adds the sidecars to a list of files, and gives each file its [`SourceFile::role`]. It
    /// reads no file.
    pub describe: fn(Vec<PathBuf>) -> Vec<SourceFile>,
    /// Which of the files' [`Surroundings`] the reader is given.
    pub sees: Sees,
    /// Opens the files, with any warnings about them.
    pub open: fn(&[PathBuf], &Value, &Surroundings) -> Result<Opened>,
}

/// Gives the [`ReaderKey`] for some files and their options, unless they cannot be read. It may look at
/// their headers.
pub type FindReaderKey = fn(&[PathBuf], &Value) -> Option<ReaderKey>;

/// The part of a cache key that identifies the reader of certain files.
#[derive(Clone)]
pub struct ReaderKey {
    /// A fingerprint of the code that reads these files. The keys of pieces hold it too.
    pub code: String,
    /// The outcome of any parsing that `code` leaves out. Keys hold only its hash, and
    /// treat it like the content of the files.
    pub parsed: String,
}

/// Which [`Surroundings`] a reader is given. If it is given any, cache keys hold the hash of
/// the value that it returns, and not the surroundings. So that value must be small, and an
/// [`Input::Bytes`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sees {
    /// Only its own files and options.
    Files,
    /// Also the name of the subject that the files belong to.
    Subject,
    /// Also the files of the [`Catalog::timeline`].
    Timeline,
}

/// What a reader may know besides its own files and options.
#[derive(Default)]
pub struct Surroundings {
    /// The subject that the files belong to.
    pub subject: Option<String>,
    /// The files and options of the timeline, if it has files and they exist.
    pub timeline: Option<(Vec<PathBuf>, Value)>,
}

type Opened = (Input, Vec<String>);

/// A file that a value is read from.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The file's path, which is in no cache key.
    pub path: PathBuf,
    /// The information that the reader takes from the file's name. Cache keys hold this.
    pub role: String,
}

impl SourceFile {
    /// Its name, without its folder.
    pub fn name(&self) -> String {
        self.path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    }
}
