//! Numbers that lie one after another in a file, plain or deflated. MAT, NPY,
//! BrainVision, EEGLAB and unchunked HDF5 files all keep their samples so.

mod number;
mod samples;
mod stream;
mod tiles;

pub(crate) use number::{Storage, Strided};
pub(crate) use samples::{Matrix, RecentIndexes, Shape};
pub(crate) use stream::{Element, Index, Stream, damaged};
