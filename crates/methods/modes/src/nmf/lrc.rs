//! NMF by non-negative SVD with low-rank correction, and the choice of its rank.
//!
//! At rank r, take p = ⌈r/2 + 1⌉ pairs of the SVD, Y = U√S and Z = √S·Vᵀ, each
//! oriented so that ‖Y⁺‖‖Z⁺‖ ≥ ‖Y⁻‖‖Z⁻‖. Component 1 is the magnitude of pair 1,
//! an even component i the positive part of pair i/2 + 1, and an odd one the
//! negative part of pair (i + 3)/2. A few rounds of HALS then fit YZ, not X.
//!
//! Of the ranks whose mean absolute error is small enough, the one with the least
//! correlated components is chosen.
//!
//! Sources: Atif, Qazi and Gillis (2019), Pattern Recognit. Lett. 122:53; for the
//! rank, Panagiotopoulou et al. (2022), doi:10.1002/hbm.25796.

use std::sync::Mutex;

use crate::simd::dispatch;
use epicycle_numeric::{Result, ensure, non_negative};
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

pub use super::refine::Refinement;

use super::correlation::Standardised;
use super::hals::{Factors, Sweeps, Target};
use super::refine::{SPARE_PAIRS, approach};
use super::svd;
use super::svd::Svd;
use super::tall::{TILE, Tall, combine};
use crate::Progress;

/// The ranks to try, and when correction ends. Equal ranks fix the rank.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The least rank to try.
    pub min_rank: usize,
    /// The greatest rank to try.
    pub max_rank: usize,
    /// A rank qualifies if its mean absolute error is below this.
    pub max_error: f64,
    /// Correction goes on while a round gains more than this share of the first error.
    pub min_gain: f64,
    /// The most rounds of correction.
    pub max_rounds: usize,
    /// Sweeps end when the squared change falls below this share of the first.
    pub sweep_tolerance: f64,
    /// The sweeps after the first may cost this share of the products that they use.
    pub sweep_budget: f64,
    /// A component that became zero is set to this share of the largest entry.
    pub reset: f64,
    /// Whether, and how far, to refine every rank towards X itself.
    pub refine: Option<Refinement>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            min_rank: 3,
            max_rank: 15,
            max_error: 0.05,
            min_gain: 0.05,
            max_rounds: 20,
            sweep_tolerance: 1e-4,
            sweep_budget: 0.5,
            reset: 1e-16,
            refine: None,
        }
    }
}

/// The chosen factors, and how every rank fared.
#[derive(Clone, Debug, PartialEq)]
pub struct Factorisation {
    /// The ranks that the matrix supports, in rising order.
    pub ranks: Vec<RankFit>,
    /// The chosen rank.
    pub rank: usize,
    /// If false, no rank was accurate enough, and the least error was taken.
    pub qualified: bool,
    /// Features × rank.
    pub w: Array2<f64>,
    /// Rank × time.
    pub h: Array2<f64>,
}

/// How one rank fared.
#[derive(Clone, Debug, PartialEq)]
pub struct RankFit {
    /// The number of components.
    pub rank: usize,
    /// The mean of |X − WH|.
    pub error: f64,
    /// The largest |correlation| of two columns of W or two rows of H; 0 at rank 1.
    pub correlation: f64,
    /// False if the last stage, correction or refinement, ran out of rounds.
    pub converged: bool,
}

