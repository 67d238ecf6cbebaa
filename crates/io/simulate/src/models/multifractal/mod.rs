//! The models of the multifractal chapters, but for seizure families.
//!
//! All are 1/f noise in three bands, whose amounts change from second to second.
//! An epoch's spectrum is widest when some 5 to 20 waves dominate it.

mod epileptogenesis;
mod ictal_rhythm;
mod sleep;
mod texture;

use super::scenario::Maker;

pub(super) const MODELS: &[(&str, Maker)] = &[
    ("ictal-rhythm", ictal_rhythm::subject),
    ("sleep", sleep::subject),
    ("epileptogenesis", epileptogenesis::subject),
];
