//! Opens or describes files, with no pipeline.

use std::path::PathBuf;
use std::sync::Arc;

use epicycle_data::{Recording, natural_order};
use epicycle_op::{Catalog, Input, Problem, Surroundings, kinds};
use serde_json::{Value, json};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::registry::Registry;

/// Describes how files will be read, as the JSON that `epicycle inspect --json` prints.
///
/// `files` holds the files of one recording, or one pattern, or one YAML or JSON mapping with
/// options, such as `{path: a.mat, rate: 512}`. A single file may also be a table.
pub fn inspect(files: &[impl AsRef<str>]) -> Result<Value> {
    let (paths, options) = resolve(files, &Registry::new())?;
    Ok(epicycle_ops::inspect(&paths, &options)?)
}

/// Opens a recording, whose samples are read only when they are asked for. `files` is as for
/// [`inspect`], and the reader's warnings go to `control`.
pub fn open_recording(
    files: &[impl AsRef<str>],
    control: &Control<'_>,
) -> Result<Arc<dyn Recording>> {
    let registry = Registry::new();
    let (paths, options) = resolve(files, &registry)?;
    let reading = registry.reading(kinds::RECORDING);
    let open = reading.expect("recordings have a reader").open;
    let (input, warnings) = open(&paths, &options, &Surroundings::default())?;
    warnings.iter().for_each(|warning| control.warn(warning));
    Ok(as_recording(&input).expect("the reader of recordings gives a recording"))
}

pub(crate) fn as_recording(input: &Input) -> Option<Arc<dyn Recording>> {
    match input {
        Input::Handle(handle) => handle.downcast_ref().cloned(),
        Input::Bytes(_) => None,
    }
}

/// The paths that `files` stands for, and the reader's options.
fn resolve(files: &[impl AsRef<str>], registry: &Registry) -> Result<(Vec<PathBuf>, Value)> {
    let mut files: Vec<&str> = files.iter().map(AsRef::as_ref).collect();
    // A shell that expands a pattern puts 10.edf before 2.edf.
    files.sort_by(|a, b| natural_order(a, b));
    let text = match files[..] {
        [] => {
            let problem = Problem::new("no file is named", "give a path or a pattern");
            return Err(Error::usage(problem));
        }
        [only] => only.into(),
        _ => json!(files).to_string(),
    };
    Ok(epicycle_engine::typed_files(
        &text,
        kinds::RECORDING,
        registry,
    )?)
}
