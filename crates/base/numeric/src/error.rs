//! Input that cannot be used, and why.

use std::fmt;

/// Why settings or data cannot be used, in words for the person who gave them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub String);

/// A value, or why the input cannot give one.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Adds the remedy, on a line of its own after the cause.
    #[must_use]
    pub fn hint(self, hint: impl fmt::Display) -> Self {
        Self(format!("{self}\nhint: {hint}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Returns an [`Error`] unless the condition holds, so a comparison with NaN fails too.
/// A remedy may be given before the message, as `hint = REMEDY`.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, hint = $hint:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error(format!($($message)+)).hint($hint));
        }
    };
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error(format!($($message)+)));
        }
    };
}

/// Refuses NaN and infinities in what `name` describes.
pub fn finite<'a>(values: impl IntoIterator<Item = &'a f64>, name: &str) -> Result<()> {
    ensure!(
        values.into_iter().all(|x| x.is_finite()),
        "{name} has missing or infinite values"
    );
    Ok(())
}

/// Refuses the first of the named settings that is negative or not finite.
pub fn non_negative(settings: &[(&str, f64)]) -> Result<()> {
    for (name, value) in settings {
        ensure!(
            value.is_finite() && *value >= 0.0,
            "{name} must be a finite number of at least 0, not {value}"
        );
    }
    Ok(())
}
