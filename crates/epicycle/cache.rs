//! Upkeep of a cache.

use std::path::Path;
use std::time::Duration;

use epicycle_engine::{Config, Home};
use epicycle_op::Fault;
use epicycle_store::{Access, Checked, Collected, Limits, Stats, Store};

use crate::error::{Error, Result};
use crate::study::Study;

/// How long an unused item is kept by a collection that is given no limit.
const USUAL_AGE: Duration = Duration::from_secs(30 * 86_400);

/// A cache folder, to be measured, checked, cleaned or shared. All of these are safe while
/// runs are using it.
pub struct Cache(Store);

impl Study {
    /// The cache that the study uses.
    ///
    /// A lab's cache belongs to no study. So the pipeline is not read if the cache was named
    /// with [`Self::with_cache`], or if its file is [`Self::USUAL_FILE`] and does not exist.
    pub fn cache(&self) -> Result<Cache> {
        let has_pipeline = self.file.exists() || self.file.as_os_str() != Self::USUAL_FILE;
        Ok(Cache(if has_pipeline && self.cache.is_none() {
            self.locate()?.1
        } else {
            self.store(&Config::load()?, &Home::default())?
        }))
    }
}

impl Cache {
    /// Its folder.
    pub fn folder(&self) -> &Path {
        self.0.folders().0
    }

    /// The folder of the lab's cache behind it, which is only read.
    pub fn lab_folder(&self) -> Option<&Path> {
        self.0.folders().1
    }

    /// Who may use it.
    pub fn access(&self) -> Access {
        self.0.access()
    }

    /// How much it holds.
    pub fn stats(&self) -> Result<Stats> {
        Ok(self.0.stats()?)
    }

    /// Reads all of it, and removes what is damaged.
    pub fn check(&self) -> Result<Checked> {
        Ok(self.0.check()?)
    }

    /// Removes the least recently used items, but not pinned runs, each study's latest run, or
    /// what is in use. With no limit, it removes what has not been used for 30 days. A
    /// `dry_run` only counts.
    pub fn collect(&self, limits: Limits, dry_run: bool) -> Result<Collected> {
        let age = limits.age.or(limits.bytes.is_none().then_some(USUAL_AGE));
        Ok(self.0.collect(Limits { age, ..limits }, dry_run)?)
    }

    /// Opens it to a Unix group, given by name or number. Returns the number of files and
    /// folders that keep their permissions because other users own them.
    pub fn share(&self, group: &str, read_only: bool) -> Result<usize> {
        let access = Access::for_group(group, !read_only).map_err(Fault::from);
        Ok(self.0.share(access.map_err(Error::usage)?)?)
    }

    /// Undoes [`Self::share`], and returns the same count.
    pub fn make_private(&self) -> Result<usize> {
        Ok(self.0.share(Access::Private)?)
    }
}
