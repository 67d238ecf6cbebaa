//! The kind of value that holds the features of each seizure's clip.

/// An `Array` of epoch × channel × feature, clip after clip.
pub(crate) const CLIPS: &str = "clips";
