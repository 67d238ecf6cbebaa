//! Runs one job of a Slurm array, on a compute node.

use std::path::Path;
use std::time::Duration;

use epicycle_engine::{
    Assignment, Cancel, Catalog, Fault, Job, Observer, Pipeline, Result, Store, TaskRecord,
};

use crate::job_folder::{ArraySpec, JobFolder, read};

/// How long to give a file server to show what the job before this one wrote.
const FILE_SERVER_DELAY: Duration = Duration::from_secs(2);

/// Does job `index` of the array that is described in `file`.
pub fn work(
    file: &Path,
    index: usize,
    catalog: &dyn Catalog,
    observer: &dyn Observer,
) -> Result<()> {
    work_until(file, index, catalog, observer, &Cancel::new()).map(drop)
}

/// The same as [`work`], but it gives nothing if `cancel` stops it.
pub fn work_until(
    file: &Path,
    index: usize,
    catalog: &dyn Catalog,
    observer: &dyn Observer,
    cancel: &Cancel,
) -> Result<Option<()>> {
    let spec: ArraySpec = read(file)?;
    let assignment = spec.jobs.get(index).ok_or_else(|| {
        Fault::new(
            format!("the array has no job {index}"),
            "leave this command to `epicycle run`",
        )
    })?;
    let mut store = Store::new(&spec.cache);
    if let Some(behind) = &spec.lab_cache {
        store = store.before(behind)?;
    }
    let store = store.leased()?;
    let folder = JobFolder {
        path: file.ancestors().nth(2).unwrap_or(file).into(),
        store: &store,
    };
    let request = folder.request()?;
    let pipeline = Pipeline::thaw(&request.pipeline, catalog)
        .or_else(|why| folder.refuse(&why).and(Err(why)))?;
    let job = Job::select(&pipeline, &request.targets, &request.subjects)
        .map_err(|problems| Fault::Failed(problems.to_string()))?;
    let reporter = Reporter {
        folder: &folder,
        assignment,
        observer,
    };
    observer.begin(assignment.tasks.len());
    let attempt = || {
        job.work_until(
            &store,
            spec.threads,
            assignment,
            &folder.failures(),
            &reporter,
            cancel,
        )
    };
    let mut had_inputs = attempt()?;
    if had_inputs == Some(false) {
        std::thread::sleep(FILE_SERVER_DELAY);
        had_inputs = attempt()?;
    }
    match had_inputs {
        None => Ok(None),
        Some(true) => Ok(Some(())),
        Some(false) => Err(Fault::new(
            "the cache lacks results that this job needs",
            "an earlier job was killed, or the cache is not the same on all nodes; the submitter tries again",
        )),
    }
}

/// Tells the submitter and the log what became of this job's own tasks.
struct Reporter<'a> {
    folder: &'a JobFolder<'a>,
    assignment: &'a Assignment,
    observer: &'a dyn Observer,
}

impl Observer for Reporter<'_> {
    fn begin(&self, _: usize) {}

    fn start(&self, task: usize, stage: &str, subject: Option<&str>) {
        self.observer.start(task, stage, subject);
    }

    fn wait(&self, stage: &str, subject: Option<&str>) {
        self.observer.wait(stage, subject);
    }

    fn defer(&self, task: usize) {
        self.observer.defer(task);
    }

    fn exceed(&self, task: usize, bytes: u64, limit: u64) {
        self.observer.exceed(task, bytes, limit);
    }

    fn advance(&self, task: usize, fraction: f64) {
        self.observer.advance(task, fraction);
    }

    fn finish(&self, task: usize, record: &TaskRecord) {
        if self.assignment.share.is_none() && self.assignment.tasks.contains(&task) {
            self.observer.finish(task, record);
            // If the record cannot be written, the submitter still finds a result in the cache.
            // It takes an unrecorded failure for a killed job, and shows that job's log.
            let _ = self.folder.report(task, record);
        }
    }
}
