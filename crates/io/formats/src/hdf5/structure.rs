//! The groups and number types of an HDF5 file.

use std::fmt::Display;
use std::path::Path;

use epicycle_data::{Error, Result};
use hdf5_pure::{Datatype, DatatypeByteOrder, File, FloatingPointLayout, Group};

use super::layouts;
use crate::file::{Input, fault};
use crate::matrix::Storage;

/// The file stays open while any of its groups or datasets is held.
pub(crate) fn root(path: &Path) -> Result<Group> {
    let file = File::from_source(layouts::Translated(Input::open(path)?.into()));
    Ok(file.map_err(|error| unreadable(path, error))?.root())
}

pub(crate) fn unreadable(path: &Path, cause: impl Display) -> Error {
    fault(path, format!("its HDF5 content cannot be read: {cause}"))
        .hint("copy or download it again, or rewrite it with `h5repack`")
}

/// How a type is stored, if it is an ordinary number.
pub(crate) fn storage(datatype: &Datatype) -> Option<Storage> {
    let (kind, size, order) = match datatype {
        Datatype::FixedPoint {
            size,
            byte_order,
            layout,
        } if layout.bit_offset == 0 && u64::from(layout.bit_precision) == 8 * u64::from(*size) => {
            (if layout.signed { 'i' } else { 'u' }, size, byte_order)
        }
        Datatype::FloatingPoint {
            size,
            byte_order,
            layout,
        } if [
            FloatingPointLayout::IEEE754_BINARY32,
            FloatingPointLayout::IEEE754_BINARY64,
        ]
        .contains(layout) =>
        {
            ('f', size, byte_order)
        }
        // h5py's booleans.
        Datatype::Enumeration { base_type, .. } => return storage(base_type),
        _ => return None,
    };
    match order {
        DatatypeByteOrder::Vax => None,
        order => Storage::of(kind, *size as usize, *order == DatatypeByteOrder::BigEndian),
    }
}
