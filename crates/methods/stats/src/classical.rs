//! Pearson's r and χ², Student's and Welch's t, F and the binomial tail, each with its usual p.
//!
//! With d degrees of freedom, the two-sided p of t is the incomplete beta function
//! I(d/2, ½) at d/(d + t²), which for r is 1 − r². χ² is Σ(O − E)²/E.

use epicycle_numeric::{Result, ensure, finite};
use ndarray::{ArrayView2, Axis};
use statrs::function::beta::beta_reg;
use statrs::function::gamma::gamma_ur;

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

/// Welch's test of two means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Welch {
    /// The difference over its standard error.
    pub t: f64,
    /// Satterthwaite's degrees of freedom.
    pub df: f64,
    /// The two-sided p.
    pub p: f64,
}

/// A ratio of variances.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FTest {
    /// The explained mean square over the residual one.
    pub f: f64,
    /// The degrees of freedom of each.
    pub df: [usize; 2],
    /// The chance of an F this large.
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
        p: f_tail(t * t, 1.0, d),
    }))
}

/// Student's t of `values` against `centre`, unless they do not vary.
pub fn one_sample_t(values: &[f64], centre: f64) -> Result<Option<Test>> {
    finite(values.iter().chain([&centre]), "the sample or its centre")?;
    let unit = unit(values);
    let (mean, values) = centred(values, unit);
    let (n, squares) = (values.len() as f64, products(&values, &values));
    Ok((squares > 0.0).then(|| {
        let t = (mean - centre / unit) / (squares / (n * (n - 1.0))).sqrt();
        Test {
            statistic: t,
            df: values.len() - 1,
            p: f_tail(t * t, 1.0, n - 1.0),
        }
    }))
}

/// Welch's t of `a` less `b`, unless one has fewer than 2 values or neither varies.
pub fn welch_t(a: &[f64], b: &[f64]) -> Result<Option<Welch>> {
    finite(a.iter().chain(b), "a sample")?;
    let unit = unit(a).max(unit(b));
    let [(mean_a, a, df_a), (mean_b, b, df_b)] = [a, b].map(|sample| {
        let ((mean, deviations), n) = (centred(sample, unit), sample.len() as f64);
        (
            mean,
            products(&deviations, &deviations) / (n * (n - 1.0)),
            n - 1.0,
        )
    });
    Ok((df_a.min(df_b) > 0.0 && a + b > 0.0).then(|| {
        let t = (mean_a - mean_b) / (a + b).sqrt();
        let df = ((a / (a + b)).powi(2) / df_a + (b / (a + b)).powi(2) / df_b).recip();
        Welch {
            t,
            df,
            p: f_tail(t * t, 1.0, df),
        }
    }))
}

/// One-way analysis of variance of the groups that are not empty, unless there
/// are fewer than 2 or none varies.
pub fn anova(groups: &[&[f64]]) -> Result<Option<FTest>> {
    finite(groups.iter().copied().flatten(), "a sample")?;
    let unit = groups.iter().map(|group| unit(group)).fold(0.0, f64::max);
    let (mut means, mut within, mut total) = (Vec::new(), 0.0, 0);
    for group in groups.iter().filter(|group| !group.is_empty()) {
        let (mean, deviations) = centred(group, unit);
        means.push((mean, group.len() as f64));
        within += products(&deviations, &deviations);
        total += group.len();
    }
    let grand = means.iter().map(|(mean, n)| mean * n).sum::<f64>() / total as f64;
    let between: f64 = means
        .iter()
        .map(|(mean, n)| n * (mean - grand).powi(2))
        .sum();
    Ok((means.len() > 1 && within > 0.0).then(|| {
        let df = [means.len() - 1, total - means.len()];
        let [above, below] = df.map(|df| df as f64);
        let f = (between / above) / (within / below);
        FTest {
            f,
            df,
            p: f_tail(f, above, below),
        }
    }))
}

/// The F of a straight line through `y` against `x`, wherever [`pearson`] has a value.
pub fn regression_f(x: &[f64], y: &[f64]) -> Result<Option<FTest>> {
    Ok(pearson(x, y)?.map(
        |Test {
             statistic: r,
             df,
             p,
         }| FTest {
            f: df as f64 * r * r / ((1.0 - r) * (1.0 + r)),
            df: [1, df],
            p,
        },
    ))
}

/// The intercept and slope of the least-squares line, unless `x` is constant.
pub fn line_fit(x: &[f64], y: &[f64]) -> Result<Option<(f64, f64)>> {
    ensure!(
        x.len() == y.len(),
        "a line needs as many values of each variable, not {} and {}",
        x.len(),
        y.len()
    );
    finite(x.iter().chain(y), "a variable")?;
    let (unit_x, unit_y) = (unit(x), unit(y));
    let ((mean_x, x), (mean_y, y)) = (centred(x, unit_x), centred(y, unit_y));
    let squares = products(&x, &x);
    Ok((squares > 0.0).then(|| {
        let slope = products(&x, &y) / squares;
        ((mean_y - slope * mean_x) * unit_y, slope * unit_y / unit_x)
    }))
}

/// The probability of `at_least` successes in `trials`, each with this `chance`.
pub fn binomial_tail(at_least: usize, trials: usize, chance: f64) -> Result<f64> {
    ensure!(
        (0.0..=1.0).contains(&chance),
        "a chance must lie between 0 and 1, not {chance}"
    );
    Ok(match trials.checked_sub(at_least) {
        _ if at_least == 0 => 1.0,
        None => 0.0,
        Some(failures) => beta_reg(at_least as f64, (failures + 1) as f64, chance),
    })
}

/// The chance of an F this large. t² is F with 1 degree of freedom above.
fn f_tail(f: f64, above: f64, below: f64) -> f64 {
    beta_reg(below / 2.0, above / 2.0, below / (below + above * f))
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
