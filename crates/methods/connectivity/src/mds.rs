//! Classical multidimensional scaling (Torgerson 1952) of L1 distances, to a plane.
//!
//! With J the centring matrix, the coordinates are √λ·v for the two largest
//! eigenpairs of −½·J·D²·J. Of many windows only evenly spaced landmarks are
//! scaled so, and any window with squared distances d² to them goes to
//! −½·vᵀ(d² − m)/√λ, where m holds the row means of D² (de Silva and Tenenbaum
//! 2004). For a landmark the two agree.

use epicycle_numeric::{Result, ensure};
use ndarray::{Array1, Array2, ArrayView2};
use rayon::prelude::*;

use crate::progress::Progress;
use crate::{eigen, l1};

/// The limits of an embedding's work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MdsSettings {
    /// The most windows that are scaled exactly: by default 1000.
    pub max_landmarks: usize,
    /// The most restarts of the eigenvector search: by default 100.
    pub max_restarts: usize,
}

impl Default for MdsSettings {
    fn default() -> Self {
        Self {
            max_landmarks: 1000,
            max_restarts: 100,
        }
    }
}

/// Windows placed in a plane.
#[derive(Clone, Debug, PartialEq)]
pub struct Embedding {
    /// Windows × 2. On each axis the coordinate furthest from 0 is positive (the
    /// first, of near equals). An axis with no spread is all zeros.
    pub points: Array2<f64>,
    /// How many windows were scaled exactly. If fewer than all, the rest are approximate.
    pub landmarks: usize,
    /// Whether the eigenvectors were found within the limit.
    pub converged: bool,
}

/// Places each row of windows × features in a plane.
pub fn embed(
    features: ArrayView2<'_, f32>,
    settings: &MdsSettings,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Embedding> {
    let limit = settings.max_landmarks;
    ensure!(
        (3..=MAX_LANDMARKS).contains(&limit),
        "there must be from 3 to {MAX_LANDMARKS} landmarks, not {limit}"
    );
    let rows = l1::feature_rows(features)?;
    let (n, count) = (rows.len(), rows.len().min(limit));
    let chosen: Vec<usize> = (0..count)
        .map(|i| i * (n - 1) / (count - 1).max(1))
        .collect();
    let others: Vec<usize> = (0..n)
        .filter(|i| chosen.binary_search(i).is_err())
        .collect();
    let landmarks: Vec<&[f32]> = chosen.iter().map(|&i| rows[i]).collect();
    let progress = Progress::new(count * (count + 1) / 2 + others.len() * count, progress);

    let mut matrix = squared_distances(&landmarks, &progress);
    let means: Array1<f64> = matrix
        .outer_iter()
        .map(|row| row.sum() / count as f64)
        .collect();
    let grand = means.sum() / count as f64;
    for ((i, j), value) in matrix.indexed_iter_mut() {
        *value = -0.5 * (*value - (means[i] + means[j]) + grand);
    }
    let eigen::Top {
        mut pairs,
        converged,
    } = eigen::top_two(&matrix, settings.max_restarts)?;
    // Below this an axis is the rounding of single-precision distances.
    let floor = 1e-7 * pairs[0].0.max(0.0);
    pairs.retain(|(value, _)| *value > floor);

    let place = |strip: &[usize]| -> Vec<Vec<f64>> {
        let windows: Vec<&[f32]> = strip.iter().map(|&i| rows[i]).collect();
        let distances = l1::distances(&windows, &landmarks);
        progress.add(distances.len());
        let point = |distances: &[f64]| {
            let excess: Array1<f64> = distances
                .iter()
                .zip(&means)
                .map(|(d, m)| d * d - m)
                .collect();
            // v sums to 0 only up to the tolerance, so the common part is taken out first.
            let excess = &excess - excess.sum() / count as f64;
            pairs
                .iter()
                .map(|(value, v)| -0.5 * v.dot(&excess) / value.sqrt())
                .collect()
        };
        distances.chunks(count).map(point).collect()
    };
    let placed: Vec<Vec<f64>> = others.par_chunks(STRIP).flat_map_iter(place).collect();

    let mut points = Array2::zeros((n, 2));
    for (axis, (value, vector)) in pairs.iter().enumerate() {
        let mut column = points.column_mut(axis);
        chosen
            .iter()
            .zip(vector)
            .for_each(|(&i, v)| column[i] = v * value.sqrt());
        others
            .iter()
            .zip(&placed)
            .for_each(|(&i, point)| column[i] = point[axis]);
        let reach = column.fold(0.0, |reach: f64, x| reach.max(x.abs()));
        if column
            .iter()
            .find(|x| x.abs() >= reach * (1.0 - 1e-5))
            .is_some_and(|&x| x < 0.0)
        {
            column.mapv_inplace(|x| -x);
        }
    }
    Ok(Embedding {
        points,
        landmarks: count,
        converged,
    })
}

/// Their matrix takes 800 MB.
const MAX_LANDMARKS: usize = 10_000;

/// The rows in one thread's job.
const STRIP: usize = 32;

fn squared_distances(rows: &[&[f32]], progress: &Progress<'_>) -> Array2<f64> {
    let n = rows.len();
    let from_diagonal = |(index, strip): (usize, &[&[f32]])| {
        let distances = l1::distances(strip, &rows[index * STRIP..]);
        progress.add(distances.len() - strip.len() * (strip.len() - 1) / 2);
        distances
    };
    let strips: Vec<_> = rows
        .par_chunks(STRIP)
        .with_max_len(1)
        .enumerate()
        .map(from_diagonal)
        .collect();
    Array2::from_shape_fn((n, n), |(i, j)| {
        let (row, column) = (i.min(j), i.max(j));
        let first = row / STRIP * STRIP;
        strips[row / STRIP][(row - first) * (n - first) + column - first].powi(2)
    })
}
