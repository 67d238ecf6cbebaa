//! Permutation tests of a selected model's adjusted R².
//!
//! Each draw repeats the whole selection on other predictors, with the response
//! unchanged. Panagiotopoulou et al. (2022), doi:10.1002/hbm.25796, report the
//! share of draws that score higher. That can be 0, so (1 + #{≥})/(1 + draws) of
//! Phipson and Smyth (2010) is given too.

use epicycle_numeric::{Result, ensure};
use epicycle_random::Stream;
use ndarray::{Array2, ArrayView2, ShapeBuilder};

use crate::draws::Runner;
use crate::lasso::{Lasso, Score};
use crate::{condensed, draws};

/// The size and seed of a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PermutationSettings {
    /// The number of draws: by default 500.
    pub draws: usize,
    /// The seed of their streams.
    pub seed: u64,
}

impl Default for PermutationSettings {
    fn default() -> Self {
        Self {
            draws: 500,
            seed: 1,
        }
    }
}

/// An adjusted R² against its null distribution. Where there is no model it is 0.
#[derive(Clone, Debug, PartialEq)]
pub struct PermutationTest {
    /// The score of the real predictors.
    pub observed: f64,
    /// The score of each draw.
    pub null: Vec<f64>,
    /// The share of draws that score higher, ties left out, as published.
    /// It flatters where ties are common, as when no model is found.
    pub p_larger: f64,
    /// (1 + draws that score at least as high)/(1 + draws), which is a valid p-value.
    pub p: f64,
    /// How many fits, of the draws and the real one, missed the solver's tolerance.
    pub unconverged: usize,
}

/// Tests `predictors` against those that `draw` makes from each draw's own stream.
///
/// `purpose` names the streams, so that two tests under one seed are independent.
pub fn permutation_test(
    lasso: &Lasso,
    predictors: ArrayView2<'_, f64>,
    purpose: &str,
    draw: impl Fn(&mut Stream) -> Array2<f64> + Sync,
    settings: &PermutationSettings,
    runner: &impl Runner,
) -> Result<PermutationTest> {
    let real = lasso.score(predictors)?;
    let [scores] = draws::scores(settings.draws, runner, |index| {
        let drawn = draw(&mut Stream::new(settings.seed, purpose, index as u64));
        ensure!(
            drawn.dim() == predictors.dim(),
            "a draw's predictors are {:?} in shape, and the real ones {:?}",
            drawn.dim(),
            predictors.dim()
        );
        Ok([lasso.score(drawn.view())?])
    })?;
    Ok(PermutationTest::new(real, &scores))
}

/// Tests predictors of condensed pairs by shuffling the items that are paired.
///
/// All predictors move together, but for the columns in `fixed`, which stay.
pub fn order_test(
    lasso: &Lasso,
    predictors: ArrayView2<'_, f64>,
    fixed: &[usize],
    settings: &PermutationSettings,
    runner: &impl Runner,
) -> Result<PermutationTest> {
    let (pairs, count) = predictors.dim();
    let items = condensed::items(pairs)?;
    ensure!(
        fixed.iter().all(|&column| column < count),
        "a predictor to hold fixed is not among the {count} given"
    );
    let moving: Vec<usize> = (0..count)
        .filter(|column| !fixed.contains(column))
        .collect();
    ensure!(
        !moving.is_empty(),
        "at least one predictor must be free to move"
    );
    let mut by_column = Array2::zeros((pairs, count).f());
    by_column.assign(&predictors);
    let draw = |random: &mut Stream| {
        let mut order: Vec<usize> = (0..items).collect();
        random.shuffle(&mut order);
        let places = condensed::reordered(&order);
        let mut drawn = by_column.clone();
        for &column in &moving {
            let source = by_column.column(column);
            drawn
                .column_mut(column)
                .iter_mut()
                .zip(&places)
                .for_each(|(x, &place)| *x = source[place]);
        }
        drawn
    };
    permutation_test(lasso, predictors, "order", draw, settings, runner)
}

impl PermutationTest {
    pub(crate) fn new(real: Score, draws: &[Score]) -> Self {
        let value = |score: &Score| score.adjusted_r2.unwrap_or(0.0);
        let observed = value(&real);
        let null: Vec<f64> = draws.iter().map(value).collect();
        let larger = null.iter().filter(|&&score| score > observed + draws::TIE);
        Self {
            observed,
            p_larger: larger.count() as f64 / null.len() as f64,
            p: draws::p_value(observed, null.iter().copied()),
            unconverged: draws
                .iter()
                .chain([&real])
                .filter(|score| !score.converged)
                .count(),
            null,
        }
    }
}
