//! The error of a figure that cannot be rendered.

use std::fmt;

/// An encoder failed. Odd data never cause this, though a page that is metres
/// long does.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(part: &str, cause: impl fmt::Display) -> Self {
        Self(format!("cannot make the figure's {part}: {cause}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