/// Factors `x`, features × time, at each rank, and chooses one.
///
/// A rank is left out if it exceeds a side of `x`, or needs more singular pairs
/// than `x` has.
pub fn factorise(
    x: ArrayView2<f64>,
    settings: &Settings,
    progress: Progress,
) -> Result<Factorisation> {
    check(x, settings)?;
    let max_rank = settings.max_rank.min(x.nrows()).min(x.ncols());
    let wanted = match settings.refine {
        Some(_) => max_rank + SPARE_PAIRS,
        None => pairs(max_rank),
    };
    let svd = svd::truncated(x, wanted)?;
    let supported = |&rank: &usize| pair_of(rank - 1) < svd.y.columns;
    let ranks: Vec<usize> = (settings.min_rank..=max_rank).filter(supported).collect();
    ensure!(
        !ranks.is_empty(),
        "the matrix has only {} independent components, too few for NMF of rank {}",
        svd.y.columns,
        settings.min_rank
    );
    let svd_share = if settings.refine.is_some() { 0.02 } else { 0.5 };
    progress(svd_share);

    let whole = settings
        .refine
        .as_ref()
        .map(|refinement| (Target::whole(x), refinement));
    let done = Mutex::new(0);
    let fit = |&rank: &usize| {
        let (target, mut factors) = start(&svd, rank);
        target.fit_scale(&mut factors);
        let mut converged = correct(
            &target,
            &mut factors,
            settings.min_gain,
            settings.max_rounds,
            settings,
        );
        if let Some((whole, refinement)) = &whole {
            let left;
            (factors, left) = approach(whole, &svd, factors, refinement);
            converged = correct(whole, &mut factors, refinement.min_gain, left, settings);
        }
        let correlation = factors.iter().map(largest_correlation).fold(0.0, f64::max);
        let fit = RankFit {
            rank,
            error: mean_absolute_error(x, &factors),
            correlation,
            converged,
        };
        if let Ok(mut done) = done.lock() {
            *done += 1;
            progress(svd_share + (1.0 - svd_share) * f64::from(*done) / ranks.len() as f64);
        }
        (fit, factors)
    };
    let (ranks, factors): (Vec<RankFit>, Vec<Factors>) = ranks.par_iter().map(fit).unzip();

    let (chosen, qualified) = choose(&ranks, settings.max_error);
    let [w, h] = &factors[chosen];
    let h = Array2::from_shape_fn((h.columns, h.rows), |(k, t)| h.get(t, k));
    Ok(Factorisation {
        rank: ranks[chosen].rank,
        ranks,
        qualified,
        w: w.to_array(),
        h,
    })
}

fn check(x: ArrayView2<f64>, settings: &Settings) -> Result<()> {
    let Settings {
        min_rank, max_rank, ..
    } = *settings;
    ensure!(
        1 <= min_rank && min_rank <= max_rank,
        "the ranks must rise from at least 1, not run from {min_rank} to {max_rank}"
    );
    non_negative(&[
        ("the largest error", settings.max_error),
        ("the least gain", settings.min_gain),
        ("the sweep tolerance", settings.sweep_tolerance),
        ("the sweep budget", settings.sweep_budget),
        ("the reset share", settings.reset),
        (
            "the least gain of refinement",
            settings
                .refine
                .as_ref()
                .map_or(0.0, |refine| refine.min_gain),
        ),
    ])?;
    svd::check(x)?;
    let (rows, columns) = x.dim();
    ensure!(
        min_rank <= rows.min(columns),
        "rank {min_rank} is above the size of the {rows} × {columns} matrix"
    );
    Ok(())
}

fn pairs(rank: usize) -> usize {
    rank.div_ceil(2) + 1
}

/// The singular pair behind a component, both counted from 0.
fn pair_of(component: usize) -> usize {
    if component == 0 { 0 } else { component / 2 + 1 }
}

/// The oriented pairs, and the unscaled factors that are cut from them.
fn start(svd: &Svd, rank: usize) -> (Target, Factors) {
    let mut target = Target::leading(svd, pairs(rank));
    for pair in 0..target.factors[0].columns {
        let weight = |sign: f64| -> f64 {
            let square = |side: &Tall| {
                side.column(pair)
                    .map(|x| (sign * x).max(0.0).powi(2))
                    .sum::<f64>()
            };
            target.factors.iter().map(square).product()
        };
        if weight(1.0) < weight(-1.0) {
            for side in &mut target.factors {
                (0..side.rows).for_each(|row| side.set(row, pair, -side.get(row, pair)));
            }
        }
    }
    let factors = target.factors.each_ref().map(|side| {
        Tall::from_fn(side.rows, rank, |row, component| {
            let x = side.get(row, pair_of(component));
            match component {
                0 => x.abs(),
                _ if component % 2 == 1 => x.max(0.0),
                _ => (-x).max(0.0),
            }
        })
    });
    (target, factors)
}

