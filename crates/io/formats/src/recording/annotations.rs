//! Annotations, markers and events.

/// Something marked in a recording. Its label is free text that may name a
/// person, so it belongs in no warning or report.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    /// When it begins.
    pub onset_s: f64,
    /// How long it lasts; 0 for an instant.
    pub duration_s: f64,
    /// What it says.
    pub label: String,
}

impl Annotation {
    pub(crate) fn later(mut self, by_s: f64) -> Self {
        self.onset_s += by_s;
        self
    }
}
