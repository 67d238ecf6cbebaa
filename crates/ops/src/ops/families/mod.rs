//! The ops of the chapter on seizure families.

pub(crate) mod cluster;
pub(crate) mod compare_durations;
pub(crate) mod describe;
pub(crate) mod distances;
pub(crate) mod features;
pub(crate) mod traces;
