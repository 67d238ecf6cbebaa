//! Platt's (1999) probabilities, 1/(1 + exp(A·d + B)) of a decision value d.
//!
//! A and B minimise the cross-entropy against (n₊ + 1)/(n₊ + 2) for positive rows and
//! 1/(n₋ + 2) for negative ones, which keeps them finite when the classes are separable.

use epicycle_numeric::{Result, ensure, finite};

use crate::holdout::class_sizes;

/// A fitted sigmoid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Platt {
    /// The slope; negative if larger decision values mean the positive class.
    pub a: f64,
    /// The offset.
    pub b: f64,
}

impl Platt {
    /// Fits by Newton's method. If `balanced`, the two classes weigh the same in all.
    pub fn fit(decisions: &[f64], positive: &[bool], balanced: bool) -> Result<Self> {
        ensure!(
            decisions.len() == positive.len(),
            "there are {} decision values, and classes for {}",
            decisions.len(),
            positive.len()
        );
        finite(decisions, "a decision value")?;
        let (sizes, n) = (class_sizes(positive)?, decisions.len() as f64);
        let targets = [1.0 / (sizes[0] + 2.0), (sizes[1] + 1.0) / (sizes[1] + 2.0)];
        let weights = sizes.map(|size| if balanced { 0.5 / size } else { 1.0 / n });
        // A very smooth SVM has decision values that differ only in late digits.
        let low = decisions.iter().copied().fold(f64::MAX, f64::min);
        let high = decisions.iter().copied().fold(f64::MIN, f64::max);
        let range = if high > low { high - low } else { 1.0 };
        let rows = || {
            (decisions.iter().zip(positive)).map(|(d, &is)| {
                let class = usize::from(is);
                ((d - low) / range, targets[class], weights[class])
            })
        };
        let loss = |fit: Self| -> f64 {
            let each = rows().map(|(d, target, weight)| {
                let z = fit.a * d + fit.b;
                weight * (z.max(0.0) + (-z.abs()).exp().ln_1p() - (1.0 - target) * z)
            });
            each.sum()
        };

        let mut fit = Self { a: 0.0, b: 0.0 };
        for _ in 0..100 {
            let [mut ga, mut gb, mut haa, mut hab, mut hbb] = [0.0, 0.0, 1e-14, 0.0, 1e-14];
            for (d, target, weight) in rows() {
                let p = fit.probability(d);
                let (slope, bend) = (weight * (target - p), weight * p * (1.0 - p));
                (ga, gb) = (ga + slope * d, gb + slope);
                (haa, hab, hbb) = (haa + bend * d * d, hab + bend * d, hbb + bend);
            }
            let determinant = haa * hbb - hab * hab;
            let stepped = |halvings| Self {
                a: fit.a - 0.5f64.powi(halvings) * (hbb * ga - hab * gb) / determinant,
                b: fit.b - 0.5f64.powi(halvings) * (haa * gb - hab * ga) / determinant,
            };
            let present = loss(fit);
            match (0..40).map(stepped).find(|&next| loss(next) < present) {
                Some(next) => fit = next,
                None => break,
            }
        }
        Ok(Self {
            a: fit.a / range,
            b: fit.b - fit.a * low / range,
        })
    }

    /// The probability of the positive class.
    pub fn probability(self, decision: f64) -> f64 {
        1.0 / (1.0 + (self.a * decision + self.b).exp())
    }
}
