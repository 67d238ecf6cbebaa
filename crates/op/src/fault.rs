//! Why an op gives no result, and mistakes as values with a place, a cause and a hint.

use std::fmt;

use serde::Serialize;

/// What stands between a cause and its hint when both are written as one text.
const HINT: &str = "\nhint: ";

/// A value, or the reason that a task stops.
pub type Result<T> = std::result::Result<T, Fault>;

/// Why a task gives no result. Any error converts into a failure.
#[derive(Clone, Debug)]
pub enum Fault {
    /// Something is wrong. The text is a [`Problem`] as run records store it: make
    /// it with [`Fault::new`], and take it apart with [`Fault::problem`].
    Failed(String),
    /// The method does not apply to this data. This is cached like a result.
    Skipped(String),
    /// A cached input was damaged, and will be recomputed.
    Damaged,
}

/// Something that is wrong: where, why, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// Where it is, if it has a place.
    pub place: Option<Place>,
    /// What is wrong.
    pub cause: String,
    /// The remedy, if one is known.
    pub hint: Option<String>,
}

/// Where a [`Problem`] is.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Place {
    /// A file as a whole, or an argument such as `--set seed=x`.
    Named(String),
    /// A position in a file.
    Line {
        /// The file, as the user named it.
        file: String,
        /// The line's number, from 1.
        line: usize,
        /// The column's number, from 1.
        column: usize,
        /// The text of the line.
        text: String,
    },
    /// A task of a run.
    Task {
        /// The stage's name.
        stage: String,
        /// The subject; none for a cohort task.
        subject: Option<String>,
    },
}

impl Fault {
    /// A failure with its remedy.
    pub fn new(message: impl fmt::Display, hint: impl fmt::Display) -> Self {
        Problem::new(message, hint).into()
    }

    /// Its cause and its hint.
    pub fn problem(&self) -> Problem {
        match self {
            Self::Failed(text) | Self::Skipped(text) => Problem::from_stored(text),
            Self::Damaged => Problem::new(
                "a cached input keeps turning out damaged",
                "check the disk that holds the cache",
            ),
        }
    }
}

impl Problem {
    /// A problem with its remedy, and no place yet.
    pub fn new(cause: impl fmt::Display, hint: impl fmt::Display) -> Self {
        Self {
            hint: Some(hint.to_string()),
            ..Self::without_hint(cause)
        }
    }

    /// A problem whose remedy is not known.
    pub fn without_hint(cause: impl fmt::Display) -> Self {
        Self {
            place: None,
            cause: cause.to_string(),
            hint: None,
        }
    }

    /// A name that matches nothing. The cause is "`lead` `name`", and the hint gives
    /// the nearest of the `known` names, or else all of them.
    pub fn unknown<S: AsRef<str>>(
        lead: &str,
        name: &str,
        known: impl IntoIterator<Item = S>,
    ) -> Self {
        let error = epicycle_data::Error::unknown(lead, name, known);
        Self {
            hint: error.hint,
            ..Self::without_hint(error.message)
        }
    }

    /// Reads the text that [`fmt::Display`] writes.
    ///
    /// Run records, [`Fault::Failed`] and serde's errors can each hold only one text.
    /// This is the only function that takes such a text apart.
    pub fn from_stored(text: &str) -> Self {
        match text.rsplit_once(HINT) {
            Some((cause, hint)) => Self::new(cause, hint),
            None => Self::without_hint(text),
        }
    }

    /// The same problem at `place`.
    #[must_use]
    pub fn at(self, place: Place) -> Self {
        Self {
            place: Some(place),
            ..self
        }
    }
}

/// Writes the cause, and the hint on a line of its own. It leaves out the place.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        self.hint
            .iter()
            .try_for_each(|hint| write!(f, "{HINT}{hint}"))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.problem().fmt(f)
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self::Failed(problem.to_string())
    }
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        fault.problem()
    }
}

impl<E: std::error::Error> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::Failed(error.to_string())
    }
}

/// The last lines of a log for an error, each indented on a line of its own.
pub fn log_tail(log: &str) -> String {
    const LINES: usize = 12;
    let lines: Vec<&str> = log.trim_end().lines().collect();
    let plain = |line: &&str| format!("\n  {}", line.replace(char::is_control, " "));
    lines[lines.len().saturating_sub(LINES)..]
        .iter()
        .map(plain)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_gives_back_its_cause_and_hint() {
        for cause in ["no file", "two\nlines", "a file called \nhint: x"] {
            let problem = Fault::new(cause, "name another").problem();
            assert_eq!(problem, Problem::new(cause, "name another"));
        }
    }

    #[test]
    fn a_readers_error_keeps_its_hint() {
        let fault = Fault::from(epicycle_data::Error::new("empty").hint("copy it again"));
        assert_eq!(fault.problem(), Problem::new("empty", "copy it again"));
    }
}
