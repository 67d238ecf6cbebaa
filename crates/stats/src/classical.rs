//! Pearson's r, Student's t and Pearson's χ², each with its usual p.
//!
//! With d degrees of freedom, the two-sided p of t is the incomplete beta function
//! I(d/2, ½) at d/(d + t²), which for r is 1 − r². χ² is Σ(O − E)²/E.

use ndarray::{ArrayView2, Axis};
use statrs::function::beta::beta_reg;
use statrs::function::gamma::gamma_ur;

use crate::Result;
use epicycle_numeric::{ensure, finite};

/// A test statistic with its degrees of freedom and p.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Test {
    /// r, t or χ².
    pub statistic: f64,
    /// The degrees of freedom.
    pub df: usize,
    /// The p-value, two-sided for r and t.
    pub p: f64,
}

/// Pearson's r, unless a variable is constant or there are fewer than 3 pairs.
pub fn pearson(x: &[f64], y: &[f64]) -> Result<Option<Test>> {
    ensure!(
        x.len() == y.len(),
        "a correlation needs as many values of each variable, not {} and {}",
        x.len(),
        y.len()
    );
    finite(x.iter().chain(y), "a variable")?;
    let ((_, x), (_, y)) = (centred(x, unit(x)), centred(y, unit(y)));
    let scale = (products(&x, &x) * products(&y, &y)).sqrt();
    if x.len() < 3 || scale == 0.0 {
        return Ok(None);
    }
    let (r, df) = ((products(&x, &y) / scale).clamp(-1.0, 1.0), x.len() - 2);
    Ok(Some(Test {
        statistic: r,
        df,
        p: beta_reg(df as f64 / 2.0, 0.5, ((1.0 - r) * (1.0 + r)).min(1.0)),
    }))
}

/// The pooled-variance t of `a` less `b`, unless one is empty or neither varies.
pub fn pooled_t(a: &[f64], b: &[f64]) -> Result<Option<Test>> {
    finite(a.iter().chain(b), "a sample")?;
    let unit = unit(a).max(unit(b));
    let ((mean_a, a), (mean_b, b)) = (centred(a, unit), centred(b, unit));
    let squares = products(&a, &a) + products(&b, &b);
    if a.is_empty() || b.is_empty() || squares == 0.0 {
        return Ok(None);
    }
    let df = a.len() + b.len() - 2;
    let d = df as f64;
    let error = (squares / d).sqrt() * (1.0 / a.len() as f64 + 1.0 / b.len() as f64).sqrt();
    let t = (mean_a - mean_b) / error;
    ensure!(t.is_finite(), "the samples vary too little to compare");
    Ok(Some(Test {
        statistic: t,
        df,
        p: beta_reg(d / 2.0, 0.5, d / (d + t * t)),
    }))
}

/// χ² for independence in a table of counts, without Yates's correction.
///
/// Empty rows and columns are left out, and at least two of each must remain.
pub fn chi_squared(counts: ArrayView2<'_, usize>) -> Option<Test> {
    let counts = counts.mapv(|count| count as f64);
    let (rows, columns) = (counts.sum_axis(Axis(1)), counts.sum_axis(Axis(0)));
    let [across, down] = [&rows, &columns].map(|sums| sums.iter().filter(|&&s| s > 0.0).count());
    let df = across.saturating_sub(1) * down.saturating_sub(1);
    let total = rows.sum();
    let term = |((i, j), &count): ((usize, usize), &f64)| {
        let expected = rows[i] * columns[j] / total;
        (expected > 0.0).then(|| (count - expected).powi(2) / expected)
    };
    let statistic: f64 = counts.indexed_iter().filter_map(term).sum();
    (df > 0).then(|| Test {
        statistic,
        df,
        p: if statistic > 0.0 {
            gamma_ur(df as f64 / 2.0, statistic / 2.0)
        } else {
            1.0
        },
    })
}

/// A scale that keeps squares from overflowing or vanishing.
fn unit(values: &[f64]) -> f64 {
    values.iter().fold(f64::MIN_POSITIVE, |a, x| a.max(x.abs()))
}

/// The mean and the deviations, in `unit`s. Those of a constant are exactly 0.
fn centred(values: &[f64], unit: f64) -> (f64, Vec<f64>) {
    let first = values.first().map_or(0.0, |x| x / unit);
    let shifted = || values.iter().map(|x| x / unit - first);
    let mean = shifted().sum::<f64>() / values.len() as f64;
    (first + mean, shifted().map(|x| x - mean).collect())
}

fn products(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
