//! `-v`, `-q` and `RUST_LOG`.

use epicycle::Problem;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt;
use tracing_subscriber::prelude::*;

use crate::terminal::{AboveBars, be_quiet, say};

/// Sends the log to stderr, if anything asks for it. `--quiet` overrides `RUST_LOG`.
pub(crate) fn start(verbose: u8, quiet: bool) {
    if quiet {
        return be_quiet();
    }
    // A target matches by its start, so this covers all of our crates.
    let ours = |level| Some(Targets::new().with_target("epicycle", level));
    let flagged = match verbose {
        0 => None,
        1 => ours(Level::INFO),
        _ => ours(Level::DEBUG),
    };
    let filter = match (from_environment(), flagged) {
        (None, None) => return,
        (a, b) => {
            tracing_subscriber::filter::FilterExt::or(a.unwrap_or_default(), b.unwrap_or_default())
        }
    };
    let lines = fmt::layer()
        .with_writer(|| AboveBars)
        .with_timer(fmt::time::uptime())
        .with_target(false)
        .log_internal_errors(false);
    tracing_subscriber::registry()
        .with(lines.with_filter(filter))
        .init();
}

fn from_environment() -> Option<Targets> {
    let text = std::env::var_os("RUST_LOG").filter(|text| !text.is_empty())?;
    let parsed = text.to_string_lossy().parse();
    let warn = |error: &_| {
        let problem = Problem::new(
            format!("RUST_LOG is ignored: {error}"),
            "write a level such as `info`, or a list such as `epicycle=info,epicycle_engine=debug`",
        );
        say(&format!("warning: {problem}"));
    };
    parsed.inspect_err(warn).ok()
}
