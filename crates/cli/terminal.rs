//! Writes to stdout and stderr. All messages pass through here, so none garbles a progress bar.

use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use epicycle::Problem;
use indicatif::{MultiProgress, ProgressDrawTarget};

use crate::stop::Stop;

static QUIET: AtomicBool = AtomicBool::new(false);

/// The progress bars, which are drawn only if stderr is a terminal.
pub(crate) static BARS: LazyLock<MultiProgress> = LazyLock::new(|| {
    MultiProgress::with_draw_target(if io::stderr().is_terminal() {
        ProgressDrawTarget::stderr()
    } else {
        ProgressDrawTarget::hidden()
    })
});

/// Turns off the progress bars and every [`note`].
pub(crate) fn be_quiet() {
    QUIET.store(true, Ordering::Relaxed);
    BARS.set_draw_target(ProgressDrawTarget::hidden());
}

/// Writes data to stdout. A reader that has gone, such as `head`, is no error.
pub(crate) fn print(text: &str) -> Result<(), Stop> {
    match writeln!(io::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Stop::failed(
            &Problem::without_hint(format!("cannot write the output: {error}")),
        )),
        _ => Ok(()),
    }
}

/// Writes a warning or an error to stderr.
pub(crate) fn say(text: &str) {
    let _ = AboveBars.write_all(format!("{text}\n").as_bytes());
}

/// Writes progress or a remark to stderr, unless `--quiet` was given.
pub(crate) fn note(text: &str) {
    if !QUIET.load(Ordering::Relaxed) {
        say(text);
    }
}

/// Stderr, with the progress bars cleared during each write. A write should be whole lines.
pub(crate) struct AboveBars;

impl Write for AboveBars {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        BARS.suspend(|| io::stderr().write_all(bytes))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stderr().flush()
    }
}
