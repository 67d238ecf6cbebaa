//! BIDS file names, and the inheritance of sidecars.

use std::path::{Path, PathBuf};

use crate::file::file_name;

/// More than any EEG name has. Each doubles the names that a sidecar may go by.
const MOST_ENTITIES: usize = 8;

/// A name such as `sub-01_task-rest_ieeg.edf`.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) path: PathBuf,
    pub(crate) entities: Vec<(String, String)>,
    pub(crate) suffix: String,
    pub(crate) extension: String,
}

impl Name {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let name = file_name(path);
        let (stem, extension) = name.rsplit_once('.')?;
        let (entities, suffix) = stem.rsplit_once('_')?;
        let entity = |pair: &str| {
            let (key, label) = pair.split_once('-')?;
            (!key.is_empty() && key.bytes().all(|byte| byte.is_ascii_lowercase()))
                .then(|| (key.into(), label.into()))
        };
        let entities: Vec<_> = entities.split('_').map(entity).collect::<Option<_>>()?;
        (entities.len() <= MOST_ENTITIES).then(|| Self {
            path: path.into(),
            entities,
            suffix: suffix.into(),
            extension: extension.to_lowercase(),
        })
    }

    /// The name, if it is that of an EEG or iEEG run.
    pub(crate) fn of_run(path: &Path) -> Option<Self> {
        Self::of(path).filter(|name| {
            ["eeg", "ieeg"].contains(&name.suffix.as_str()) && name.entity("sub").is_some()
        })
    }

    pub(crate) fn entity(&self, key: &str) -> Option<&str> {
        let found = self.entities.iter().find(|entity| entity.0 == key);
        found.map(|entity| entity.1.as_str())
    }

    /// The file's folder, and those above it up to the root of its data set.
    pub(super) fn folders(&self) -> Vec<PathBuf> {
        let mut folders = vec![self.path.parent().unwrap_or(Path::new("")).to_owned()];
        let whole = std::path::absolute(&self.path).unwrap_or_default();
        let subject = format!("sub-{}", self.entity("sub").unwrap_or_default());
        let depth = whole
            .ancestors()
            .skip(1)
            .take(3)
            .position(|folder| file_name(folder) == subject);
        for _ in 0..depth.map_or(0, |depth| depth + 1) {
            let last = &folders[folders.len() - 1];
            let above = last.file_name().and(last.parent());
            folders.push(above.map_or_else(|| last.join(".."), Path::to_owned));
        }
        folders
    }

    /// The nearest file that applies and ends in `ending`, such as `events.tsv`.
    pub(crate) fn sidecar(&self, ending: &str) -> Option<PathBuf> {
        self.candidates(ending).find(|path| is_there(path))
    }

    /// All such files, nearest first.
    pub(crate) fn sidecars(&self, ending: &str) -> Vec<PathBuf> {
        self.candidates(ending)
            .filter(|path| is_there(path))
            .collect()
    }

    /// A sidecar applies if its entities are among ours. Trying those names
    /// costs less than listing a folder of thousands of runs for each of them.
    fn candidates(&self, ending: &str) -> impl Iterator<Item = PathBuf> + use<> {
        let mut subsets: Vec<u32> = (0..1 << self.entities.len()).collect();
        subsets.sort_by_key(|subset| std::cmp::Reverse(subset.count_ones()));
        let name = |subset: u32| {
            let chosen = self
                .entities
                .iter()
                .enumerate()
                .filter(|(i, _)| subset >> i & 1 == 1);
            chosen
                .map(|(_, (key, label))| format!("{key}-{label}_"))
                .collect::<String>()
                + ending
        };
        let folders = self.folders();
        // Outside a data set, a plain `channels.tsv` is just a file of the user's.
        let names: Vec<String> = subsets
            .into_iter()
            .filter(|&subset| subset != 0 || folders.len() > 1)
            .map(name)
            .collect();
        folders
            .into_iter()
            .flat_map(move |folder| names.clone().into_iter().map(move |name| folder.join(name)))
    }
}

/// A link to a file that has not been fetched counts, so that it is reported.
fn is_there(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}
