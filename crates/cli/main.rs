//! The `epicycle` command. It parses arguments, calls the library, prints, and handles Ctrl-C.

mod args;
mod cache;
mod create;
mod diff;
mod export;
mod inspect;
mod interrupt;
mod lock;
mod logging;
mod plan;
mod progress;
mod reference;
mod run;
mod runs;
mod stop;
mod terminal;
mod words;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use epicycle::Registry;

use args::{Arguments, Command};

fn main() -> ExitCode {
    let registry = Registry::new();
    let arguments = parse(&registry);
    logging::start(arguments.verbose, arguments.quiet);
    let result = match arguments.command {
        Command::Run(args) => run::run(&args),
        Command::Plan(args) => plan::plan(&args),
        Command::Init(args) => create::init(&args),
        Command::Inspect(args) => inspect::inspect(&args),
        Command::Apply(args) => run::apply(&args, &registry),
        Command::Ops(args) => reference::ops(&args, &registry),
        Command::Graph(args) => plan::graph(&args),
        Command::Simulate(args) => create::simulate(&args),
        Command::Runs(args) => runs::runs(&args),
        Command::Diff(args) => diff::diff(&args),
        Command::Export(args) => export::export(&args),
        Command::Lock(args) => lock::lock(&args),
        Command::Verify(args) => lock::verify(&args),
        Command::Cache(args) => cache::cache(&args),
        Command::Schema => reference::schema(&registry),
        Command::Completions { shell } => reference::completions(shell),
        Command::Worker(args) => run::work(&args, &registry),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(stop) => {
            terminal::say(&stop.message);
            ExitCode::from(stop.code)
        }
    }
}

/// Reads the command line. The version names the build, since only equal builds share all results.
fn parse(registry: &Registry) -> Arguments {
    let version: &str = registry.version().leak();
    let matches = Arguments::command().version(version).get_matches();
    Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}
