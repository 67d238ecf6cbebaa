//! The error that readers and values give to a person.

use std::fmt;

use crate::names::nearest;

/// What is wrong and where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The file, the place in it and the cause.
    pub message: String,
    /// The remedy.
    pub hint: Option<String>,
}

/// A value or an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error without a remedy yet.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            hint: None,
        }
    }

    /// A name that matches nothing. The message is "`lead` `name`", and the hint gives
    /// the nearest of the `known` names, or else all of them.
    pub fn unknown<S: AsRef<str>>(
        lead: &str,
        name: &str,
        known: impl IntoIterator<Item = S>,
    ) -> Self {
        let known: Vec<String> = known.into_iter().map(|name| name.as_ref().into()).collect();
        let hint = match nearest(name, &known) {
            Some(best) => format!("did you mean `{best}`?"),
            None if known.is_empty() => "there are none; remove it".into(),
            None => format!("choose from {}", known.join(", ")),
        };
        Self::new(format!("{lead} `{name}`")).hint(hint)
    }

    /// Adds the remedy.
    #[must_use]
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self {
            hint: Some(hint.into()),
            ..self
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.hint
            .iter()
            .try_for_each(|hint| write!(f, "\nhint: {hint}"))
    }
}

impl std::error::Error for Error {}
