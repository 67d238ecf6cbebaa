//! Files of named arrays: MAT v4, v5 and v7.3, and NPY and HDF5, which are read
//! as if MATLAB had loaded them. EEGLAB and FieldTrip keep their structs in these.

mod address;
mod choose;
mod describe;
mod eeglab;
mod fieldtrip;
mod file;
mod hdf5;
mod node;
mod npy;
mod recording;
mod v4;
mod v5;
mod values;
mod write;
mod write_npy;

pub use choose::TimeAlong;
pub use describe::{MatContent, MatListing, MatVariable, describe_mat};
pub(crate) use eeglab::data_file as eeglab_data_file;
pub(crate) use file::{Container, Mat};
pub(crate) use node::Node;
pub(crate) use recording::{Opener, rate_in};
pub(crate) use v4::starts_as_v4;
pub(crate) use write::{Class, file_header, matrix_header};
pub use write::{MatValue, write_mat};
pub use write_npy::{write_npy, write_npy_table};
