//! Path patterns, and the files that match them. The order of the files shapes results.

use std::path::{Path, PathBuf};

use epicycle_data::natural_order;

use crate::{Fault, Result};

/// Stands for the subject's name in a path.
pub(crate) const SUBJECT: &str = "${subject}";

/// The paths of one input, as a pipeline writes them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Paths {
    /// Each may hold wildcards and [`SUBJECT`].
    pub(crate) patterns: Vec<String>,
    /// The folder at which relative patterns start.
    pub(crate) folder: PathBuf,
    /// Whether a missing file skips the tasks that read it, instead of failing them.
    pub(crate) optional: bool,
}

impl Paths {
    /// The files that match, pattern by pattern. The matches of a pattern are in natural order.
    pub(super) fn find(&self, subject: Option<&str>) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for pattern in &self.patterns {
            let subject = subject.unwrap_or_default();
            let literal = self.folder.join(pattern.replace(SUBJECT, subject));
            let mut found = if literal.is_file() {
                vec![literal.clone()]
            } else {
                expand(&self.folder, pattern, subject)?
            };
            if found.is_empty() {
                let shown = literal.display();
                return Err(if self.optional {
                    let name = literal.file_name().unwrap_or_default().display();
                    Fault::Skipped(format!("there is no file {name}"))
                } else if literal.is_dir() {
                    Fault::new(
                        format!("{shown} is a folder"),
                        format!(
                            "name the files in it, as in `{}/*.edf`",
                            pattern.trim_end_matches('/')
                        ),
                    )
                } else {
                    Fault::new(
                        format!("there is no file {shown}"),
                        "check the path; in a pipeline it starts at the pipeline file's folder",
                    )
                });
            }
            found.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
            paths.append(&mut found);
        }
        Ok(paths)
    }
}

/// Only `*` and `?` are wildcards, since brackets are common in folder names.
fn expand(folder: &Path, pattern: &str, subject: &str) -> Result<Vec<PathBuf>> {
    let escape = glob::Pattern::escape;
    let pattern = escape(pattern)
        .replace("[*]", "*")
        .replace("[?]", "?")
        .replace(SUBJECT, &escape(subject));
    let whole = Path::new(&escape(&folder.to_string_lossy())).join(pattern);
    let options = glob::MatchOptions {
        // A folder may hold both `a.edf` and `B.EDF`, and none must go missing.
        case_sensitive: false,
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let paths = glob::glob_with(&whole.to_string_lossy(), options)?
        .collect::<std::result::Result<Vec<_>, _>>()?;
    // A broken link is kept, so that it is reported rather than passed over.
    Ok(paths.into_iter().filter(|path| !path.is_dir()).collect())
}
