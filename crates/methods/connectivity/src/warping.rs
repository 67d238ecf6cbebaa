//! Dynamic time warping of series of single values, which are compared by the total cost.

use std::ops::Range;

use epicycle_numeric::{Result, ensure, finite, non_negative};
use ndarray::Array2;

use crate::dtw::{Path, Step, all_pairs};

/// Time warping of series of single values, with the cost |aᵢ − bⱼ|.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Warping {
    /// How steps are weighted.
    pub steps: StepPattern,
    /// The most by which matched places may differ, as shares of their series'
    /// lengths. However narrow, the band holds a path from corner to corner.
    pub band: Option<f64>,
}

/// The step patterns of these names in Giorgino's (2009) `dtw` package.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepPattern {
    /// Every cell of the path counts once.
    Symmetric1,
    /// A cell that is reached diagonally counts twice.
    Symmetric2,
}

impl Warping {
    /// The symmetric matrix of total costs.
    pub fn distances(
        &self,
        series: &[&[f64]],
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Array2<f64>> {
        self.check(series)?;
        let lengths: Vec<usize> = series.iter().map(|series| series.len()).collect();
        Ok(all_pairs(&lengths, progress, |a, b, progress| {
            progress.add(lengths[a] * lengths[b]);
            self.sweep(series[a], series[b], |_, _, _| ())
        }))
    }

    /// The places in `a` and in `b` that the cheapest path matches, in order.
    pub fn path(&self, a: &[f64], b: &[f64]) -> Result<Vec<(usize, usize)>> {
        self.check(&[a, b])?;
        let mut steps = Array2::from_elem((a.len(), b.len()), Step::Diagonal);
        self.sweep(a, b, |i, j, step| steps[(i, j)] = step);
        let earlier = |&(i, j): &(usize, usize)| match steps[(i, j)] {
            Step::Diagonal => i.checked_sub(1).zip(j.checked_sub(1)),
            Step::Down => Some((i.checked_sub(1)?, j)),
            Step::Across => Some((i, j.checked_sub(1)?)),
        };
        let mut path: Vec<_> =
            std::iter::successors(Some((a.len() - 1, b.len() - 1)), earlier).collect();
        path.reverse();
        Ok(path)
    }

    /// `series` at the places of `reference`: the mean of the values that are matched to each.
    pub fn onto(&self, series: &[f64], reference: &[f64]) -> Result<Vec<f64>> {
        let path = self.path(reference, series)?;
        let mean = |same: &[(usize, usize)]| {
            same.iter().map(|&(_, j)| series[j]).sum::<f64>() / same.len() as f64
        };
        Ok(path.chunk_by(|a, b| a.0 == b.0).map(mean).collect())
    }

    fn check(&self, series: &[&[f64]]) -> Result<()> {
        ensure!(
            series.iter().all(|series| !series.is_empty()),
            "an empty series cannot be warped"
        );
        non_negative(&[("the band", self.band.unwrap_or(0.0))])?;
        finite(series.iter().copied().flatten(), "a series to warp")
    }

    /// The total cost. `note` is told how each cell is best reached.
    fn sweep(&self, a: &[f64], b: &[f64], mut note: impl FnMut(usize, usize, Step)) -> f64 {
        let doubled = f64::from(self.steps == StepPattern::Symmetric2);
        // Cell (i, j) is at j + 1 of its row; the corner before the first is at 0.
        let mut rows = [(); 2].map(|()| vec![Path::UNREACHABLE; b.len() + 1]);
        rows[0][0] = Path::START;
        for (i, x) in a.iter().enumerate() {
            let [above, row] = &mut rows;
            let columns = self.columns(i, a.len() - 1, b.len() - 1);
            row[columns.start] = Path::UNREACHABLE;
            for j in columns {
                let cost = (x - b[j]).abs();
                let extra = if i == 0 { 0.0 } else { doubled * cost };
                let diagonal = Path {
                    cost: above[j].cost + extra,
                    ..above[j]
                };
                let (path, step) = Path::best(diagonal, above[j + 1], row[j], cost);
                row[j + 1] = path;
                note(i, j, step);
            }
            rows.swap(0, 1);
        }
        rows[0][b.len()].cost
    }

    /// The band's part of row `i`, where the last cell is (n, m): |i/n − j/m| ≤ band.
    fn columns(&self, i: usize, n: usize, m: usize) -> Range<usize> {
        let Some(band) = self.band.filter(|_| n > 0) else {
            return 0..m + 1;
        };
        // The cells nearest to the straight line lie within half a step of it.
        let reach = ((band.min(1.0) * (n * m) as f64) as usize).max(n.max(m) / 2);
        (i * m).saturating_sub(reach).div_ceil(n)..((i * m + reach) / n).min(m) + 1
    }
}
