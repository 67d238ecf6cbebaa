//! What a folder of data holds, judged by names alone.

use std::path::{Path, PathBuf};

use epicycle_engine::{Fault, Result, natural_order};

use crate::readers::options::extension;

/// The layout of a folder.
pub enum Discovery {
    /// SWEC files.
    Swec,
    /// A folder of recordings for each subject, or one subject's recordings.
    Subjects {
        /// Those that were found.
        found: Vec<FoundSubject>,
        /// The folders that hold no recordings of their own.
        passed_over: Vec<String>,
    },
}

/// One subject's files, relative to the folder that was searched.
pub struct FoundSubject {
    /// The name of its folder.
    pub id: String,
    /// A pattern for its recordings.
    pub recording: PathBuf,
    /// Whether they are MAT files, which seldom state their rate or unit.
    pub is_mat: bool,
    /// The tables whose names speak of seizures.
    pub seizures: Vec<PathBuf>,
    /// Likewise for channels.
    pub channels: Vec<PathBuf>,
}

/// Looks into `folder`, and the folders directly in it.
pub fn discover(folder: &Path) -> Result<Discovery> {
    let entries = list(folder)?;
    if epicycle_formats::find_swec(folder).is_ok_and(|subjects| !subjects.is_empty()) {
        return Ok(Discovery::Swec);
    }
    let (mut subjects, mut passed_over) = (Vec::new(), Vec::new());
    for inner in entries.iter().filter(|name| folder.join(name).is_dir()) {
        let id = inner.to_string_lossy();
        match subject(&id, inner, &list(&folder.join(inner))?) {
            Some(found) => subjects.push(found),
            None => passed_over.push(id.into_owned()),
        }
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
    Ok(Discovery::Subjects {
        found: subjects,
        passed_over,
    })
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
        names
            .iter()
            .filter(fits)
            .map(|name| within.join(name))
            .collect()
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
