//! Files of named arrays: MAT v4, v5 and v7.3, and NPY and HDF5, which are read
//! as if MATLAB had loaded them. EEGLAB and FieldTrip keep their structs in these.

mod address;
mod choose;
mod describe;
mod eeglab;
mod fieldtrip;
mod file;
mod hdf5;
mod hdf5_item;
mod node;
mod npy;
mod recording;
mod v4;
mod v5;
mod values;
mod write;
mod write_npy;

pub use describe::{MatContent, MatListing, MatVariable, describe_mat};
pub(crate) use eeglab::eeglab_data_file;
pub(crate) use file::Mat;
pub(crate) use node::Node;
pub(crate) use recording::{open_arrays, read_swec_info};
pub(crate) use write::{Class, file_header, matrix_header};
pub use write::{MatValue, write_mat};
pub use write_npy::{write_npy, write_npy_table};
