//! What the engine needs to be told about a field of science.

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

    /// How to key the reader of this kind more narrowly than by [`Reading::code`], once
    /// its files are known. Without an answer, keys hold all of the reader's code.
    fn reader_key(&self, _kind: &str) -> Option<FindReaderKey> {
        None
    }

    /// A fingerprint of all its ops and readers.
    fn build(&self) -> String {
        self.ops().iter().map(OpSpec::code).collect()
    }

    /// The field of a subject that others count their times from. It is read
    /// as the kind of the same name.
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
    /// Adds sidecars, and says what each name means. It reads no file.
    pub describe: fn(Vec<PathBuf>) -> Vec<SourceFile>,
    /// What it is told of the files' [`Surroundings`].
    pub sees: Sees,
    /// Opens the files, with any warnings about them.
    pub open: fn(&[PathBuf], &Value, &Surroundings) -> Result<Opened>,
}

/// Gives the [`ReaderKey`] for some files, unless they cannot be read. It may look at
/// their headers.
pub type FindReaderKey = fn(&[PathBuf]) -> Option<ReaderKey>;

/// What stands for a reader in the keys of the tasks that read certain files.
#[derive(Clone)]
pub struct ReaderKey {
    /// A fingerprint of the code that reads these files.
    pub code: String,
    /// The outcome of any parsing that `code` leaves out. Keys hold only its hash, and
    /// treat it like the content of the files.
    pub parsed: String,
}

/// What a reader is told. Beyond its files, a key holds only the value that it
/// makes of them, so that value must be small and stored as bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sees {
    /// Its files and options.
    Files,
    /// Also whose field they are.
    Subject,
    /// Also the files of the [`Catalog::timeline`].
    Timeline,
}

/// What a reader may know besides its own files and options.
#[derive(Default)]
pub struct Surroundings {
    /// The subject whose field the files are.
    pub subject: Option<String>,
    /// The files and options of the timeline, if it has files and they exist.
    pub timeline: Option<(Vec<PathBuf>, Value)>,
}

type Opened = (Input, Vec<String>);

/// A file that a value is read from.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// Where it is. No key holds this.
    pub path: PathBuf,
    /// Whatever the reader takes from its name, which keys do hold.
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
