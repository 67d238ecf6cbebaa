//! Helpers that the figures of several subjects share.

pub mod axes;
pub mod colors;
pub mod page;
pub mod text;
