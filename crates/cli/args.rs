//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};
use epicycle::{Format, Study};

use crate::words::{parse_age, parse_size};

/// Turns days of intracranial EEG into the figures and tables of published
/// epilepsy analyses.
#[derive(Parser)]
#[command(
    version,
    after_help = "To try it on a simulated cohort: epicycle init demo && cd demo && epicycle run"
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Log why each task runs and where the time goes; -vv also logs each piece of a task
    #[arg(short, long, action = ArgAction::Count, global = true, display_order = 900)]
    pub(crate) verbose: u8,
    /// Show no progress or remarks, only warnings and errors
    #[arg(
        short,
        long,
        global = true,
        conflicts_with = "verbose",
        display_order = 901
    )]
    pub(crate) quiet: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Bring chapters or stages up to date, and write the report
    Run(Run),
    /// Say what is cached, will run or may run, and why
    Plan(Plan),
    /// Write a pipeline that runs
    Init(Init),
    /// Show how a file will be read
    Inspect(Inspect),
    /// Run one op on files, with no pipeline
    Apply(Apply),
    /// List past runs; name or pin one, or write its report again
    Runs(Runs),
    /// Say what changed between two runs, in the settings and in the science
    Diff(Diff),
    /// Write a result for other tools, or the study as a bundle to publish
    Export(Export),
    /// Run the whole study, and record its settings, inputs and results in a lock file
    Lock(Lock),
    /// Compute the study anew without the cache, and compare it with its lock file
    Verify(Verify),
    /// Measure, check, clean or share the cache
    Cache(Cache),
    /// List the ops, or describe one
    Ops(Ops),
    /// Print the graph of a pipeline's stages
    Graph(Graph),
    /// Write a simulated cohort to disk, as SWEC or EDF files
    Simulate(Simulate),
    /// Print the JSON Schema of pipeline files, for editors
    Schema,
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Do one job of `run --executor slurm`
    #[command(hide = true)]
    Worker(Worker),
}

