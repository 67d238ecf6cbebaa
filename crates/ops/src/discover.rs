//! What a folder of data holds, judged by names alone.

use std::path::{Path, PathBuf};

use epicycle_engine::{Fault, Result, natural_order};

use crate::readers::options::extension;

/// The layout of a folder.
pub enum Discovery {
    /// SWEC files.
    Swec,
    /// A folder of recordings for each subject, or one subject's recordings.
    Subjects(Vec<FoundSubject>),
}

/// One subject's files, relative to the folder that was searched.
pub struct FoundSubject {
    /// The name of its folder.
    pub id: String,
    /// A pattern for its recordings.
    pub recording: PathBuf,
    /// Whether they are MAT files, which seldom state their rate or unit.
    pub is_mat: bool,
    /// The one table whose name speaks of seizures, if there is exactly one.
    pub seizures: Option<PathBuf>,
    /// Likewise for channels.
    pub channels: Option<PathBuf>,
}

/// Looks into `folder`, and the folders directly in it.
pub fn discover(folder: &Path) -> Result<Discovery> {
    let entries = list(folder)?;
    if epicycle_formats::find_swec(folder).is_ok_and(|subjects| !subjects.is_empty()) {
        return Ok(Discovery::Swec);
    }
    let mut subjects = Vec::new();
    for inner in entries.iter().filter(|name| folder.join(name).is_dir()) {
        subjects.extend(subject(
            &inner.to_string_lossy(),
            inner,
            &list(&folder.join(inner))?,
        ));
    }
    if subjects.is_empty() {
        let name = folder
            .canonicalize()?
            .file_name()
            .unwrap_or("subject-1".as_ref())
            .to_string_lossy()
            .into_owned();
        subjects.extend(subject(&name, Path::new(""), &entries));
    }
    if subjects.is_empty() {
        let message = format!("{} holds no EDF, BDF or MAT recordings", folder.display());
        return Err(Fault::new(
            message,
            "name a folder that holds one folder of recordings for each subject, or SWEC files",
        ));
    }
    Ok(Discovery::Subjects(subjects))
}

fn subject(id: &str, within: &Path, names: &[PathBuf]) -> Option<FoundSubject> {
    let first = ["edf", "bdf", "mat"]
        .iter()
        .find_map(|ending| names.iter().find(|name| extension(name) == *ending))?;
    let table_of = |word: &str| {
        let fits = |name: &&PathBuf| {
            ["csv", "tsv", "txt"].contains(&extension(name).as_str())
                && name.to_string_lossy().to_lowercase().contains(word)
        };
        let tables: Vec<&PathBuf> = names.iter().filter(fits).collect();
        (tables.len() == 1).then(|| within.join(tables[0]))
    };
    Some(FoundSubject {
        id: id.into(),
        recording: within.join("*").with_extension(first.extension()?),
        is_mat: extension(first) == "mat",
        seizures: table_of("seiz"),
        channels: table_of("channel"),
    })
}

fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let names = std::fs::read_dir(folder).and_then(|entries| {
        entries
            .map(|entry| Ok(PathBuf::from(entry?.file_name())))
            .collect()
    });
    let mut names: Vec<PathBuf> = names.map_err(|error| {
        Fault::new(
            format!("cannot list {}: {error}", folder.display()),
            "check the path",
        )
    })?;
    names.retain(|name| !name.to_string_lossy().starts_with('.'));
    names.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
    Ok(names)
}
