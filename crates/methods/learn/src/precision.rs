//! Average precision: Σ (recall − previous recall)·precision, over falling thresholds.

use epicycle_numeric::{Result, ensure, finite};

use crate::holdout::class_sizes;

/// The area under the steps of the precision-recall curve. Equal scores are one step.
pub fn average_precision(scores: &[f64], positive: &[bool]) -> Result<f64> {
    ensure!(
        scores.len() == positive.len(),
        "there are {} scores, and classes for {}",
        scores.len(),
        positive.len()
    );
    finite(scores, "a score")?;
    let [_, positives] = class_sizes(positive)?;
    let mut ranked: Vec<(f64, bool)> = scores.iter().copied().zip(positive.to_vec()).collect();
    ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let (mut taken, mut found, mut area) = (0.0, 0.0, 0.0);
    for tied in ranked.chunk_by(|a, b| a.0 == b.0) {
        let new = tied.iter().filter(|row| row.1).count() as f64;
        taken += tied.len() as f64;
        found += new;
        area += new * (found / taken);
    }
    Ok(area / positives)
}