#[derive(Args)]
pub(crate) struct File {
    /// The pipeline file
    #[arg(short, long, default_value = Study::USUAL_FILE, global = true)]
    pub(crate) file: PathBuf,
    /// Override STAGE.PARAMETER, CHAPTER.STAGE.PARAMETER, vars.NAME or seed with a YAML value
    #[arg(long, value_name = "KEY=VALUE", global = true)]
    pub(crate) set: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Place {
    #[command(flatten)]
    pub(crate) file: File,
    /// The cache folder [default: $EPICYCLE_CACHE, the pipeline's, the configuration's, or cache/ beside the pipeline file]
    #[arg(long, value_name = "DIR", global = true)]
    pub(crate) cache: Option<PathBuf>,
    /// A cache to read from too, but never write to [default: $EPICYCLE_LAB_CACHE, or the configuration's]
    #[arg(long, value_name = "DIR", global = true)]
    pub(crate) lab_cache: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Selection {
    /// Chapters or stages, with all they depend on [default: everything]
    #[arg(value_name = "TARGET")]
    pub(crate) targets: Vec<String>,
    #[command(flatten)]
    pub(crate) place: Place,
    /// Only this subject; may be repeated
    #[arg(long = "subject", value_name = "ID")]
    pub(crate) subjects: Vec<String>,
    /// Print the result as JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Sweep {
    /// Try each of these values of a key that --set takes; repeat it for a grid
    #[arg(long, value_name = "KEY=A,B,C")]
    pub(crate) sweep: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Execution {
    #[command(flatten)]
    pub(crate) threads: Threads,
    /// Start no tasks that would need more than this together, such as 8GB [default: on Linux, 80% of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub(crate) memory: Option<u64>,
    /// Where tasks are computed
    #[arg(long, value_enum, default_value = "local")]
    pub(crate) executor: Executor,
    /// A YAML file of Slurm settings, over those of the pipeline and the configuration
    #[arg(long, value_name = "FILE")]
    pub(crate) profile: Option<PathBuf>,
    /// Fetch no input that is named by URL
    #[arg(long)]
    pub(crate) offline: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Executor {
    Local,
    Slurm,
}

#[derive(Args)]
pub(crate) struct Threads {
    /// The number of threads [default: one per core]
    #[arg(short, long, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
}

#[derive(Args)]
pub(crate) struct Run {
    #[command(flatten)]
    pub(crate) selection: Selection,
    #[command(flatten)]
    pub(crate) sweep: Sweep,
    #[command(flatten)]
    pub(crate) execution: Execution,
    /// The report's folder [default: reports/NAME/ beside the pipeline file]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Refuse any drift from the lock file
    #[arg(long, conflicts_with = "sweep")]
    pub(crate) locked: bool,
    /// Name this run
    #[arg(long)]
    pub(crate) name: Option<String>,
    /// Keep this run and its results from being collected
    #[arg(long)]
    pub(crate) pin: bool,
}

#[derive(Args)]
pub(crate) struct Plan {
    #[command(flatten)]
    pub(crate) selection: Selection,
    #[command(flatten)]
    pub(crate) sweep: Sweep,
    #[command(flatten)]
    pub(crate) threads: Threads,
}

#[derive(Args)]
#[command(after_help = "RUN is a number, a name, an ID or `latest`.")]
pub(crate) struct Runs {
    #[command(subcommand)]
    pub(crate) action: Option<RunsAction>,
    #[command(flatten)]
    pub(crate) place: Place,
    /// Print the list as JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
}

#[derive(Subcommand)]
pub(crate) enum RunsAction {
    /// List the study's runs; the default
    List,
    /// Name a run
    Name { run: String, name: String },
    /// Keep a run and its results from being collected
    Pin { run: String },
    /// Stop doing so
    Unpin { run: String },
    /// Write a run's report again, from the cache
    Report {
        run: String,
        /// The report's folder [default: reports/NAME.run-NUMBER/]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
}

#[derive(Args)]
pub(crate) struct Diff {
    /// The earlier run: a number, a name or an ID [default: the one before the latest]
    pub(crate) a: Option<String>,
    /// The later run [default: the latest]
    pub(crate) b: Option<String>,
    #[command(flatten)]
    pub(crate) place: Place,
    /// The page's folder [default: reports/NAME.diff/]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Export {
    /// The result, which is first brought up to date
    #[arg(value_name = "STAGE.OUTPUT", required_unless_present = "bundle")]
    pub(crate) result: Option<String>,
    /// Write the pipeline, lock and report as an RO-Crate, with no raw data
    #[arg(long, conflicts_with_all = ["result", "format", "subjects", "run"])]
    bundle: bool,
    /// The format [default: by the ending of --out, or csv]
    #[arg(long, value_parser = formats())]
    pub(crate) format: Option<Format>,
    /// A folder for a file per subject, or one file for all [default: exports/ beside the pipeline file]
    #[arg(long, value_name = "DIR|FILE")]
    pub(crate) out: Option<PathBuf>,
    /// Only this subject; may be repeated
    #[arg(long = "subject", value_name = "ID")]
    pub(crate) subjects: Vec<String>,
    /// Take it from this past run instead
    #[arg(long, value_name = "RUN")]
    pub(crate) run: Option<String>,
    #[command(flatten)]
    pub(crate) place: Place,
    #[command(flatten)]
    pub(crate) execution: Execution,
}

#[derive(Args)]
pub(crate) struct Lock {
    #[command(flatten)]
    pub(crate) place: Place,
    #[command(flatten)]
    pub(crate) execution: Execution,
}

#[derive(Args)]
pub(crate) struct Verify {
    #[command(flatten)]
    pub(crate) selection: Selection,
    /// The greatest relative difference that counts as equal; 0 accepts only the same bytes
    #[arg(long, default_value = "1e-5")]
    pub(crate) tolerance: f64,
    #[command(flatten)]
    pub(crate) threads: Threads,
    /// Fetch no input that is named by URL
    #[arg(long)]
    pub(crate) offline: bool,
}

#[derive(Args)]
pub(crate) struct Cache {
    #[command(subcommand)]
    pub(crate) action: Option<CacheAction>,
    #[command(flatten)]
    pub(crate) place: Place,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
}

#[derive(Subcommand)]
pub(crate) enum CacheAction {
    /// Say how much it holds, and who may use it; the default
    Stats,
    /// Read all of it, and remove what is damaged
    Check,
    /// Remove the least recently used, but not pinned runs, each study's latest, or what is in use
    Gc {
        /// Remove what has not been used for this long [default: 30d, unless --max-size is given]
        #[arg(long, value_name = "TIME", value_parser = parse_age)]
        older_than: Option<Duration>,
        /// Remove until the cache is no larger than this, such as 500GB
        #[arg(long, value_name = "SIZE", value_parser = parse_size)]
        max_size: Option<u64>,
        /// Only say what would be removed
        #[arg(long)]
        dry_run: bool,
    },
    /// Open it to a Unix group, whose members can then read patients' results
    Share {
        /// The group's name or number
        #[arg(required_unless_present = "private")]
        group: Option<String>,
        /// Let the group read it only, as a lab cache behind their own
        #[arg(long)]
        read_only: bool,
        /// Close it again
        #[arg(long, conflicts_with_all = ["group", "read_only"])]
        private: bool,
    },
}

#[derive(Args)]
pub(crate) struct Worker {
    pub(crate) orders: PathBuf,
    pub(crate) index: usize,
}

#[derive(Args)]
pub(crate) struct Init {
    /// Where to write pipeline.yaml
    #[arg(default_value = ".")]
    pub(crate) dir: PathBuf,
    /// Use only this built-in chapter, such as cycles/seizure-evolution
    #[arg(long, value_name = "NAME")]
    pub(crate) chapter: Option<String>,
    /// Study the recordings in this folder, rather than a simulated cohort
    #[arg(long, value_name = "DIR")]
    pub(crate) data: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Inspect {
    /// The files of one recording, a quoted pattern, or a mapping such as '{path: a.mat, rate: 512}'
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<String>,
    /// Print the result as JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Apply {
    /// The op; `epicycle ops` lists them
    pub(crate) op: String,
    /// An input: a file, or a mapping such as 'recording={path: a.mat, rate: 512}'
    #[arg(long = "in", value_name = "NAME=FILE")]
    pub(crate) inputs: Vec<String>,
    /// A parameter, or the seed, as a YAML value
    #[arg(long, value_name = "KEY=VALUE")]
    pub(crate) set: Vec<String>,
    /// Where to write OUTPUT.csv for each output
    #[arg(long, value_name = "DIR")]
    pub(crate) out: PathBuf,
    #[command(flatten)]
    pub(crate) threads: Threads,
}

#[derive(Args)]
pub(crate) struct Ops {
    /// The op to describe
    pub(crate) name: Option<String>,
    /// Print the whole reference as Markdown
    #[arg(long, conflicts_with = "name")]
    pub(crate) markdown: bool,
}

#[derive(Args)]
pub(crate) struct Graph {
    #[command(flatten)]
    pub(crate) file: File,
    /// The form of the graph
    #[arg(long, value_enum, default_value = "text")]
    pub(crate) format: GraphFormat,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum GraphFormat {
    Text,
    Dot,
    Svg,
}

#[derive(Args)]
pub(crate) struct Simulate {
    /// The folder to write into; it must be new or empty
    pub(crate) dir: PathBuf,
    /// The kind of files
    #[arg(long, value_enum, default_value = "swec")]
    pub(crate) format: SimulatedFormat,
    /// An option of the simulated cohort, such as subjects=1 or duration=12h (the default cohort takes 18 GB, or 9 GB as EDF)
    #[arg(long, value_name = "KEY=VALUE")]
    pub(crate) set: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum SimulatedFormat {
    /// Hourly MAT files, and an info file for each subject
    Swec,
    /// A folder of EDF files and tables for each subject
    Edf,
}

impl File {
    pub(crate) fn study(&self) -> Study {
        Study::new(&self.file).with_overrides(&self.set)
    }
}

impl Place {
    pub(crate) fn study(&self) -> Study {
        let study = self.cache.iter().fold(self.file.study(), Study::with_cache);
        self.lab_cache.iter().fold(study, Study::with_lab_cache)
    }
}

impl Selection {
    pub(crate) fn chosen(&self) -> epicycle::Selection {
        epicycle::Selection {
            targets: self.targets.clone(),
            subjects: self.subjects.clone(),
        }
    }
}

impl Threads {
    /// `study`, on the number of threads that was asked for.
    pub(crate) fn limit(&self, study: Study) -> Study {
        self.jobs.into_iter().fold(study, Study::with_threads)
    }
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let by_name = |name: String| {
        Format::ALL
            .into_iter()
            .find(|(_, ending)| *ending == name)
            .map_or(Format::Csv, |(format, _)| format)
    };
    PossibleValuesParser::new(Format::ALL.map(|(_, ending)| ending)).map(by_name)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn no_flags_clash() {
        super::Arguments::command().debug_assert();
    }
}
