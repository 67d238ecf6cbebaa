//! Each method against a known answer, a property and a reference.
//!
//! `scripts/reference/modes*.py` made the files in `tests/data`.

mod contribution;
mod denoise;
mod emd;
mod hilbert;
mod impute;
mod lrc;
mod memd;
mod overlap;
mod support;
