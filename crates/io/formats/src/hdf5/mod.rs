//! The values of HDF5 datasets. `hdf5-pure` reads a file's structure; chunks are
//! decoded here, since it has no Blosc and can only slice along the first axis.

mod blosc;
mod boxes;
mod codecs;
mod filters;
mod layouts;
mod lz;
mod samples;
mod stored;
mod structure;

pub(crate) use stored::Stored;
pub(crate) use structure::{root, storage, unreadable};
