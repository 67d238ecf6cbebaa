//! Runs numbered draws in parallel, with results in the order of their numbers.

use std::sync::{Mutex, PoisonError};

use epicycle_numeric::{Result, ensure};
use rayon::prelude::*;

use crate::lasso::Score;

/// Keeps a mistyped count from exhausting memory.
const MAX_DRAWS: usize = 10_000_000;

/// Decides where a test's draws are computed. Any function that takes the
/// fraction done is one, and computes them on this process's threads.
pub trait Runner: Sync {
    /// The numbers of draws 0 to `count`, one draw after another.
    fn run(
        &self,
        count: usize,
        draw: &(dyn Fn(usize) -> Result<Vec<f64>> + Sync),
    ) -> Result<Vec<f64>>;
}

impl<F: Fn(f64) + Sync> Runner for F {
    fn run(
        &self,
        count: usize,
        draw: &(dyn Fn(usize) -> Result<Vec<f64>> + Sync),
    ) -> Result<Vec<f64>> {
        let draws = run(count, self, draw)?.into_iter();
        Ok(draws.collect::<Result<Vec<_>>>()?.concat())
    }
}

/// `N` scores from each draw.
pub(crate) fn scores<const N: usize>(
    count: usize,
    runner: &impl Runner,
    draw: impl Fn(usize) -> Result<[Score; N]> + Sync,
) -> Result<[Vec<Score>; N]> {
    let encode = |score: Score| {
        [
            score.adjusted_r2.unwrap_or(f64::NAN),
            f64::from(score.converged),
        ]
    };
    let numbers = runner.run(count, &|index| Ok(draw(index)?.map(encode).concat()))?;
    let decode = |&[value, converged]: &[f64; 2]| Score {
        adjusted_r2: (!value.is_nan()).then_some(value),
        converged: converged == 1.0,
    };
    let all = numbers.as_chunks().0.iter().map(decode);
    Ok(std::array::from_fn(|which| {
        all.clone().skip(which).step_by(N).collect()
    }))
}

pub(crate) fn run<T: Send>(
    draws: usize,
    progress: &(dyn Fn(f64) + Sync),
    draw: impl Fn(usize) -> T + Sync,
) -> Result<Vec<T>> {
    ensure!(
        (1..=MAX_DRAWS).contains(&draws),
        "there must be from 1 to {MAX_DRAWS} draws, not {draws}"
    );
    // A lock rather than an atomic, so that reported progress never goes back.
    let done = Mutex::new(0);
    let counted = |index| {
        let result = draw(index);
        let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        if usize::is_multiple_of(*done, draws.div_ceil(200)) || *done == draws {
            progress(*done as f64 / draws as f64);
        }
        result
    };
    Ok((0..draws).into_par_iter().map(counted).collect())
}

/// Scores this close are equal: the same model, summed in another order.
pub(crate) const TIE: f64 = 1e-9;

/// (1 + draws that score at least as high)/(1 + draws), of Phipson and Smyth (2010).
pub(crate) fn p_value(observed: f64, null: impl IntoIterator<Item = f64>) -> f64 {
    let count = |(high, all), score| (high + usize::from(score > observed - TIE), all + 1);
    let (high, all): (usize, usize) = null.into_iter().fold((1, 1), count);
    high as f64 / all as f64
}
