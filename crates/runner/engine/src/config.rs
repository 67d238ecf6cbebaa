//! The user's configuration: what belongs to a person or a lab, not to a study.

use std::env;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::problem::Problems;
use crate::yaml::{self, Entry, Place};
use crate::{Fault, Home, ParamSpec, Pipeline, Problem, Result, Store};

/// The configuration file's settings.
#[derive(Default)]
pub struct Config {
    cache: Option<PathBuf>,
    lab_cache: Option<PathBuf>,
    slurm: Vec<Entry>,
}

impl Config {
    /// Reads the file that `EPICYCLE_CONFIG` names, or else the user's
    /// `epicycle/config.yaml` if there is one.
    pub fn load() -> std::result::Result<Self, Problems> {
        let usual = || {
            let folder = variable("XDG_CONFIG_HOME")
                .or_else(|| variable("APPDATA"))
                .or_else(|| Some(env::home_dir()?.join(".config")))?;
            Some(folder.join("epicycle/config.yaml")).filter(|file| file.exists())
        };
        let file = match env::var_os("EPICYCLE_CONFIG") {
            Some(_) => variable("EPICYCLE_CONFIG"),
            None => usual(),
        };
        let Some(file) = file else {
            return Ok(Self::default());
        };
        let root = settings_file(&file, "EPICYCLE_CONFIG")?;
        let mut problems = Problems::default();
        root.allow(
            "the configuration",
            &["cache", "lab_cache", "slurm"],
            &mut problems,
        );
        let [cache, lab_cache] = ["cache", "lab_cache"].map(|key| root.path(key, &mut problems));
        let slurm = root.section("slurm", &mut problems).to_vec();
        problems.or(Self {
            cache,
            lab_cache,
            slurm,
        })
    }

    /// A study's cache: the one given, or else that of the environment, the
    /// pipeline or this configuration, or else `cache/` beside the pipeline.
    pub fn store(
        &self,
        home: &Home,
        cache: Option<&Path>,
        lab_cache: Option<&Path>,
    ) -> Result<Store> {
        let cache = cache
            .map(PathBuf::from)
            .or_else(|| variable("EPICYCLE_CACHE"))
            .or(home.cache.clone())
            .or(self.cache.clone());
        let store = Store::new(&cache.unwrap_or_else(|| home.folder().join("cache")));
        // A cache that is closed to this user must not be mistaken for an empty one.
        if let Err(error) = store.require()
            && error.kind() == std::io::ErrorKind::PermissionDenied
        {
            return Err(error.into());
        }
        match lab_cache
            .map(PathBuf::from)
            .or_else(|| variable("EPICYCLE_LAB_CACHE"))
            .or(self.lab_cache.clone())
        {
            Some(lab_cache) => store.before(&lab_cache).map_err(Fault::from),
            None => Ok(store),
        }
    }

    /// The `slurm` settings of this configuration, then of the pipeline, then
    /// of a profile's file. A later value of a key overrides an earlier one.
    pub fn slurm(
        &self,
        pipeline: &Pipeline,
        profile: Option<&Path>,
        spec: ParamSpec,
    ) -> std::result::Result<Value, Problems> {
        let mut problems = Problems::default();
        let mut given = [&self.slurm[..], &pipeline.slurm].concat();
        if let Some(file) = profile {
            given.extend_from_slice(
                settings_file(file, "--profile")?.entries("a profile", &mut problems),
            );
        }
        let settings = crate::params::resolve(
            spec,
            &given,
            "`slurm`",
            &Place::typed("slurm", Path::new("")),
            &mut problems,
        );
        problems.or(settings)
    }
}

fn settings_file(file: &Path, named_by: &str) -> std::result::Result<yaml::Node, Problems> {
    if !file.is_file() {
        return Err(Problems::from(Problem::new(
            format!("there is no file {}", file.display()),
            format!("correct {named_by}"),
        )));
    }
    yaml::read(file)
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}
