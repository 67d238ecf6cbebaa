//! The envelopes of all directions over one stretch of time, which is short enough
//! to stay in a core's own cache.

use std::ops::Range;

use pulp::Simd;

use super::curve::Curve;
use super::distance::Distances;

use super::signal::{Row, Signal};
use super::spline::{CELL, Mesh, Pair};

/// The buffers of a stretch, aligned so that threads share no cache line.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Stretch {
    pair: Pair,
    /// The sum of upper + lower, for each group.
    sums: Vec<Curve>,
    /// Its squared norm at each sample.
    squares: Vec<f64>,
    distances: Distances,
}

impl Stretch {
    /// Fills `sifted` with `samples` of the signal, less the mean of `envelopes`. Given
    /// `limits`, it counts the samples at which ‖m‖/a exceeds each.
    #[inline(always)]
    pub(super) fn sift<S: Simd>(
        &mut self,
        simd: S,
        signal: &Signal,
        envelopes: &[&[Mesh; 2]],
        (samples, sifted): (Range<usize>, &mut [Row]),
        limits: Option<[f64; 2]>,
    ) -> Option<[usize; 2]> {
        let (groups, cells) = (signal.groups, samples.len().div_ceil(CELL));
        self.sums.resize(groups, Curve::default());
        self.distances.clear(samples.len());
        for meshes in envelopes {
            for (spline, mesh) in self.pair.iter_mut().zip(*meshes) {
                spline.fit(simd, signal, mesh, &samples);
            }
            for (group, sum) in self.sums.iter_mut().enumerate() {
                sum.add(simd, signal, (&self.pair, 1.0), group, 0..cells);
            }
            if limits.is_some() {
                self.distances.add(simd, signal, &self.pair);
            }
        }

        self.squares.clear();
        self.squares.resize(samples.len(), 0.0);
        let scale = -0.5 / envelopes.len() as f64;
        for (group, sum) in self.sums.iter_mut().enumerate() {
            for cell in 0..cells {
                sum.trace(
                    simd,
                    cell,
                    #[inline(always)]
                    |t, sum| {
                        let t = cell * CELL + t;
                        if let Some(square) = self.squares.get_mut(t) {
                            *square += sum.squared_norm(simd);
                            let own = signal.row(samples.start + t, group);
                            sifted[t * groups + group] = own.plus_times(simd, scale, &sum);
                        }
                    },
                );
            }
        }
        // Compared as products, so that envelopes that meet divide nothing by zero.
        let above = |limit: f64| {
            let both = self.squares.iter().zip(self.distances.sums());
            both.filter(|&(&square, distance)| square > (limit * distance).powi(2))
                .count()
        };
        limits.map(|limits| limits.map(above))
    }
}

#[cfg(test)]
mod tests {
    use super::super::plain::Envelopes;
    use super::*;
    use crate::simd::for_each_instruction_set;

    /// The longer records have more knots than are within reach of a stretch.
    #[test]
    fn stretches_on_every_instruction_set_subtract_the_mean_of_the_whole_splines() {
        let short = (1..=17).map(|v| (248 + v, v, [3 + v % 4, 5 * v]));
        let long = [
            (300, 9, [300, 150]),
            (700, 5, [260, 3]),
            (6000, 2, [200, 170]),
        ];
        for (length, variables, counts) in short.chain(long) {
            let case = Envelopes::random(length, variables, counts);
            let expected = &case.series - (&case.values[0] + &case.values[1]) / 2.0;
            let signal = Signal::new(case.series.view(), 1.0);
            for_each_instruction_set!(|simd| {
                let (mut sifted, mut stretch) = (signal.clone(), Stretch::default());
                let parts = sifted.rows.chunks_mut(3 * CELL * signal.groups);
                for (start, rows) in (0..).step_by(3 * CELL).zip(parts) {
                    let part = (start..length.min(start + 3 * CELL), rows);
                    stretch.sift(simd, &signal, &[&case.meshes; 2], part, None);
                }
                let found = (0..length).flat_map(|t| sifted.sample(t));
                for (found, (place, expected)) in found.zip(expected.indexed_iter()) {
                    assert!(
                        (found - expected).abs() < 1e-9,
                        "{length} × {variables}, at {place:?}: {found} for {expected}"
                    );
                }
            });
        }
    }
}
