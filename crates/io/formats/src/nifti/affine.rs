//! Where the voxels lie, by methods 3 and 2 of `nifti1.h`.
//!
//! The sform is a matrix as it stands. The qform is R·diag(dx, dy, q·dz) and an
//! offset, where R is the rotation of the unit quaternion (a, b, c, d) with
//! a ≥ 0, and q = ±1.

use epicycle_data::Result;

use super::header::{Field, Header};
use crate::file::fault;

type Rows = [[f64; 4]; 3];

pub(super) fn in_mm(header: &Header) -> Result<[[f64; 4]; 4]> {
    let [qform_code, sform_code] = header.get(Field::QFORM_SFORM_CODE);
    let rows = if sform_code > 0.0 {
        let numbers: [f64; 12] = header.get(Field::SROW);
        std::array::from_fn(|row| numbers.as_chunks().0[row])
    } else if qform_code > 0.0 {
        qform(header)?
    } else {
        // Voxel sizes alone would place contacts in the wrong regions, or the wrong hemisphere.
        return Err(fault(
            header.path(),
            "it has neither an sform nor a qform, so its place in space is unknown",
        )
        .hint("export it again with its orientation, in the space of the contacts' coordinates"));
    };
    let [units] = header.get(Field::XYZT_UNITS);
    let mm = match units as i64 & 7 {
        0 | 2 => 1.0,
        1 => 1e3,
        3 => 1e-3,
        _ => return Err(header.damaged("its unit of length is unknown")),
    };
    let [x, y, z] = rows.map(|row| row.map(|entry| entry * mm));
    if !is_invertible([x, y, z]) {
        return Err(header.damaged("its voxels have no finite size and position"));
    }
    Ok([x, y, z, [0.0, 0.0, 0.0, 1.0]])
}

fn qform(header: &Header) -> Result<Rows> {
    let [b, c, d, offset @ ..] = header.get::<6>(Field::QUATERN_QOFFSET);
    let [handedness, dx, dy, dz] = header.get(Field::PIXDIM);
    let square = b * b + c * c + d * d;
    if !(square < 1.0 + 1e-5 && dx > 0.0 && dy > 0.0 && dz > 0.0) {
        return Err(header.damaged("its qform is not a rotation with positive voxel sizes"));
    }
    // In a half turn a is 0, and the root of a rounding error would tilt the volume.
    let epsilon = if header.is_version_2 {
        f64::EPSILON
    } else {
        f32::EPSILON.into()
    };
    let [a, b, c, d] = if 1.0 - square < 3.0 * epsilon {
        [0.0, b, c, d].map(|part| part / square.sqrt())
    } else {
        [(1.0 - square).sqrt(), b, c, d]
    };
    let rotation = [
        [0.5 - c * c - d * d, b * c - a * d, b * d + a * c],
        [b * c + a * d, 0.5 - b * b - d * d, c * d - a * b],
        [b * d - a * c, c * d + a * b, 0.5 - b * b - c * c],
    ];
    let dz = if handedness < 0.0 { -dz } else { dz };
    Ok(std::array::from_fn(|row| {
        let [i, j, k] = rotation[row].map(|half| 2.0 * half);
        [i * dx, j * dy, k * dz, offset[row]]
    }))
}

/// A voxel's volume is compared with its edges, so that the unit does not matter.
fn is_invertible(rows: Rows) -> bool {
    let [x, y, z] = rows;
    let cofactor = |i: usize| y[(i + 1) % 3] * z[(i + 2) % 3] - y[(i + 2) % 3] * z[(i + 1) % 3];
    let volume: f64 = (0..3).map(|i| x[i] * cofactor(i)).sum();
    let edges: f64 = (0..3).map(|i| x[i].hypot(y[i]).hypot(z[i])).product();
    rows.as_flattened().iter().all(|entry| entry.is_finite())
        && volume.is_normal()
        && volume.abs() > 1e-6 * edges
}
