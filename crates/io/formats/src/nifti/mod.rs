//! NIfTI-1 and NIfTI-2 volumes in single files, plain or gzipped.
//!
//! The header's text fields can name a patient, so they are never read.

mod affine;
mod header;
mod source;

use std::path::Path;

use epicycle_data::Result;
use ndarray::{Array3, ShapeBuilder};

use crate::file::fault;
use header::Header;
use source::Source;

/// A three-dimensional image and its place in space.
#[derive(Clone, Debug, PartialEq)]
pub struct Volume {
    /// The scaled values, indexed `[i, j, k]` as in the file. In memory too, `i` runs fastest.
    pub values: Array3<f32>,
    /// The rows of the matrix that takes `(i, j, k, 1)` to that voxel's centre
    /// `(x, y, z, 1)`, in mm. It is finite and invertible.
    pub affine: [[f64; 4]; 4],
}

/// Reads a `.nii` or `.nii.gz` file that holds one volume.
///
/// The affine is the sform, or else the qform; a file with neither is refused.
/// A file that states no unit is in mm, as is the custom. A whole number that
/// `f32` would round is refused, since two labels could merge.
pub fn read_volume(path: &Path) -> Result<Volume> {
    let mut source = Source::open(path)?;
    let header = Header::read(&mut source)?;
    let shape = header.shape()?;
    let affine = affine::in_mm(&header)?;
    let values = read_values(&mut source, &header, shape.iter().product())?;
    source.verify()?;
    let values = Array3::from_shape_vec(shape.f(), values).expect("every voxel was read");
    Ok(Volume { values, affine })
}

/// Voxels that are decoded at a time.
const BLOCK: usize = 1 << 14;

fn read_values(source: &mut Source, header: &Header, count: usize) -> Result<Vec<f32>> {
    let (storage, offset) = (header.storage()?, header.offset()?);
    let scaling = header.scaling()?;
    source.check_holds(offset.saturating_add(count as u64 * storage.width as u64))?;
    source.skip_to(offset)?;
    // A gzip file's true length is unknown until its end, so memory follows what arrives.
    let (mut values, mut bytes, mut stored) = (Vec::new(), Vec::new(), Vec::new());
    let (inexact_from, whole_in_f32) = (header.inexact_from(), f64::from(1 << 24));
    while values.len() < count {
        bytes.resize(BLOCK.min(count - values.len()) * storage.width, 0);
        source.fill(&mut bytes)?;
        stored.clear();
        storage.decode(&bytes, &mut stored);
        for &stored in &stored {
            let value = scaling.map_or(stored, |(slope, intercept)| stored * slope + intercept);
            let rounded = value.abs() > whole_in_f32
                && value.fract() == 0.0
                && f64::from(value as f32) != value;
            if rounded || inexact_from.is_some_and(|limit| stored.abs() >= limit) {
                return Err(fault(
                    header.path(),
                    "it holds a whole number too large to keep exactly",
                )
                .hint("number the labels from 0 to at most 16,777,216"));
            }
            values.push(value as f32);
        }
    }
    Ok(values)
}
