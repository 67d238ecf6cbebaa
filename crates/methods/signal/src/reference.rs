//! The common signal of a set of channels: their mean or median at each sample.
//!
//! It is not finite wherever one of the channels is not.

use epicycle_numeric::{Result, vectorised};
use ndarray::{Array2, ArrayView2};
use pulp::Arch;

use crate::scan;

/// A row for each pair of a block's rows: the first less the second.
pub fn bipolar(block: ArrayView2<'_, f32>, pairs: &[(usize, usize)]) -> Result<Array2<f32>> {
    let (rows, mut derived) = (
        scan::rows(block)?,
        Array2::zeros((pairs.len(), block.ncols())),
    );
    for (row, &(a, b)) in scan::rows_mut(derived.view_mut())?.iter_mut().zip(pairs) {
        for (difference, (a, b)) in row.iter_mut().zip(rows[a].iter().zip(rows[b])) {
            *difference = a - b;
        }
    }
    Ok(derived)
}

/// Samples handled at once: enough to fill the vector units, few enough for registers.
const TILE: usize = 64;

pub(crate) fn average(arch: Arch, rows: &[&[f32]], common: &mut [f64]) {
    let count = rows.len() as f64;
    vectorised(
        arch,
        #[inline(always)]
        || {
            let whole = common.len() / TILE * TILE;
            let (tiles, tail) = common.as_chunks_mut::<TILE>();
            for (index, tile) in tiles.iter_mut().enumerate() {
                let mut sums = [0.0; TILE];
                for row in rows {
                    for (sum, &x) in sums.iter_mut().zip(&row.as_chunks::<TILE>().0[index]) {
                        *sum += f64::from(x);
                    }
                }
                for (mean, sum) in tile.iter_mut().zip(&sums) {
                    *mean = sum / count;
                }
            }
            for (t, mean) in (whole..).zip(tail) {
                *mean = rows.iter().map(|row| f64::from(row[t])).sum::<f64>() / count;
            }
        },
    );
}

/// A sorting network has no branches, so it sorts many samples' channels at once.
pub(crate) fn median(arch: Arch, rows: &[&[f32]], common: &mut [f64]) {
    // Comparisons lose NaN, so the average marks where the median is missing.
    average(arch, rows, common);
    let n = rows.len();
    let network = sorting_network(n);
    let mut sorted = vec![[0.0f32; TILE]; n];
    vectorised(
        arch,
        #[inline(always)]
        || {
            for (index, tile) in common.chunks_mut(TILE).enumerate() {
                for (copy, row) in sorted.iter_mut().zip(rows) {
                    copy[..tile.len()].copy_from_slice(&row[index * TILE..][..tile.len()]);
                }
                for &(i, j) in &network {
                    let (below, above) = sorted.split_at_mut(j);
                    for (a, b) in below[i].iter_mut().zip(&mut above[0]) {
                        (*a, *b) = (if *a < *b { *a } else { *b }, if *a > *b { *a } else { *b });
                    }
                }
                let middles = sorted[(n - 1) / 2].iter().zip(&sorted[n / 2]);
                for (value, (&low, &high)) in tile.iter_mut().zip(middles) {
                    if value.is_finite() {
                        *value = (f64::from(low) + f64::from(high)) / 2.0;
                    }
                }
            }
        },
    );
}

/// The comparisons of Batcher's (1968) odd-even merge sort of `n` items.
fn sorting_network(n: usize) -> Vec<(usize, usize)> {
    let mut network = Vec::new();
    for level in 0..n.next_power_of_two().ilog2() {
        let run = 1 << level;
        for gap in (0..=level).rev().map(|shift| 1 << shift) {
            for start in (gap % run..n).step_by(2 * gap) {
                let pairs = (start..start + gap).map(|i| (i, i + gap));
                network.extend(pairs.filter(|&(i, j)| j < n && i / (2 * run) == j / (2 * run)));
            }
        }
    }
    network
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;

    use super::*;

    #[test]
    fn tiles_equal_the_plain_mean_and_median() {
        for arch in epicycle_numeric::instruction_sets() {
            for n in 1..70 {
                let mut random = Stream::new(1, "reference", n as u64);
                let mut samples: Vec<f32> = (0..n * 70).map(|_| random.normal() as f32).collect();
                samples[0] = f32::NAN;
                let rows: Vec<_> = samples.chunks(70).collect();
                let (mut means, mut medians) = ([0.0; 70], [0.0; 70]);
                average(arch, &rows, &mut means);
                median(arch, &rows, &mut medians);
                assert!(means[0].is_nan() && medians[0].is_nan());
                for t in 1..70 {
                    let mut column: Vec<_> = rows.iter().map(|row| f64::from(row[t])).collect();
                    assert_eq!(means[t], column.iter().sum::<f64>() / n as f64);
                    column.sort_by(f64::total_cmp);
                    assert_eq!(medians[t], (column[(n - 1) / 2] + column[n / 2]) / 2.0);
                }
            }
        }
    }
}
