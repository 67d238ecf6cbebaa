//! Seizure dissimilarity by dynamic time warping (Sakoe and Chiba 1978).
//!
//! D(i, j) = ‖aᵢ − bⱼ‖₁ + min(D(i − 1, j − 1), D(i − 1, j), D(i, j − 1)), with both
//! ends fixed and no band. Dissimilarity is the total cost over the path's length,
//! as in Schroeder et al. (2020), PNAS 117:11048. Ties go to the diagonal, then to
//! the shorter path, so the result does not depend on which seizure is first.

use std::ops::Range;

use epicycle_numeric::{Result, ensure};
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use crate::l1;
use crate::progress::Progress;

/// The symmetric matrix of seizures, each a range of rows of windows × features.
pub fn dissimilarity(
    features: ArrayView2<'_, f32>,
    seizures: &[Range<usize>],
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Array2<f64>> {
    let rows = l1::feature_rows(features)?;
    for (index, seizure) in seizures.iter().enumerate() {
        ensure!(
            !seizure.is_empty() && seizure.end <= rows.len(),
            "seizure {} must have at least one of the {} windows, and its rows are {seizure:?}",
            index + 1,
            rows.len()
        );
    }
    let lengths: Vec<usize> = seizures.iter().map(Range::len).collect();
    Ok(all_pairs(&lengths, progress, |a, b, progress| {
        warp(
            &rows[seizures[a].clone()],
            &rows[seizures[b].clone()],
            progress,
        )
    }))
}

/// The symmetric matrix of `distance` between series of these lengths.
pub(crate) fn all_pairs(
    lengths: &[usize],
    progress: &(dyn Fn(f64) + Sync),
    distance: impl Fn(usize, usize, &Progress<'_>) -> f64 + Sync,
) -> Array2<f64> {
    let n = lengths.len();
    let pairs: Vec<_> = (0..n)
        .flat_map(|a| (a + 1..n).map(move |b| (a, b)))
        .collect();
    let work = pairs.iter().map(|&(a, b)| lengths[a] * lengths[b]);
    let progress = Progress::new(work.sum(), progress);
    // Pairs differ widely in cost, so each is a job that any thread can take.
    let values = pairs.par_iter().with_max_len(1);
    let values = values.map(|&(a, b)| distance(a, b, &progress));
    let mut matrix = Array2::zeros((n, n));
    for (&(a, b), value) in pairs.iter().zip(values.collect::<Vec<_>>()) {
        matrix[(a, b)] = value;
        matrix[(b, a)] = value;
    }
    matrix
}

/// The rows whose costs are held at once, which bounds memory for long seizures.
const STRIP: usize = 64;

/// The best path to a cell. Carrying its length forward saves tracing it back.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Path {
    pub(crate) cost: f64,
    pub(crate) length: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Step {
    Diagonal,
    Down,
    Across,
}

impl Path {
    pub(crate) const START: Self = Self {
        cost: 0.0,
        length: 0,
    };
    pub(crate) const UNREACHABLE: Self = Self {
        cost: f64::INFINITY,
        length: 0,
    };

    /// The best of the three paths into a cell, with that cell's `cost`.
    #[inline(always)]
    pub(crate) fn best(diagonal: Self, above: Self, left: Self, cost: f64) -> (Self, Step) {
        let side = if above < left {
            (above, Step::Down)
        } else {
            (left, Step::Across)
        };
        let (best, step) = if diagonal.cost <= side.0.cost {
            (diagonal, Step::Diagonal)
        } else {
            side
        };
        (
            Self {
                cost: best.cost + cost,
                length: best.length + 1,
            },
            step,
        )
    }
}

fn warp(a: &[&[f32]], b: &[&[f32]], progress: &Progress<'_>) -> f64 {
    let mut corner = Path::START;
    let mut row = vec![Path::UNREACHABLE; b.len()];
    for strip in a.chunks(STRIP) {
        for costs in l1::distances(strip, b).chunks(b.len()) {
            let mut diagonal = std::mem::replace(&mut corner, Path::UNREACHABLE);
            let mut left = Path::UNREACHABLE;
            for (cell, &cost) in row.iter_mut().zip(costs) {
                left = Path::best(diagonal, *cell, left, cost).0;
                diagonal = std::mem::replace(cell, left);
            }
        }
        progress.add(strip.len() * b.len());
    }
    let end = row[b.len() - 1];
    end.cost / end.length as f64
}
