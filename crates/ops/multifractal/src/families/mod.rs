//! The ops of the chapter on seizure families.

pub(crate) mod clips;
pub(crate) mod cluster;
pub(crate) mod compare_durations;
pub(crate) mod describe;
pub(crate) mod distances;
pub(crate) mod features;
pub(crate) mod figures;
pub(crate) mod membership;
pub(crate) mod settings;
pub(crate) mod trace;
pub(crate) mod traces;
