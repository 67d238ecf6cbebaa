//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use epicycle_engine::{Catalog, Pipeline, Problems, Store};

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
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Bring chapters or stages up to date, and write the report
    Run(Run),
    /// Say what is cached, will run or may run, and why
    Plan(Selection),
    /// Write a pipeline that runs
    Init(Init),
    /// Show how a file will be read
    Inspect(Inspect),
    /// Run one op on files, with no pipeline
    Apply(Apply),
    /// List the ops, or describe one
    Ops(Ops),
    /// Print the graph of a pipeline's stages
    Graph(Graph),
    /// Write a simulated cohort to disk, in the SWEC layout
    Simulate(Simulate),
}

#[derive(Args)]
pub(crate) struct Study {
    /// The pipeline file
    #[arg(short, long, default_value = "pipeline.yaml")]
    file: PathBuf,
    /// Override STAGE.PARAMETER, CHAPTER.STAGE.PARAMETER, vars.NAME or seed with a YAML value
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Selection {
    /// Chapters or stages, with all they depend on [default: everything]
    #[arg(value_name = "TARGET")]
    pub(crate) targets: Vec<String>,
    #[command(flatten)]
    pub(crate) study: Study,
    /// Only this subject; may be repeated
    #[arg(long = "subject", value_name = "ID")]
    pub(crate) subjects: Vec<String>,
    /// The cache folder [default: cache/ beside the pipeline file]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Threads {
    /// The number of threads [default: one per core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

#[derive(Args)]
pub(crate) struct Run {
    #[command(flatten)]
    pub(crate) selection: Selection,
    #[command(flatten)]
    pub(crate) threads: Threads,
    /// The report's folder [default: reports/NAME/ beside the pipeline file]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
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
    /// A file, a quoted pattern, or a mapping such as '{path: a.mat, rate: 512}'
    pub(crate) file: String,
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
    pub(crate) study: Study,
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
    /// An option of the simulated cohort, such as subjects=1 or duration=12h (the default cohort takes 18 GB)
    #[arg(long, value_name = "KEY=VALUE")]
    pub(crate) set: Vec<String>,
}

impl Study {
    pub(crate) fn load(&self, catalog: &dyn Catalog) -> Result<Pipeline, Problems> {
        Pipeline::load(&self.file, &self.set, catalog)
    }
}

impl Selection {
    pub(crate) fn store(&self, pipeline: &Pipeline) -> Store {
        Store::new(self.cache.as_ref().unwrap_or(&pipeline.cache))
    }
}

impl Threads {
    pub(crate) fn count(&self) -> usize {
        self.jobs
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get)
    }
}
