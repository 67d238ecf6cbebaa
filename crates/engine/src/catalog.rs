//! What the engine needs to be told about a field of science.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{Input, OpSpec, ParamSpec, Result};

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
    /// Opens the files, with any warnings about them.
    pub open: fn(&[PathBuf], &Value) -> Result<Opened>,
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
