//! Wilcoxon's (1945) signed-rank and rank-sum tests, with ties.
//!
//! The signed-rank statistic W is the sum of the ranks of |x − centre| over the x
//! above the centre. Doubled mean ranks are whole numbers, so its distribution
//! over all 2ⁿ signs is built exactly, one rank at a time.
//!
//! The rank-sum test takes Mann and Whitney's U as normal, with mean ab/2 and
//! variance ab·Σ(rank − mean rank)²/(n(n − 1)), which allows for ties.

use std::f64::consts::SQRT_2;

use epicycle_numeric::{Result, ensure, finite};
use statrs::function::erf::erfc;

use crate::auc::wins;
use crate::ranks::mean_ranks;

/// An exact signed-rank test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SignedRank {
    /// The number of values that differ from the centre.
    pub n: usize,
    /// The sum of the ranks of those above it.
    pub w: f64,
    /// The one-sided p for values above the centre.
    pub p_greater: f64,
    /// The one-sided p for values below it.
    pub p_less: f64,
    /// Twice the smaller of the two, and at most 1.
    pub p_two_sided: f64,
}

/// A two-sided rank-sum test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RankSum {
    /// The pairs in which the first sample's value is larger, ties counting half.
    pub u: f64,
    /// U in SDs from its mean, after the continuity correction.
    pub z: f64,
    /// The two-sided p.
    pub p: f64,
}

/// Tests up to 1,000 `values` against `centre`, unless all are equal to it.
///
/// Values at the centre are dropped. Distances that differ only by rounding are
/// tied, so 0.3 and 0.7 are equally far from 0.5.
pub fn signed_rank(values: &[f64], centre: f64) -> Result<Option<SignedRank>> {
    finite(values.iter().chain([&centre]), "the sample or its centre")?;
    ensure!(
        values.len() <= MAX_EXACT,
        "an exact signed-rank test takes at most {MAX_EXACT} values, not {}",
        values.len()
    );
    let distance = |x: f64| (x - centre).abs();
    let rounding = |x: f64| 4.0 * f64::EPSILON * x.abs().max(centre.abs());
    let mut values = values.to_vec();
    values.retain(|&x| distance(x) > rounding(x));
    values.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
    let n = values.len();
    let mut chances = vec![0.0; n * (n + 1) + 1];
    chances[0] = 1.0;
    let (mut below, mut reach, mut observed) = (0, 0, 0);
    for equals in values.chunk_by(|&a, &b| distance(b) - distance(a) <= rounding(b)) {
        let doubled = 2 * below + equals.len() + 1;
        for &x in equals {
            observed += if x > centre { doubled } else { 0 };
            reach += doubled;
            for sum in (0..=reach).rev() {
                let with = sum.checked_sub(doubled).map_or(0.0, |rest| chances[rest]);
                chances[sum] = (chances[sum] + with) / 2.0;
            }
        }
        below += equals.len();
    }
    let tail = |chances: &[f64]| chances.iter().sum::<f64>().min(1.0);
    let (p_greater, p_less) = (tail(&chances[observed..]), tail(&chances[..=observed]));
    Ok((n > 0).then_some(SignedRank {
        n,
        w: observed as f64 / 2.0,
        p_greater,
        p_less,
        p_two_sided: (2.0 * p_greater.min(p_less)).min(1.0),
    }))
}

/// Compares two samples, unless one is empty or all values are equal.
///
/// This is `scipy.stats.mannwhitneyu(a, b, method="asymptotic")`, corrected for
/// ties and continuity. `scipy.stats.ranksums` corrects for neither, and finds
/// p < 0.05 in 3 values against 3, where the exact p is at least 0.1.
pub fn rank_sum(a: &[f64], b: &[f64]) -> Result<Option<RankSum>> {
    let ranks = mean_ranks(&[a, b].concat())?;
    let (n, pairs) = (ranks.len() as f64, a.len() as f64 * b.len() as f64);
    let spread: f64 = ranks.iter().map(|r| (r - (n + 1.0) / 2.0).powi(2)).sum();
    if pairs == 0.0 || spread == 0.0 {
        return Ok(None);
    }
    let u = wins(&ranks[..a.len()]);
    let excess = u - pairs / 2.0;
    let z = (excess.abs() - 0.5).max(0.0) / (pairs * spread / (n * (n - 1.0))).sqrt();
    Ok(Some(RankSum {
        u,
        z: z.copysign(excess),
        p: erfc(z / SQRT_2),
    }))
}

/// Time grows as n³, and 2⁻ⁿ underflows soon after this.
const MAX_EXACT: usize = 1000;
