//! The folder in the cache through which a submitter and its workers communicate.
//!
//! ```text
//! request.json      the resolved pipeline, and the selected stages and subjects
//! arrays/N.json     each job's tasks, and beside it N_INDEX.log
//! done/TASK         the record of a task that has its result
//! failed/TASK       the record of one that has failed
//! refused           why a worker could not load the pipeline
//! ```

use std::fs;
use std::path::{Path, PathBuf};

use epicycle_engine::{Assignment, Delegated, Fault, Result, Status, Store, TaskRecord};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// What is asked of a cluster.
#[derive(Serialize, Deserialize)]
pub struct Request {
    /// The resolved pipeline, as `Pipeline::freeze` writes it.
    pub pipeline: Value,
    /// The chapters or stages that were selected.
    pub targets: Vec<String>,
    /// The subjects that were selected.
    pub subjects: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ArraySpec {
    pub(crate) cache: PathBuf,
    pub(crate) lab_cache: Option<PathBuf>,
    pub(crate) threads: usize,
    pub(crate) jobs: Vec<Assignment>,
}

pub(crate) struct JobFolder<'a> {
    pub(crate) path: PathBuf,
    pub(crate) store: &'a Store,
}

impl JobFolder<'_> {
    /// Empties the folder, which removes the failures of earlier jobs too, and writes
    /// `request`.
    pub(crate) fn begin(&self, request: &Request) -> Result<()> {
        let _ = fs::remove_dir_all(&self.path);
        self.put(&self.path.join("request.json"), request)
    }

    pub(crate) fn request(&self) -> Result<Request> {
        read(&self.path.join("request.json"))
    }

    /// Writes the description of an array, and returns its path, which each job is given.
    pub(crate) fn put_array(&self, threads: usize, jobs: Vec<Assignment>) -> Result<PathBuf> {
        let (cache, lab_cache) = self.store.folders();
        let spec = ArraySpec {
            cache: std::path::absolute(cache)?,
            lab_cache: lab_cache.map(std::path::absolute).transpose()?,
            threads,
            jobs,
        };
        let mut number = 1;
        let path = |number: usize| self.path.join(format!("arrays/{number}.json"));
        while path(number).exists() {
            number += 1;
        }
        self.put(&path(number), &spec)?;
        Ok(path(number))
    }

    pub(crate) fn report(&self, task: usize, record: &TaskRecord) -> Result<()> {
        let subfolder = if record.status == Status::Failed {
            "failed"
        } else {
            "done"
        };
        let path = self.path.join(subfolder).join(task.to_string());
        // A job that finds the work of an earlier one must not replace that job's record.
        if record.status == Status::Cached && path.exists() {
            return Ok(());
        }
        self.put(&path, record)
    }

    /// The tasks that a worker has recorded as done or failed.
    pub(crate) fn reported(&self) -> Vec<usize> {
        [self.tasks("done"), self.tasks("failed")].concat()
    }

    pub(crate) fn failures(&self) -> Delegated {
        let mut delegated = Delegated::default();
        for (task, record) in self.records("failed") {
            delegated
                .failed
                .insert(task, record.reason.unwrap_or_default());
            delegated.logs.extend(record.log.map(|log| (task, log)));
        }
        delegated
    }

    /// The tasks that were computed, each with its seconds.
    pub(crate) fn computed(&self) -> impl Iterator<Item = (usize, f64)> {
        self.records("done")
            .filter(|(_, record)| record.status == Status::Ran)
            .map(|(task, record)| (task, record.seconds))
    }

    pub(crate) fn refuse(&self, why: &Fault) -> Result<()> {
        self.put(&self.path.join("refused"), &why.to_string())
    }

    /// Fails if a worker could not load the pipeline, for example because it is another build.
    pub(crate) fn check_accepted(&self) -> Result<()> {
        read::<String>(&self.path.join("refused")).map_or(Ok(()), |why| {
            Err(Fault::Failed(format!("a worker refused: {why}")))
        })
    }

    fn records(&self, subfolder: &'static str) -> impl Iterator<Item = (usize, TaskRecord)> {
        self.tasks(subfolder).into_iter().filter_map(move |task| {
            Some((
                task,
                read(&self.path.join(subfolder).join(task.to_string())).ok()?,
            ))
        })
    }

    fn tasks(&self, subfolder: &str) -> Vec<usize> {
        let entries = fs::read_dir(self.path.join(subfolder))
            .into_iter()
            .flatten()
            .flatten();
        entries
            .filter_map(|entry| entry.file_name().to_str()?.parse().ok())
            .collect()
    }

    fn put(&self, path: &Path, value: &impl Serialize) -> Result<()> {
        Ok(self.store.put_file(path, &serde_json::to_vec(value)?)?)
    }
}

/// Where Slurm is to write the output of a job; `index` may be its pattern `%a`.
pub(crate) fn log_of(spec_file: &str, index: impl std::fmt::Display) -> String {
    format!("{}_{index}.log", spec_file.trim_end_matches(".json"))
}

pub(crate) fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let value = fs::read(path).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
    value.map_err(|error| {
        Fault::new(
            format!("cannot read {}: {error}", path.display()),
            "the cache must be on a file system that all nodes share, at the same path",
        )
    })
}
