//! Runs a study or a sweep, records it and writes its report.

use std::path::{Path, PathBuf};
use std::time::Instant;

use epicycle_compare::Headline;
use epicycle_data::Stored;
use epicycle_engine::{Past, Pipeline, Status, Swept, Variant};
use epicycle_op::Problem;
use epicycle_report::{Folder, Tally};
use epicycle_store::AnchoredPath;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::event::Event;
use crate::loaded::{Loaded, require_success};
use crate::lock::{require_no_drift, require_same_results};
use crate::results::Results;
use crate::study::{Selection, Study};
use crate::text::settings_text;

/// What to run. The default is the whole study, with the sweep that its file asks for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The stages and subjects.
    pub selection: Selection,
    /// More keys to sweep, each as `KEY=A,B,C`.
    pub sweep: Vec<String>,
    /// The report's folder. The default is `reports/NAME/` beside the pipeline file.
    pub out: Option<PathBuf>,
    /// Whether to refuse any drift from the lock file.
    pub locked: bool,
    /// A name for the run; of a sweep, for its last run.
    pub name: Option<String>,
    /// Whether to keep the run and its results from being collected.
    pub pin: bool,
}

/// A run or sweep that reached its end. Some tasks may have failed: see [`Self::check`].
pub struct Finished {
    /// The report's page.
    pub page: PathBuf,
    /// The run, or a run for each variant of a sweep.
    pub runs: Vec<Results>,
    /// The score against published values, if any apply.
    pub published: Option<Tally>,
    /// Each headline result across the variants, if this was a sweep.
    pub headlines: Option<Vec<Headline>>,
    /// The error of a locked run whose results are not those of the lock.
    lock_mismatch: Option<Error>,
    /// Kept so that the caller decides when to free it: see [`Self::release`].
    pipeline: Option<Pipeline>,
}

impl Study {
    /// Brings the selected stages up to date, records the run and writes its report. If
    /// the pipeline or the options ask for a sweep, it does so for each variant.
    ///
    /// A task that fails stops only the tasks that read it, and is no error here. A cancelled
    /// run leaves no record or report, and a cancelled sweep leaves only the records of its
    /// finished variants. Finished tasks stay in the cache, so the next run resumes there.
    pub fn run(&self, options: &RunOptions, control: &Control<'_>) -> Result<Finished> {
        let loaded = Loaded::of(self)?;
        let variants = variants(&loaded, options, control)?;
        // A wrong selection is refused before the cache's folder is created.
        options.selection.job(&loaded.pipeline)?;
        let loaded = loaded.leased()?;
        if let Some(name) = &options.name {
            loaded.runs().check_name(name).map_err(Error::usage)?;
        }
        let runner = Runner {
            out: options.out.as_ref().map(AnchoredPath::new),
            loaded: &loaded,
            options,
            control,
        };
        let finished = if variants.is_empty() {
            runner.once()?
        } else {
            runner.sweep(&variants)?
        };
        Ok(Finished {
            pipeline: Some(loaded.pipeline),
            ..finished
        })
    }
}

impl Finished {
    /// Fails if a task failed, or if a locked run gave other results than the lock holds.
    /// The error holds a [`Problem`] for each failed task, with the task as its place.
    pub fn check(&self) -> Result<()> {
        require_success(
            self.runs.iter().map(Results::run),
            "the report is incomplete",
        )?;
        self.lock_mismatch.clone().map_or(Ok(()), Err)
    }

    /// A result, as [`Results::get`] gives it. After a sweep, ask one of [`Self::runs`].
    pub fn result<T: Stored>(&self, name: &str, subject: Option<&str>) -> Result<T> {
        match &self.runs[..] {
            [only] => only.get(name, subject),
            several => Err(Error::usage(Problem::new(
                format!(
                    "each of the {} variants has its own `{name}`",
                    several.len()
                ),
                "take the result from one of the sweep's `runs`",
            ))),
        }
    }

    /// How many tasks have this outcome, over all variants.
    pub fn count(&self, status: Status) -> usize {
        let runs = self.runs.iter();
        runs.map(|results| results.run.count(status)).sum()
    }

    /// Returns the run's plain data, whose destructors only free memory. A process that is
    /// about to exit can save time by forgetting that data.
    pub fn release(self) -> impl Sized {
        let records: Vec<_> = self.runs.into_iter().map(|results| results.run).collect();
        (records, self.pipeline)
    }
}

/// The variants to run; none if nothing is swept.
fn variants(
    loaded: &Loaded<'_>,
    options: &RunOptions,
    control: &Control<'_>,
) -> Result<Vec<Variant>> {
    if !options.locked {
        let registry = &loaded.study.registry;
        return Ok(loaded.pipeline.variants(&options.sweep, registry)?);
    }
    if !options.sweep.is_empty() {
        return Err(Error::usage(Problem::new(
            "a locked run cannot sweep, since a lock fixes one variant",
            "ask for one of the two",
        )));
    }
    if loaded.pipeline.sweeps() {
        control.note("the pipeline's sweep is left out, since a lock fixes one variant");
    }
    Ok(Vec::new())
}

