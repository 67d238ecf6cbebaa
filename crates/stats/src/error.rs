//! The crate's one error: input that cannot be used, and why.

use std::fmt;

/// Why settings or data cannot be used, in words for the person who gave them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) String);

/// A value, or why the input cannot give one.
pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Returns an [`Error`] unless the condition holds, so a comparison with NaN fails too.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;

/// Refuses NaN and infinities in what `name` describes.
pub(crate) fn finite<'a>(values: impl IntoIterator<Item = &'a f64>, name: &str) -> Result<()> {
    ensure!(
        values.into_iter().all(|x| x.is_finite()),
        "{name} has missing or infinite values"
    );
    Ok(())
}
