//! Seizure dissimilarity by dynamic time warping (Sakoe and Chiba 1978).
//!
//! D(i, j) = ‖aᵢ − bⱼ‖₁ + min(D(i − 1, j − 1), D(i − 1, j), D(i, j − 1)), with both
//! ends fixed and no band. Dissimilarity is the total cost over the path's length,
//! as in Schroeder et al. (2020), PNAS 117:11048. Ties go to the diagonal, then to
//! the shorter path, so the result does not depend on which seizure is first.

use std::ops::Range;

use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use crate::progress::Progress;
use crate::{Result, l1};
use epicycle_numeric::ensure;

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
    let n = seizures.len();
    let pairs: Vec<_> = (0..n)
        .flat_map(|a| (a + 1..n).map(move |b| (a, b)))
        .collect();
    let work = pairs
        .iter()
        .map(|&(a, b)| seizures[a].len() * seizures[b].len());
    let progress = Progress::new(work.sum(), progress);
    // Pairs differ widely in cost, so each is a job that any thread can take.
    let values = pairs.par_iter().with_max_len(1);
    let values = values.map(|&(a, b)| {
        warp(
            &rows[seizures[a].clone()],
            &rows[seizures[b].clone()],
            &progress,
        )
    });
    let mut matrix = Array2::zeros((n, n));
    for (&(a, b), value) in pairs.iter().zip(values.collect::<Vec<_>>()) {
        matrix[(a, b)] = value;
        matrix[(b, a)] = value;
    }
    Ok(matrix)
}

/// The rows whose costs are held at once, which bounds memory for long seizures.
const STRIP: usize = 64;

/// The best path to a cell. Carrying its length forward saves tracing it back.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Path {
    cost: f64,
    length: usize,
}

fn warp(a: &[&[f32]], b: &[&[f32]], progress: &Progress<'_>) -> f64 {
    let unreachable = Path {
        cost: f64::INFINITY,
        length: 0,
    };
    let mut corner = Path {
        cost: 0.0,
        length: 0,
    };
    let mut row = vec![unreachable; b.len()];
    for strip in a.chunks(STRIP) {
        for costs in l1::distances(strip, b).chunks(b.len()) {
            let mut diagonal = std::mem::replace(&mut corner, unreachable);
            let mut left = unreachable;
            for (cell, cost) in row.iter_mut().zip(costs) {
                let side = if *cell < left { *cell } else { left };
                let best = if diagonal.cost <= side.cost {
                    diagonal
                } else {
                    side
                };
                left = Path {
                    cost: best.cost + cost,
                    length: best.length + 1,
                };
                diagonal = std::mem::replace(cell, left);
            }
        }
        progress.add(strip.len() * b.len());
    }
    let end = row[b.len() - 1];
    end.cost / end.length as f64
}
