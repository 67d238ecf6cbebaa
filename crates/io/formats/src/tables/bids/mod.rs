//! The Brain Imaging Data Structure for EEG and iEEG (Pernet et al. 2019;
//! Holdgraf et al. 2019).

mod name;
mod sidecars;

use std::path::{Path, PathBuf};

use epicycle_data::Result;

pub(crate) use name::Name;
pub(crate) use sidecars::{bids_sidecars, millimetres_per_unit, read_sidecars, scan_start};

use crate::file::file_name;
use crate::folder::entries;

/// The extensions of the files that stand for a run.
const SIGNALS: [&str; 7] = ["edf", "bdf", "vhdr", "set", "mefd", "nwb", "json"];

/// One run of a BIDS data set, with the files that apply to it.
#[derive(Clone, Debug)]
pub struct BidsRun {
    /// Its signal file, unless the data set has only its sidecars.
    pub signal: Option<PathBuf>,
    /// `eeg` or `ieeg`.
    pub datatype: String,
    /// Its `events.tsv`.
    pub events: Option<PathBuf>,
    /// Its `channels.tsv`.
    pub channels: Option<PathBuf>,
    name: Name,
}

impl BidsRun {
    /// The label of an entity in its name, such as `01` for `sub`.
    pub fn entity(&self, key: &str) -> Option<&str> {
        self.name.entity(key)
    }

    /// Its tables of electrodes, each with its `space`.
    pub fn electrodes(&self) -> Result<Vec<(PathBuf, Option<String>)>> {
        for folder in self.name.folders() {
            let names = entries(&folder)?
                .into_iter()
                .filter_map(|path| Name::of(&path));
            let applies = |name: &Name| {
                name.suffix == "electrodes"
                    && name.extension == "tsv"
                    && name
                        .entities
                        .iter()
                        .all(|(key, label)| key == "space" || self.entity(key) == Some(label))
            };
            let found: Vec<_> = names
                .filter(applies)
                .map(|name| (name.path.clone(), name.entity("space").map(String::from)))
                .collect();
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Ok(Vec::new())
    }

    /// The frequency of the mains, where a sidecar gives it.
    pub fn mains_hz(&self) -> Result<Option<f64>> {
        sidecars::mains_hz(&self.name)
    }
}

/// The EEG and iEEG runs under the root of a data set, in natural order.
pub fn find_bids(root: &Path) -> Result<Vec<BidsRun>> {
    let within = |folder: &Path, prefix: &str| -> Result<Vec<PathBuf>> {
        let mut inner = entries(folder)?;
        inner.retain(|path| file_name(path).starts_with(prefix) && path.is_dir());
        Ok(inner)
    };
    let mut runs = Vec::new();
    for subject in within(root, "sub-")? {
        let sessions = within(&subject, "ses-")?;
        for session in [subject].into_iter().chain(sessions) {
            for datatype in ["ieeg", "eeg"]
                .into_iter()
                .filter(|datatype| session.join(datatype).is_dir())
            {
                runs.extend(runs_in(&session.join(datatype), datatype)?);
            }
        }
    }
    Ok(runs)
}

fn runs_in(folder: &Path, datatype: &str) -> Result<Vec<BidsRun>> {
    let rank = |name: &Name| {
        SIGNALS
            .iter()
            .position(|extension| *extension == name.extension)
    };
    let names = entries(folder)?
        .into_iter()
        .filter_map(|path| Name::of(&path));
    let names: Vec<Name> = names
        .filter(|name| {
            name.suffix == datatype && name.entity("sub").is_some() && rank(name).is_some()
        })
        .collect();
    let runs = names.chunk_by(|a, b| a.entities == b.entities);
    let run = |name: &Name| BidsRun {
        signal: (name.extension != "json").then(|| name.path.clone()),
        datatype: datatype.into(),
        events: name.sidecar("events.tsv"),
        channels: name.sidecar("channels.tsv"),
        name: name.clone(),
    };
    // A sidecar with no signal may be one that several runs inherit.
    let is_run = |name: &&Name| {
        name.extension != "json"
            || !names.iter().any(|other| {
                other.entities.len() > name.entities.len()
                    && name
                        .entities
                        .iter()
                        .all(|entity| other.entities.contains(entity))
            })
    };
    Ok(runs
        .filter_map(|files| files.iter().min_by_key(|name| rank(name)))
        .filter(is_run)
        .map(run)
        .collect())
}
