//! Why a request did not succeed.

use std::fmt;

use epicycle_engine::Problems;
use epicycle_op::{Fault, Place, Problem};

/// A value, or the reason that there is none.
pub type Result<T> = std::result::Result<T, Error>;

/// One or more [`Problem`]s, each with its place, cause and hint.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    problems: Problems,
    consequence: Option<&'static str>,
}

/// What sort of [`Error`] it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The pipeline or the request has a mistake.
    Usage,
    /// The work was tried, and failed.
    Failed,
    /// The method does not apply to the data.
    Skipped,
    /// A [`Cancel`](epicycle_op::Cancel) stopped the work. Finished tasks are in the cache.
    Cancelled,
}

impl Error {
    /// What sort of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the work stopped because it was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.kind == ErrorKind::Cancelled
    }

    /// Everything that is wrong, in the order of the places. There is at least one problem.
    pub fn problems(&self) -> &[Problem] {
        self.problems.list()
    }

    /// If the problems are those of failed tasks: what their failure means for the request,
    /// such as "the report is incomplete".
    pub fn consequence(&self) -> Option<&str> {
        self.consequence
    }

    /// The problems as a compiler would show them, with the lines at fault and carets.
    pub fn annotated(&self) -> String {
        self.problems.to_string().trim_end().into()
    }

    pub(crate) fn new(kind: ErrorKind, problem: impl Into<Problem>) -> Self {
        Self {
            kind,
            problems: problem.into().into(),
            consequence: None,
        }
    }

    pub(crate) fn usage(problem: impl Into<Problem>) -> Self {
        Self::new(ErrorKind::Usage, problem)
    }

    pub(crate) fn failed(problem: impl Into<Problem>) -> Self {
        Self::new(ErrorKind::Failed, problem)
    }

    pub(crate) fn of_failed_tasks(problems: Problems, consequence: &'static str) -> Self {
        Self {
            kind: ErrorKind::Failed,
            problems,
            consequence: Some(consequence),
        }
    }

    pub(crate) fn cancelled() -> Self {
        let problem = Problem::new("the work was cancelled", "run again to resume it");
        Self::new(ErrorKind::Cancelled, problem)
    }
}

/// Writes each problem as `PLACE: CAUSE`, with its hint on the next line, and then any consequence.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, problem) in self.problems().iter().enumerate() {
            f.write_str(if index > 0 { "\n" } else { "" })?;
            match &problem.place {
                Some(Place::Named(name)) => write!(f, "{name}: ")?,
                Some(Place::Line {
                    file, line, column, ..
                }) => write!(f, "{file}:{line}:{column}: ")?,
                Some(Place::Task { stage, subject }) => {
                    let task = epicycle_engine::task_name(stage, subject.as_deref());
                    write!(f, "{task}: ")?;
                }
                _ => {}
            }
            write!(f, "{problem}")?;
        }
        self.consequence
            .iter()
            .try_for_each(|text| write!(f, "\n{text}"))
    }
}

impl std::error::Error for Error {}

impl From<Problems> for Error {
    fn from(problems: Problems) -> Self {
        Self {
            kind: ErrorKind::Usage,
            problems,
            consequence: None,
        }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Skipped(_) => Self::new(ErrorKind::Skipped, fault),
            _ => Self::failed(fault),
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Fault::from(error).into()
    }
}

impl From<epicycle_data::Error> for Error {
    fn from(error: epicycle_data::Error) -> Self {
        Fault::from(error).into()
    }
}