/// One call of [`Study::run`].
struct Runner<'a> {
    loaded: &'a Loaded<'a>,
    options: &'a RunOptions,
    control: &'a Control<'a>,
    /// The report's folder, if it is not the usual one.
    out: Option<AnchoredPath>,
}

impl Runner<'_> {
    fn once(&self) -> Result<Finished> {
        let (loaded, selection) = (self.loaded, &self.options.selection);
        let job = selection.job(&loaded.pipeline)?;
        loaded.fetch(&job, self.control)?;
        let lock = self
            .options
            .locked
            .then(|| require_no_drift(loaded, &job, selection, self.control))
            .transpose()?;
        let run = loaded.compute(&loaded.pipeline, &job, selection, self.control)?;
        self.control.emit_notices(&run);
        let past = Past {
            arguments: self.arguments(&[]),
            sweep: Vec::new(),
            run,
        };
        let results = self.record(past, job.is_whole(), true)?;
        let report = write_folder(&self.folder(), |files| {
            Ok(epicycle_report::write_report(
                &results.run,
                &loaded.store,
                files,
            )?)
        })?;
        let lock_mismatch =
            lock.and_then(|lock| require_same_results(&lock, &results.run, &loaded.store).err());
        Ok(Finished {
            page: report.page,
            runs: vec![results],
            published: report.published,
            headlines: None,
            lock_mismatch,
            pipeline: None,
        })
    }

    fn sweep(&self, variants: &[Variant]) -> Result<Finished> {
        let (loaded, selection) = (self.loaded, &self.options.selection);
        let jobs = variants
            .iter()
            .map(|variant| selection.job(&variant.pipeline))
            .collect::<Result<Vec<_>>>()?;
        let (mut swept, mut runs) = (Vec::new(), Vec::new());
        for (index, (variant, job)) in variants.iter().zip(&jobs).enumerate() {
            self.control.emit(Event::VariantBegan {
                number: index + 1,
                count: variants.len(),
                settings: variant.settings.clone(),
            });
            loaded.fetch(job, self.control)?;
            let run = loaded.compute(&variant.pipeline, job, selection, self.control)?;
            self.control.emit_notices(&run);
            swept.push(Swept {
                settings: variant.settings.clone(),
                run: run.clone(),
            });
            let is_last = index + 1 == variants.len();
            let past = Past {
                arguments: self.arguments(&settings_text(&variant.settings)),
                sweep: if is_last { swept.clone() } else { Vec::new() },
                run,
            };
            runs.push(Results {
                settings: variant.settings.clone(),
                ..self.record(past, job.is_whole(), is_last)?
            });
        }
        let (page, headlines) = write_folder(&self.folder(), |files| {
            Ok(epicycle_report::write_sweep(&swept, &loaded.store, files)?)
        })?;
        Ok(Finished {
            page,
            runs,
            published: None,
            headlines: Some(headlines),
            lock_mismatch: None,
            pipeline: None,
        })
    }

    /// The report's folder.
    fn folder(&self) -> PathBuf {
        let usual = || self.loaded.pipeline.home.report();
        self.out
            .as_ref()
            .map_or_else(usual, |out| out.current().into())
    }

    /// Adds a run to the study's past runs. The last run of a request gets the name and the pin.
    fn record(&self, past: Past, is_whole: bool, is_last: bool) -> Result<Results> {
        let runs = self.loaded.runs();
        let number = runs.add(&past, is_whole)?;
        if is_last && let Some(name) = &self.options.name {
            runs.name(number, name)?;
        }
        if is_last && self.options.pin {
            runs.pin(number, true)?;
        }
        Ok(Results {
            run: past.run,
            number: Some(number),
            settings: Vec::new(),
            store: self.loaded.store.without_lease(),
            registry: self.loaded.study.registry.clone(),
        })
    }

    /// The request as a command line would give it, which is how a run's record keeps it.
    fn arguments(&self, swept: &[String]) -> Vec<String> {
        let flagged = |flag: &str, values: &[String]| -> Vec<String> {
            let values = values.iter();
            values.map(|value| format!("{flag} {value}")).collect()
        };
        let selection = &self.options.selection;
        [
            selection.targets.clone(),
            flagged("--subject", &selection.subjects),
            flagged("--set", &self.loaded.study.sets),
            flagged("--sweep", swept),
        ]
        .concat()
    }
}

/// Lets `write` fill a report's folder, and then removes what is left of the earlier report.
pub(crate) fn write_folder<T>(
    folder: &Path,
    write: impl FnOnce(&mut Folder) -> Result<T>,
) -> Result<T> {
    let began = Instant::now();
    let mut files = Folder::open(folder)?;
    let written = write(&mut files)?;
    files.finish()?;
    let (folder, time) = (folder.display(), began.elapsed());
    tracing::info!("wrote the report in {folder} in {time:.1?}");
    Ok(written)
}
