//! How a command ends when it does not succeed.

use epicycle::{Error, ErrorKind, Problem};

/// The last message, and the exit code.
pub(crate) struct Stop {
    pub(crate) message: String,
    pub(crate) code: u8,
}

const FAILED: u8 = 1;
const USAGE: u8 = 2;
/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

impl Stop {
    /// Work that failed.
    pub(crate) fn failed(problem: &Problem) -> Self {
        Self {
            message: format!("error: {problem}"),
            code: FAILED,
        }
    }

    /// A mistake in the command line.
    pub(crate) fn usage(problem: &Problem) -> Self {
        Self {
            code: USAGE,
            ..Self::failed(problem)
        }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        // The errors of failed tasks were printed when the run ended.
        if let Some(consequence) = error.consequence() {
            let hint = "mend the errors above and run again; finished work is kept";
            return Self::failed(&Problem::new(consequence, hint));
        }
        let (message, code) = match error.kind() {
            ErrorKind::Cancelled => (
                "interrupted; this run's jobs are cancelled, and finished work is kept".into(),
                INTERRUPTED,
            ),
            ErrorKind::Usage => (error.annotated(), USAGE),
            _ => (error.annotated(), FAILED),
        };
        Self { message, code }
    }
}
