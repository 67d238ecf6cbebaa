//! A study's name and folders, which can be read without checking its stages.

use std::path::{Path, PathBuf};

use epicycle_store::{AnchoredPath, Journal};

use super::{arguments, overrides, vars};
use crate::problem::Problems;
use crate::yaml::{self, Node};
use crate::{Key, Problem, Store};

/// A study's name, and the paths of its files.
#[derive(Clone, Default)]
pub struct Home {
    /// The study's name.
    pub name: String,
    /// The pipeline file.
    pub file: PathBuf,
    /// The cache folder, if the file names one.
    pub(crate) cache: Option<PathBuf>,
    /// The working directory when the file was read.
    start: AnchoredPath,
}

impl Home {
    /// Reads them from the pipeline in `file`, with `KEY=VALUE` overrides.
    pub fn of(file: &Path, sets: &[String]) -> Result<Self, Problems> {
        let (mut root, mut problems) = (yaml::read(file)?, Problems::default());
        let sets = arguments::parse_all(sets, &root, &mut problems);
        overrides::apply_to_file(&mut root, sets, &mut problems);
        vars::substitute(&mut root, &mut problems);
        let home = Self::read(&root, file, &mut problems);
        problems.or(home)
    }

    /// The folder of its report, unless another is asked for.
    pub fn report(&self) -> PathBuf {
        self.start
            .current()
            .join(self.folder())
            .join("reports")
            .join(&self.name)
    }

    /// Its lock file.
    pub fn lock(&self) -> PathBuf {
        self.current_file().with_extension("lock")
    }

    /// Where its relative paths start.
    pub fn folder(&self) -> &Path {
        self.file.parent().unwrap_or(Path::new(""))
    }

    pub(super) fn read(root: &Node, file: &Path, problems: &mut Problems) -> Self {
        let stem = || {
            file.file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into()
        };
        let name: String = root.text("name", problems).unwrap_or_else(stem);
        if let Some(node) = root
            .get("name")
            .filter(|_| name.contains(['/', '\\']) || name.trim_matches(['.', ' ']).is_empty())
        {
            problems.add(
                &node.place,
                Problem::new(
                    "the name is used for the report's folder",
                    "choose one with letters and without slashes",
                ),
            );
        }
        let cache = root.path("cache", problems);
        Self {
            name,
            file: file.into(),
            cache,
            start: AnchoredPath::new(""),
        }
    }

    /// A path to the pipeline file that holds even if the working directory has changed.
    fn current_file(&self) -> PathBuf {
        self.start.current().join(&self.file)
    }

    /// The study's runs. A study is identified by the path of its pipeline file. If the
    /// cache is beside that file, only the name counts, so that both can be moved together.
    pub(crate) fn journal<'a>(&self, store: &'a Store) -> Journal<'a> {
        let real = |path: &Path| path.canonicalize().unwrap_or(path.into());
        let (file, cache) = (real(&self.current_file()), real(store.folders().0));
        let name = file.file_name().filter(|_| file.parent() == cache.parent());
        store.journal(
            Key::new("study")
                .text(&name.unwrap_or(file.as_os_str()).to_string_lossy())
                .finish(),
        )
    }
}
