//! Ranks, and Spearman's (1904) ρ: Pearson's correlation of mean ranks.

use epicycle_numeric::{Result, ensure};
use pulp::Arch;

use crate::moments::dot;

/// Ranks from 1. Equal values share the mean of their ranks.
pub fn mean_ranks(values: &[f64]) -> Result<Vec<f64>> {
    ensure!(
        !values.iter().any(|x| x.is_nan()),
        "missing values cannot be ranked"
    );
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for equals in order.chunk_by(|&a, &b| values[a] == values[b]) {
        for &i in equals {
            ranks[i] = below as f64 + (equals.len() + 1) as f64 / 2.0;
        }
        below += equals.len();
    }
    Ok(ranks)
}

/// Spearman's ρ, which is undefined if either variable is constant.
pub fn spearman(x: &[f64], y: &[f64]) -> Result<Option<f64>> {
    ensure!(
        x.len() == y.len(),
        "a correlation needs as many values of each variable, not {} and {}",
        x.len(),
        y.len()
    );
    let both = unit_ranks(x)?.zip(unit_ranks(y)?);
    Ok(both.map(|(x, y)| dot(Arch::new(), &x, &y).clamp(-1.0, 1.0)))
}

/// Ranks centred and scaled to length 1, so that ρ is an inner product.
pub(crate) fn unit_ranks(values: &[f64]) -> Result<Option<Vec<f64>>> {
    let mut ranks = mean_ranks(values)?;
    ranks
        .iter_mut()
        .for_each(|rank| *rank -= (values.len() + 1) as f64 / 2.0);
    let length = ranks.iter().map(|rank| rank * rank).sum::<f64>().sqrt();
    Ok((length > 0.0).then(|| ranks.iter().map(|rank| rank / length).collect()))
}
