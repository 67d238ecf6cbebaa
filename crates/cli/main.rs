//! The `epicycle` command: arguments, progress and messages, and nothing else.

mod args;
mod cache;
mod cluster;
mod export;
mod init;
mod inspect;
mod lock;
mod plan;
mod progress;
mod reference;
mod run;
mod runs;
mod simulate;
mod study;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use epicycle_engine::{Fault, Problems};
use epicycle_ops::Registry;

use args::Command;

const CHAPTERS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/chapters.rs"));

/// Why a command did not succeed.
enum Stop {
    /// A bad pipeline or usage; exit code 2.
    Usage(Problems),
    /// Work that failed; exit code 1.
    Failed(String),
    /// Ctrl-C, once the jobs on a cluster are cancelled; exit code 130.
    Interrupted,
}

fn main() -> ExitCode {
    let registry = Registry::new(CHAPTERS);
    let result = match command(&registry) {
        Command::Run(args) => run::run(&args, &registry),
        Command::Plan(args) => plan::plan(&args, &registry),
        Command::Init(args) => init::init(&args),
        Command::Inspect(args) => inspect::inspect(&args, &registry),
        Command::Apply(args) => run::apply(&args, &registry),
        Command::Ops(args) => reference::ops(&args, &registry),
        Command::Graph(args) => plan::graph(&args, &registry),
        Command::Simulate(args) => simulate::simulate(&args),
        Command::Runs(args) => runs::runs(&args),
        Command::Diff(args) => runs::diff(&args),
        Command::Export(args) => export::export(&args, &registry),
        Command::Lock(args) => lock::lock(&args, &registry),
        Command::Verify(args) => lock::verify(&args, &registry),
        Command::Cache(args) => cache::cache(&args),
        Command::Schema => reference::schema(&registry),
        Command::Completions { shell } => reference::completions(shell),
        Command::Worker(args) => cluster::work(&args, &registry),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Stop::Usage(problems)) => {
            say(problems.to_string().trim_end());
            ExitCode::from(2)
        }
        Err(Stop::Interrupted) => {
            say("interrupted; this run's jobs are cancelled, and finished work is kept");
            ExitCode::from(130)
        }
        Err(Stop::Failed(message)) => {
            say(&format!("error: {message}"));
            ExitCode::FAILURE
        }
    }
}

/// What was asked. The version names the build, since only equal builds share all results.
fn command(registry: &Registry) -> Command {
    let version: &str = epicycle_engine::build_name(registry).leak();
    let matches = args::Arguments::command().version(version).get_matches();
    args::Arguments::from_arg_matches(&matches)
        .unwrap_or_else(|error| error.exit())
        .command
}

/// Writes data to stdout. A reader that has gone, such as `head`, is no error.
fn print(text: &str) -> Result<(), Stop> {
    match writeln!(std::io::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Stop::Failed(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a message to stderr.
fn say(text: &str) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// A path as it is printed for the user to open.
fn shown(path: &Path) -> String {
    std::path::absolute(path)
        .unwrap_or(path.into())
        .display()
        .to_string()
}

/// A path as it is typed in a command that the user may copy.
fn typed(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain =
        |c: char| c.is_alphanumeric() || std::path::is_separator(c) || "._-:".contains(c);
    if text.chars().all(is_plain) {
        text
    } else if cfg!(windows) {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Items below a line that ends in a colon; of very many, the first.
fn indented(items: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut items = items.into_iter();
    let lines: String = items
        .by_ref()
        .take(20)
        .map(|item| format!("\n  {}", item.as_ref()))
        .collect();
    match items.count() {
        0 => lines,
        more => format!("{lines}\n  and {more} more"),
    }
}

/// Such as "1 run" and "2 runs".
fn counted(count: usize, thing: &str) -> String {
    match (count, thing.strip_suffix('y')) {
        (1, _) => format!("1 {thing}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) => format!("{count} {thing}s"),
    }
}

/// A fault that lies in what was asked.
fn usage(fault: Fault) -> Stop {
    Problems::one(fault.to_string()).into()
}

impl From<Problems> for Stop {
    fn from(problems: Problems) -> Self {
        Self::Usage(problems)
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Failed(fault.to_string())
    }
}