/// Runs rounds of HALS, and says whether they stopped gaining in time.
fn correct(
    target: &Target,
    factors: &mut Factors,
    min_gain: f64,
    max_rounds: usize,
    settings: &Settings,
) -> bool {
    let rank = factors[0].columns as f64;
    let positive = target
        .factors
        .iter()
        .flat_map(Tall::values)
        .filter(|&x| x > 0.0)
        .count() as f64;
    let sweeps = [0, 1].map(|side| {
        let (solved, fixed) = (factors[side].rows as f64, factors[1 - side].rows as f64);
        let most =
            1.0 + settings.sweep_budget * (positive + fixed * rank) / (solved * rank + solved);
        Sweeps {
            most: most as usize,
            tolerance: settings.sweep_tolerance,
            reset: settings.reset,
        }
    });
    let mut scratch = factors.clone();
    let mut products = [0, 1].map(|side| target.products(side, &factors[side]));
    let first = target.error(&products);
    let mut error = first;
    (0..max_rounds).any(|_| {
        for side in 0..2 {
            target.improve(
                side,
                &mut factors[side],
                &products[1 - side],
                sweeps[side],
                &mut scratch[side],
            );
            products[side] = target.products(side, &factors[side]);
        }
        let previous = std::mem::replace(&mut error, target.error(&products));
        previous - error <= min_gain * first
    })
}

fn largest_correlation(factor: &Tall) -> f64 {
    let columns = Standardised::new(factor);
    let all = columns.correlations(&columns).into_iter().enumerate();
    all.filter(|(i, _)| i / factor.columns != i % factor.columns)
        .fold(0.0, |largest, (_, c)| c.abs().max(largest))
}

fn mean_absolute_error(x: ArrayView2<f64>, [w, h]: &Factors) -> f64 {
    // A span of H stays in the cache while every row of X passes over it.
    const SPAN: usize = 16 * TILE;
    let (weights, rank) = (w.to_array().into_raw_vec_and_offset().0, w.columns);
    let mut sums = [0.0; TILE];
    let mut buffer = ndarray::Array1::zeros(SPAN);
    for (span, strips) in x
        .axis_chunks_iter(ndarray::Axis(1), SPAN)
        .zip(h.strips.chunks(SPAN / TILE * rank))
    {
        // Zeros meet the zero rows that pad H.
        buffer.fill(0.0);
        for (row, weights) in span.outer_iter().zip(weights.chunks(rank)) {
            buffer.slice_mut(ndarray::s![..row.len()]).assign(&row);
            let tiles = buffer
                .as_slice()
                .expect("a new array is contiguous")
                .as_chunks::<TILE>()
                .0;
            dispatch!(
                |simd| for (values, strips) in tiles.iter().zip(strips.chunks(rank)) {
                    let fitted = combine(simd, strips, weights);
                    for i in 0..TILE {
                        sums[i] += (values[i] - fitted.0[i]).abs();
                    }
                }
            );
        }
    }
    sums.iter().sum::<f64>() / x.len() as f64
}

/// The index of the best fit, and whether it qualified. Ties go to the lower rank.
fn choose(fits: &[RankFit], max_error: f64) -> (usize, bool) {
    let qualified = fits.iter().any(|fit| fit.error < max_error);
    let cost = |i: usize| match &fits[i] {
        fit if !qualified => fit.error,
        fit if fit.error < max_error => fit.correlation,
        _ => f64::INFINITY,
    };
    (
        (1..fits.len()).fold(0, |best, i| if cost(i) < cost(best) { i } else { best }),
        qualified,
    )
}
