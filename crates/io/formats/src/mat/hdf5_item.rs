//! References to the objects of an HDF5 file.

use std::sync::Arc;

use hdf5_pure::{Dataset, Group, Object};

use crate::matrix::Storage;

#[derive(Clone)]
pub(super) enum Item {
    Group(Arc<Group>),
    Dataset(Arc<Dataset>),
    /// One member of a compound dataset: its byte in each element, and its type.
    Member(Arc<Dataset>, usize, Storage),
    /// An attribute.
    Number(f64),
    /// An empty array.
    Nothing,
}

/// The values of one field of a struct, or all cells of a cell array.
pub(super) enum Column {
    /// References, which are followed once one of them is needed.
    Unread(Arc<Dataset>),
    Items(Vec<Item>),
}

impl From<Object> for Item {
    fn from(object: Object) -> Self {
        match object {
            Object::Group(group) => Self::Group(Arc::new(group)),
            Object::Dataset(dataset) => Self::Dataset(dataset.into()),
            _ => Self::Nothing,
        }
    }
}
