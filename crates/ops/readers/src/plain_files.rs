//! Files that are handed to a program as they are.

use std::path::PathBuf;
use std::sync::Arc;

use epicycle_op::{Input, Params, Result, SourceFile, params};

use crate::options::Read;

params! {
    pub(crate) struct PlainFiles {}
}

impl Params for PlainFiles {}

impl Read for PlainFiles {
    fn read(&self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        Ok((Input::Handle(Arc::new(files.to_vec())), Vec::new()))
    }

    /// A program sees their names, and may go by them.
    fn describe(files: Vec<PathBuf>) -> Vec<SourceFile> {
        let named = |path: PathBuf| SourceFile {
            role: path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            path,
        };
        files.into_iter().map(named).collect()
    }
}
