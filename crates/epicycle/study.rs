//! A study and its settings. Each thing that a study can do has a file of its own.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use epicycle_engine::{Config, Home, Job, Pipeline, StageRecord, Store};

use crate::error::Result;
use crate::registry::Registry;

/// A pipeline file, with the overrides, cache and resources to use for it.
///
/// A study holds only these settings. Each method reads the pipeline, the user's
/// configuration and the data as they are at that moment, so a study that is kept for days
/// never gives a stale answer. Relative paths start at the working directory of that moment.
///
/// Any number of studies can work at once, on one cache or on several. A task that two of
/// them need is computed once.
///
/// ```
/// use epicycle::data::Table;
/// use epicycle::{Control, RunOptions, Status, Study};
///
/// let folder = tempfile::tempdir()?;
/// let file = folder.path().join("pipeline.yaml");
/// std::fs::write(folder.path().join("tests.csv"), "name,p\na,0.01\nb,0.5\n")?;
/// std::fs::write(&file, "stages: {adjust: {op: fdr, in: {table: {path: tests.csv}}}}")?;
///
/// let study = Study::open(file)?.with_cache(folder.path().join("cache"));
/// let finished = study.run(&RunOptions::default(), &Control::new())?;
/// let table: Table = finished.result("adjust.table", None)?;
/// assert_eq!(table.numbers("q")?, [0.02, 0.5]);
/// assert!(finished.page.exists());
///
/// let again = study.run(&RunOptions::default(), &Control::new())?;
/// assert_eq!(again.count(Status::Ran), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A mistake is a value, with its place and a hint:
///
/// ```
/// use epicycle::{Place, Study};
///
/// let folder = tempfile::tempdir()?;
/// let file = folder.path().join("pipeline.yaml");
/// std::fs::write(&file, "stages:\n  modes: {op: memdd}\n")?;
///
/// let error = Study::open(file).err().expect("there is no such op");
/// let problem = &error.problems()[0];
/// assert!(matches!(problem.place, Some(Place::Line { line: 2, .. })));
/// assert_eq!(problem.hint.as_deref(), Some("did you mean `memd`?"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Study {
    pub(crate) file: PathBuf,
    pub(crate) sets: Vec<String>,
    pub(crate) registry: Registry,
    pub(crate) cache: Option<PathBuf>,
    lab_cache: Option<PathBuf>,
    threads: Option<NonZeroUsize>,
    pub(crate) memory: Option<u64>,
    pub(crate) executor: Executor,
    pub(crate) offline: bool,
}

/// Where tasks are computed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Executor {
    /// In this process.
    #[default]
    Local,
    /// In jobs on a Slurm cluster, each of which runs `PROGRAM worker ORDERS INDEX`.
    Slurm {
        /// A YAML file of settings, which override the pipeline's and the configuration's.
        profile: Option<PathBuf>,
        /// Whether the running program answers that command line by calling
        /// [`work`](crate::work). If it does not, the setting `slurm.program` must name the
        /// `epicycle` command, and the pipeline can use only built-in ops.
        serves_jobs: bool,
    },
}

/// A part of a study. The default is all of it.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Chapters or stages, with all that they depend on. An empty list means all.
    pub targets: Vec<String>,
    /// Subjects. An empty list means all.
    pub subjects: Vec<String>,
}

impl Study {
    /// The name that a pipeline file has unless the user chooses another.
    pub const USUAL_FILE: &str = "pipeline.yaml";

    /// The study in `file`, unless the pipeline has mistakes.
    pub fn open(file: impl Into<PathBuf>) -> Result<Self> {
        let study = Self::new(file);
        study.check().map(|()| study)
    }

    /// The study in `file`, which is not read yet. Start here if the pipeline needs
    /// overrides or ops of your own, or if only its past runs are wanted.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self {
            file: file.into(),
            sets: Vec::new(),
            registry: Registry::new(),
            cache: None,
            lab_cache: None,
            threads: None,
            memory: None,
            executor: Executor::Local,
            offline: false,
        }
    }

    /// Adds overrides as `--set` takes them: `KEY=VALUE`, where the value is YAML or JSON.
    #[must_use]
    pub fn with_overrides(mut self, sets: impl IntoIterator<Item: Into<String>>) -> Self {
        self.sets.extend(sets.into_iter().map(Into::into));
        self
    }

    /// Lets the pipeline use the ops of `registry`.
    #[must_use]
    pub fn with_registry(self, registry: Registry) -> Self {
        Self { registry, ..self }
    }

    /// Uses the cache in `folder`. The default is the first that is given of
    /// `$EPICYCLE_CACHE`, the pipeline's, the configuration's, and `cache/` beside the pipeline.
    #[must_use]
    pub fn with_cache(mut self, folder: impl Into<PathBuf>) -> Self {
        self.cache = Some(folder.into());
        self
    }

    /// Also reads from the cache in `folder`, but never writes to it. The default is
    /// `$EPICYCLE_LAB_CACHE`, or the configuration's.
    #[must_use]
    pub fn with_lab_cache(mut self, folder: impl Into<PathBuf>) -> Self {
        self.lab_cache = Some(folder.into());
        self
    }

    /// Computes on this many threads. The default is one for each core.
    #[must_use]
    pub fn with_threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Starts no tasks that would together need more than this many bytes of memory. The
    /// limit holds for each run by itself, and on Linux its default is 80% of the machine's.
    #[must_use]
    pub fn with_memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// Chooses where tasks are computed.
    #[must_use]
    pub fn with_executor(self, executor: Executor) -> Self {
        Self { executor, ..self }
    }

    /// With `true`, fetches no input that is named by URL.
    #[must_use]
    pub fn with_offline(self, offline: bool) -> Self {
        Self { offline, ..self }
    }

    /// The number of threads that it computes on.
    pub fn threads(&self) -> usize {
        thread_count(self.threads)
    }

    /// Fails with every mistake in the pipeline and its overrides.
    pub fn check(&self) -> Result<()> {
        self.pipeline().map(drop)
    }

    /// Every stage that can run, each after the stages that it reads.
    pub fn stages(&self) -> Result<Vec<StageRecord>> {
        Ok(self.pipeline()?.stages())
    }

    pub(crate) fn pipeline(&self) -> Result<Pipeline> {
        let began = Instant::now();
        let pipeline = Pipeline::load(&self.file, &self.sets, &self.registry)?;
        let (file, time) = (self.file.display(), began.elapsed());
        tracing::info!("loaded {file} in {time:.1?}");
        Ok(pipeline)
    }

    /// The study's folder and cache, found without checking its stages or looking for its data.
    pub(crate) fn locate(&self) -> Result<(Home, Store)> {
        let home = Home::of(&self.file, &self.sets)?;
        let store = self.store(&Config::load()?, &home)?;
        Ok((home, store))
    }

    pub(crate) fn store(&self, config: &Config, home: &Home) -> Result<Store> {
        Ok(config.store(home, self.cache.as_deref(), self.lab_cache.as_deref())?)
    }
}

/// The number of threads that was asked for, or else one for each core.
pub(crate) fn thread_count(wanted: Option<NonZeroUsize>) -> usize {
    wanted
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, NonZeroUsize::get)
}

impl Selection {
    pub(crate) fn job<'a>(&self, pipeline: &'a Pipeline) -> Result<Job<'a>> {
        Ok(Job::select(pipeline, &self.targets, &self.subjects)?)
    }
}
