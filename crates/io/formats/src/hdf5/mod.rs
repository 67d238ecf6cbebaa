//! The values of HDF5 datasets. `hdf5-pure` reads a file's structure; chunks are
//! decoded here, since it has no Blosc and can only slice along the first axis.

mod blosc;
mod filters;
mod layouts;
mod lz;
mod samples;
mod stored;

use std::fmt::Display;
use std::path::Path;

use epicycle_data::{Error, Result};
use hdf5_pure::{Datatype, DatatypeByteOrder, File, FloatingPointLayout, Group};

pub(crate) use stored::Stored;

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

/// Copies the row-major box `part` into `whole`, as far as it fits, with its
/// corner at `corner`. Shapes count elements of `width` bytes.
fn paste(whole: (&mut [u8], &[u64]), part: (&[u8], &[u64]), corner: &[u64], width: usize) {
    let ((whole, shape), (part, part_shape)) = (whole, part);
    let count = part_shape[0].min(shape[0].saturating_sub(corner[0])) as usize;
    if whole.is_empty() || part.is_empty() || count == 0 {
        return;
    }
    if shape.len() == 1 {
        whole[corner[0] as usize * width..][..count * width]
            .copy_from_slice(&part[..count * width]);
        return;
    }
    let (step, part_step) = (
        whole.len() / shape[0] as usize,
        part.len() / part_shape[0] as usize,
    );
    let rows = whole[corner[0] as usize * step..].chunks_mut(step);
    for (row, part_row) in rows.zip(part.chunks(part_step)) {
        paste(
            (row, &shape[1..]),
            (part_row, &part_shape[1..]),
            &corner[1..],
            width,
        );
    }
}

/// The corner of the box that is `index`th, in row-major order, among the boxes that tile `shape`.
fn corner(mut index: u64, shape: &[u64], tile: &[u64]) -> Vec<u64> {
    let mut corner = vec![0; shape.len()];
    for axis in (0..shape.len()).rev() {
        let tiles = shape[axis].div_ceil(tile[axis]);
        corner[axis] = index % tiles * tile[axis];
        index /= tiles;
    }
    corner
}

/// The bytes that a box takes, unless that overflows.
fn bytes_in(shape: &[u64], width: usize) -> Option<u64> {
    shape
        .iter()
        .try_fold(width as u64, |len, &size| len.checked_mul(size))
}
