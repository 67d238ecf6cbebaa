//! Finding what lies near a point in a volume.

use ndarray::Array3;

/// A brain volume: its voxels, and where they lie in millimetres.
pub struct Volume {
    /// The value of each voxel, such as the number of its region.
    pub voxels: Array3<f32>,
    /// The first three rows of the voxel-to-world matrix.
    pub affine: [[f64; 4]; 3],
}

impl Volume {
    /// The value of the nearest `wanted` voxel, if its centre is within `radius_mm` of `point`
    /// or it contains `point`. A point with a missing coordinate gives `None`.
    pub fn nearest(
        &self,
        point: [f64; 3],
        radius_mm: f64,
        wanted: impl Fn(f32) -> bool,
    ) -> Option<f32> {
        if point.iter().any(|mm| !mm.is_finite()) {
            return None;
        }
        let inverse = self.inverse();
        let offset: [f64; 3] = std::array::from_fn(|axis| point[axis] - self.affine[axis][3]);
        let centre = inverse.map(|row| dot(row, offset));
        let range = |axis: usize| {
            let reach = radius_mm * dot(inverse[axis], inverse[axis]).sqrt() + 1.0;
            (centre[axis] - reach).max(0.0) as usize
                ..((centre[axis] + reach + 1.0) as usize).min(self.voxels.shape()[axis])
        };
        let mut best: Option<(f64, f32)> = None;
        for (i, j, k) in
            range(0).flat_map(|i| range(1).flat_map(move |j| range(2).map(move |k| (i, j, k))))
        {
            let (value, index) = (self.voxels[(i, j, k)], [i as f64, j as f64, k as f64]);
            let apart: [f64; 3] = std::array::from_fn(|axis| {
                dot([0, 1, 2].map(|c| self.affine[axis][c]), index) - offset[axis]
            });
            let distance = dot(apart, apart).sqrt();
            let near = distance <= radius_mm || index == centre.map(f64::round);
            if near && wanted(value) && best.is_none_or(|(least, _)| distance < least) {
                best = Some((distance, value));
            }
        }
        best.map(|(_, value)| value)
    }

    /// The rows of the inverse of the affine's linear part.
    fn inverse(&self) -> [[f64; 3]; 3] {
        let column = |c: usize| self.affine.map(|row| row[c % 3]);
        let cross = |a: [f64; 3], b: [f64; 3]| {
            std::array::from_fn(|i| {
                a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]
            })
        };
        let rows: [[f64; 3]; 3] = std::array::from_fn(|r| cross(column(r + 1), column(r + 2)));
        let determinant = dot(rows[0], column(0));
        rows.map(|row| row.map(|value| value / determinant))
    }
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_voxel_is_that_of_a_search_through_all() {
        let mut stream = epicycle_random::Stream::new(1, "test", 0);
        let voxels = Array3::from_shape_fn((9, 8, 7), |(i, j, k)| {
            if stream.below(12) == 0 {
                (1 + i * 100 + j * 10 + k) as f32
            } else {
                0.0
            }
        });
        // Flipped, sheared, and with unequal voxels.
        let volume = Volume {
            voxels,
            affine: [
                [-2.0, 0.3, 0.0, 9.0],
                [0.0, 0.0, 3.0, -8.0],
                [0.4, -1.0, 0.0, 2.0],
            ],
        };
        let mut found = 0;
        for _ in 0..300 {
            let point = [(); 3].map(|()| 30.0 * stream.uniform() - 15.0);
            let distance = |(i, j, k): (usize, usize, usize)| {
                let apart: [f64; 3] = std::array::from_fn(|a| {
                    dot(
                        [0, 1, 2].map(|c| volume.affine[a][c]),
                        [i as f64, j as f64, k as f64],
                    ) + volume.affine[a][3]
                        - point[a]
                });
                dot(apart, apart).sqrt()
            };
            let within = volume
                .voxels
                .indexed_iter()
                .filter(|(index, value)| **value > 0.0 && distance(*index) <= 5.0);
            let expected = within
                .min_by(|a, b| distance(a.0).total_cmp(&distance(b.0)))
                .map(|(_, value)| *value);
            assert_eq!(volume.nearest(point, 5.0, |value| value > 0.0), expected);
            found += usize::from(expected.is_some());
        }
        assert!((50..250).contains(&found), "{found}");
    }
}
