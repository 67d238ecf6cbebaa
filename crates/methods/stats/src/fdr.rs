//! The false discovery rate of Benjamini and Hochberg (1995).
//!
//! Of m rising p-values, qᵢ is the least of m·pⱼ/j over j ≥ i.

use epicycle_numeric::{Result, ensure};

/// Adjusted p-values, in the order given. NaN is no test: it stays, and is not counted.
pub fn benjamini_hochberg(p: &[f64]) -> Result<Vec<f64>> {
    let mut order: Vec<usize> = (0..p.len()).filter(|&i| !p[i].is_nan()).collect();
    order.sort_unstable_by(|&a, &b| p[a].total_cmp(&p[b]));
    let mut q = vec![f64::NAN; p.len()];
    let mut least = 1.0f64;
    for (below, &i) in order.iter().enumerate().rev() {
        ensure!(
            (0.0..=1.0).contains(&p[i]),
            "a p-value must be from 0 to 1, not {}",
            p[i]
        );
        least = least.min(p[i] * order.len() as f64 / (below + 1) as f64);
        q[i] = least;
    }
    Ok(q)
}
