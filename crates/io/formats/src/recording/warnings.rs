//! Warnings about thousands of files, in a few lines.

use std::collections::HashMap;
use std::path::Path;

use crate::file::file_name;

/// Adds a warning, unless it is there already.
pub(crate) fn warn_once(warnings: &mut Vec<String>, warning: String) {
    if !warnings.contains(&warning) {
        warnings.push(warning);
    }
}

#[derive(Default)]
pub(crate) struct Warnings {
    general: Vec<String>,
    /// A text, the first file that it is about, and how many more it is about.
    of_files: Vec<(String, String, usize)>,
    index: HashMap<String, usize>,
}

impl Warnings {
    pub(crate) fn push(&mut self, text: impl Into<String>) {
        self.general.push(text.into());
    }

    pub(crate) fn about(&mut self, path: &Path, text: &str) {
        if let Some(&i) = self.index.get(text) {
            self.of_files[i].2 += 1;
        } else {
            self.index.insert(text.into(), self.of_files.len());
            self.of_files.push((text.into(), file_name(path), 0));
        }
    }

    pub(crate) fn lines(self) -> Vec<String> {
        let of_files = self
            .of_files
            .into_iter()
            .map(|(text, name, more)| match more {
                0 => format!("{name}: {text}"),
                _ => format!("{name} and {more} more: {text}"),
            });
        self.general.into_iter().chain(of_files).collect()
    }
}
