//! Gaussian-copula mutual information (Ince et al. 2017, Human Brain Mapping 38:1541).
//!
//! Each variable becomes Φ⁻¹(rank/(n + 1)). With r their correlation, the
//! information is −½·log₂(1 − r²), less a bias of (ψ((n − 1)/2) − ψ((n − 2)/2))/(2 ln 2).

use std::f64::consts::{LN_2, SQRT_2};

use epicycle_numeric::Result;
use statrs::function::erf::erfc_inv;
use statrs::function::gamma::digamma;

use crate::classical::pearson;

/// The information in bits, unless a variable is constant or there are fewer than 3 pairs.
///
/// Ties are ranked by position. It can be slightly negative, and is infinite for
/// variables in the same order.
pub fn copula_information(x: &[f64], y: &[f64]) -> Result<Option<f64>> {
    if pearson(x, y)?.is_none() {
        return Ok(None);
    }
    let n = x.len() as f64;
    let bias = digamma((n - 1.0) / 2.0) - digamma((n - 2.0) / 2.0);
    let r = pearson(&normal_scores(x), &normal_scores(y))?.map(|test| test.statistic);
    Ok(r.map(|r| -(((1.0 - r) * (1.0 + r)).ln() + bias) / (2.0 * LN_2)))
}

fn normal_scores(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let mut scores = vec![0.0; values.len()];
    for (below, &i) in order.iter().enumerate() {
        scores[i] = -SQRT_2 * erfc_inv(2.0 * (below + 1) as f64 / (values.len() + 1) as f64);
    }
    scores
}
