//! The SWEC-ETHZ layouts: `ID01_info.mat` beside `ID01_1h.mat`, `ID01_2h.mat`, …,
//! or `ID01_total.h5` beside `ID01_part_1.h5`, `ID01_part_2.h5`, …

mod write;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use epicycle_data::{Result, natural_order};

pub use write::write_swec;

use crate::file::{extension, fault, file_name};
use crate::folder::entries;
use crate::swec_names::{Role, is_id, parse_name};

/// The files of one subject.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SwecSubject {
    /// Such as `ID01`.
    pub id: String,
    /// The hourly files or the parts, in order; there may be none.
    pub hours: Vec<PathBuf>,
    /// The file of seizures and rate.
    pub info: Option<PathBuf>,
}

/// The subjects in `dir`, or in its folders, in natural order.
pub fn find_swec(dir: &Path) -> Result<Vec<SwecSubject>> {
    let mut files = Vec::new();
    for entry in entries(dir)? {
        if !entry.is_dir() {
            files.push(entry);
            continue;
        }
        // `lost+found` may be unreadable, but a subject must not vanish for that reason.
        match entries(&entry) {
            Ok(inside) => files.extend(inside),
            Err(error) if is_id(&file_name(&entry)) => return Err(error),
            Err(_) => {}
        }
    }

    let mut found: BTreeMap<(String, Role), PathBuf> = BTreeMap::new();
    for file in files {
        if let Some((id, role)) = parse_name(&file)
            && let Some(other) = found.insert((id.to_uppercase(), role), file.clone())
        {
            return Err(fault(
                &file,
                format!("it stands for the same thing as {}", other.display()),
            )
            .hint("move one of them out of the folder"));
        }
    }
    let mut subjects: Vec<SwecSubject> = Vec::new();
    for ((id, role), file) in found {
        let mut subject = subjects
            .pop_if(|last| last.id == id)
            .unwrap_or(SwecSubject {
                id,
                ..SwecSubject::default()
            });
        let is_hourly = |file: &PathBuf| extension(file) == "mat";
        if let Some(other) = subject
            .info
            .iter()
            .chain(subject.hours.first())
            .find(|other| is_hourly(other) != is_hourly(&file))
        {
            return Err(fault(
                &file,
                format!("it is of another release than {}", other.display()),
            )
            .hint("keep the MAT and the HDF5 release in folders of their own"));
        }
        match role {
            Role::Hour(_) | Role::Part(_) => subject.hours.push(file),
            Role::Info | Role::Total => subject.info = Some(file),
        }
        subjects.push(subject);
    }
    if subjects.is_empty() {
        return Err(fault(dir, "the folder holds no SWEC files")
            .hint("they are named like ID01_info.mat and ID01_1h.mat, or ID01_total.h5 and ID01_part_1.h5, and lie in it or in a folder for each subject"));
    }
    subjects.sort_by(|a, b| natural_order(&a.id, &b.id));
    Ok(subjects)
}
