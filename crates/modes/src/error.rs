//! Why an input or a setting was refused.

use std::fmt;

/// A refusal, in words for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) String);

/// A value, or the reason that there is none.
pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Returns the formatted message as an [`Error`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;

/// Refuses the first of the named settings that is negative or not finite.
pub(crate) fn non_negative(settings: &[(&str, f64)]) -> Result<()> {
    for (name, value) in settings {
        ensure!(
            value.is_finite() && *value >= 0.0,
            "{name} must be a finite number of at least 0, not {value}"
        );
    }
    Ok(())
}
