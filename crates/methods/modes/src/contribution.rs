//! How much each NMF component, band and channel contributes to a mode.
//!
//! E_ij is the mean a² of mode i in dimension j, R_ij = E_ij/Σ_j E_ij, and
//! C = R·Wᵀ. The Gini index of N values sorted ascending is
//! G = 1 − 2·Σ_k (x_k/‖x‖₁)·(N − k + ½)/N.
//!
//! Sources: Panagiotopoulou et al. (2022), doi:10.1002/hbm.25796; Hurley and
//! Rickard (2009), IEEE Trans. Inf. Theory 55:4723.

use epicycle_numeric::{Result, ensure};
use ndarray::{Array2, ArrayView1, ArrayView2};

use crate::hilbert::Analytic;

/// The power of each mode in each dimension. Both arrays are modes × dimensions.
#[derive(Clone, Debug, PartialEq)]
pub struct Energy {
    /// E, the mean squared amplitude.
    pub mean: Array2<f64>,
    /// R, whose rows sum to 1. The row of a mode with no power at all is zero.
    pub share: Array2<f64>,
}

/// E and R over the samples that enter the spectrum: the `measured` ones after the first.
pub fn energy(analytic: &Analytic, measured: Option<&[bool]>) -> Result<Energy> {
    let counted = analytic.counted(measured)?;
    let (modes, _, dimensions) = analytic.amplitude.dim();
    let mean = Array2::from_shape_fn((modes, dimensions), |(mode, dimension)| {
        let squares = counted
            .iter()
            .map(|&t| analytic.amplitude[[mode, t, dimension]].powi(2));
        squares.sum::<f64>() / counted.len() as f64
    });
    let mut share = mean.clone();
    for mut row in share.outer_iter_mut() {
        let total = row.sum();
        if total > 0.0 {
            row /= total;
        }
    }
    Ok(Energy { mean, share })
}

/// C = R·Wᵀ, modes × features, from R (modes × components) and W (features × components).
pub fn contributions(share: ArrayView2<f64>, w: ArrayView2<f64>) -> Result<Array2<f64>> {
    ensure!(
        share.ncols() == w.ncols(),
        "the modes have {} dimensions, but W has {} components",
        share.ncols(),
        w.ncols()
    );
    ensure!(
        !share.is_empty() && !w.is_empty(),
        "contributions need at least one mode and one feature"
    );
    ensure!(
        share.iter().chain(w).all(|x| x.is_finite() && *x >= 0.0),
        "contributions need finite values of at least 0"
    );
    Ok(Array2::from_shape_fn(
        (share.nrows(), w.nrows()),
        |(mode, feature)| {
            share
                .row(mode)
                .iter()
                .zip(w.row(feature))
                .map(|(r, w)| r * w)
                .sum()
        },
    ))
}

/// 0 for equal values, 1 − 1/N when one holds everything, and none when all are zero.
pub fn gini(values: ArrayView1<f64>) -> Result<Option<f64>> {
    ensure!(
        !values.is_empty(),
        "the Gini index needs at least one value"
    );
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let (total, n) = (sorted.iter().sum::<f64>(), sorted.len() as f64);
    ensure!(
        total.is_finite() && sorted[0] >= 0.0,
        "the Gini index needs finite values of at least 0"
    );
    let terms = sorted
        .iter()
        .enumerate()
        .map(|(k, x)| x / total * (n - k as f64 - 0.5) / n);
    Ok((total > 0.0).then(|| (1.0 - 2.0 * terms.sum::<f64>()).max(0.0)))
}
