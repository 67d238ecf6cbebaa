//! Writes a pipeline to start from.

mod chapters;
mod data;
mod phases;
mod yaml;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use epicycle_op::Problem;

use crate::chapters::require_built_in;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::study::Study;

const DEFAULT_STUDY: &str = include_str!("../../pipeline.yaml");
/// The chapters of the default study, in the thesis's order.
const DEFAULT_CHAPTERS: [&str; 3] = [
    "cycles/seizure-evolution",
    "cycles/seizure-duration",
    "cycles/pathology",
];
/// The chapters that need their own simulated cohort, each with the text of its pipeline.
const STUDIES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/studies.rs"));

/// Writes a `pipeline.yaml` into `folder`, and returns its path.
///
/// The pipeline uses the built-in `chapter`, or else the chapters of the default study. It
/// studies the recordings in the folder `data`, or else a simulated cohort.
pub fn init(
    folder: &Path,
    chapter: Option<&str>,
    data: Option<&Path>,
    control: &Control<'_>,
) -> Result<PathBuf> {
    chapter.map_or(Ok(()), require_built_in)?;
    let file = folder.join(Study::USUAL_FILE);
    if file.exists() {
        return Err(Error::usage(Problem::new(
            format!("{} exists already", file.display()),
            "name another folder, as in `epicycle init my-study`",
        )));
    }
    let text = match (data, chapter) {
        (Some(data), _) => {
            let chapters = chapter.map_or(DEFAULT_CHAPTERS.to_vec(), |only| vec![only]);
            data::study_of(data, folder, &chapters, control).map_err(Error::usage)?
        }
        (None, Some(chapter)) => simulated_study_of(chapter),
        (None, None) => DEFAULT_STUDY.into(),
    };
    let write = || {
        fs::create_dir_all(folder)?;
        fs::File::create_new(&file)?.write_all(text.as_bytes())
    };
    write().map_err(|error| {
        Error::failed(Problem::new(
            format!("cannot write {}: {error}", file.display()),
            "name a folder that you may write to",
        ))
    })?;
    Ok(file)
}

/// The pipeline of a simulated study of `chapter`: its entry in [`STUDIES`], or else the
/// default study without its other chapters.
fn simulated_study_of(chapter: &str) -> String {
    if let Some((_, text)) = STUDIES.iter().find(|study| study.0 == chapter) {
        return (*text).into();
    }
    let own = format!("  {}:", chapters::short_name(chapter));
    let (mut is_chapter, mut is_kept) = (false, true);
    let lines = DEFAULT_STUDY.split_inclusive('\n').filter(|line| {
        if !line.starts_with(' ') {
            (is_chapter, is_kept) = (line.starts_with("chapters:"), true);
        } else if is_chapter && !line.starts_with("   ") {
            is_kept = line.starts_with(&own);
        }
        is_kept
    });
    lines.collect()
}
