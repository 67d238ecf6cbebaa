//! Denoising by the largest NMF that random starts agree on.
//!
//! The instability of a rank is the mean, over pairs of starts, of 1 − the mean
//! correlation of each basis vector with its best match, taken both ways (Wu et
//! al. 2016, PNAS 113:4290; used on seizures by Schroeder et al. 2020, PNAS
//! 117:11048). Basis vectors are patterns over features.
//!
//! Every start factors the truncated SVD, not the matrix. Plain HALS creeps, and
//! starts that stop early disagree for that reason alone, so the rounds are
//! extrapolated (Ang and Gillis 2019, Neural Comput. 31:417) and go on until the
//! basis stands still.

use epicycle_random::Stream;
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use super::correlation::Standardised;
use super::hals::{Factors, Sweeps, Target};
use super::svd;
use super::tall::{TILE, Tall, combine};
use crate::error::{ensure, non_negative};
use crate::simd::dispatch;
use crate::{Progress, Result};

/// How the rank is chosen, and how far each start is taken.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The rank to use. `None` searches from 1 to `max_rank`.
    pub fixed_rank: Option<usize>,
    /// The greatest rank of the search.
    pub max_rank: usize,
    /// Random starts at each rank.
    pub starts: usize,
    /// The search takes the largest rank whose instability is at most this.
    pub max_instability: f64,
    /// Rank r is fitted to the first r + this many singular pairs.
    pub extra_pairs: usize,
    /// A start ends when, over ten rounds, 1 − the correlation of every basis
    /// vector with its former self is at most this.
    pub tolerance: f64,
    /// The most rounds of one start.
    pub max_rounds: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            fixed_rank: None,
            max_rank: 20,
            starts: 25,
            max_instability: 0.005,
            extra_pairs: 10,
            tolerance: 1e-6,
            max_rounds: 1000,
        }
    }
}

/// The denoised matrix, and how every rank fared.
#[derive(Clone, Debug, PartialEq)]
pub struct Denoised {
    /// The ranks that were tried, in rising order.
    pub ranks: Vec<RankStability>,
    /// The chosen rank.
    pub rank: usize,
    /// Whether that rank is stable. If none is, the least unstable is taken.
    pub stable: bool,
    /// WH of the start that fits best at that rank, windows × features.
    pub reconstruction: Array2<f32>,
}

/// How one rank fared.
#[derive(Clone, Debug, PartialEq)]
pub struct RankStability {
    /// The number of components.
    pub rank: usize,
    /// 0 if all starts found the same basis.
    pub instability: f64,
    /// Starts that reached `max_rounds`.
    pub unconverged_starts: usize,
}

/// Replaces `x`, windows × features, by its NMF.
///
/// The search leaves out ranks above that of the matrix.
pub fn denoise(
    x: ArrayView2<f32>,
    settings: &Settings,
    seed: u64,
    progress: Progress,
) -> Result<Denoised> {
    check(x, settings)?;
    let highest = settings.fixed_rank.unwrap_or(settings.max_rank);
    let svd = svd::truncated(x, highest.saturating_add(settings.extra_pairs))?;
    let ranks = settings
        .fixed_rank
        .map_or(1..=highest.min(svd.y.columns), |rank| rank..=rank);
    let cost = |rank: usize| (rank as f64).powi(2);
    let total: f64 = ranks.clone().map(cost).sum();

    let (mut tried, mut done) = (Vec::new(), 0.0);
    let mut chosen: Option<(f64, Factors)> = None;
    for rank in ranks {
        let target = Target::leading(&svd, rank.saturating_add(settings.extra_pairs));
        let purpose = format!("NMF start of rank {rank}");
        let start = |draw: usize| {
            converge(
                &target,
                rank,
                settings,
                Stream::new(seed, &purpose, draw as u64),
            )
        };
        let fits: Vec<Fit> = (0..settings.starts)
            .into_par_iter()
            .with_max_len(1)
            .map(start)
            .collect();
        let instability = instability(&fits);
        let unconverged_starts = fits.iter().filter(|fit| !fit.converged).count();
        tried.push(RankStability {
            rank,
            instability,
            unconverged_starts,
        });
        if chosen
            .as_ref()
            .is_none_or(|(so_far, _)| instability <= so_far.max(settings.max_instability))
        {
            let best = fits.into_iter().min_by(|a, b| a.error.total_cmp(&b.error));
            chosen = best.map(|fit| (instability, fit.factors));
        }
        done += cost(rank);
        progress(done / total);
    }
    let (instability, factors) = chosen.expect("a matrix that is not zero has rank 1 or more");
    Ok(Denoised {
        ranks: tried,
        rank: factors[0].columns,
        stable: instability <= settings.max_instability,
        reconstruction: reconstruct(&factors),
    })
}

/// Rounds between two looks at the basis.
const CHECK_EVERY: usize = 10;
const SWEEPS: Sweeps = Sweeps {
    most: 2,
    tolerance: 0.0,
    reset: 1e-16,
};

struct Fit {
    factors: Factors,
    basis: Standardised,
    error: f64,
    converged: bool,
}

fn check(x: ArrayView2<f32>, settings: &Settings) -> Result<()> {
    svd::check(x)?;
    let (rows, columns) = x.dim();
    ensure!(
        settings.fixed_rank.unwrap_or(settings.max_rank) > 0,
        "the rank must be at least 1"
    );
    let rank = settings.fixed_rank.unwrap_or(1);
    ensure!(
        rank <= rows.min(columns),
        "rank {rank} is above the size of the {rows} × {columns} matrix"
    );
    ensure!(
        (2..=10_000).contains(&settings.starts),
        "instability needs 2 to 10,000 starts, not {}",
        settings.starts
    );
    ensure!(settings.max_rounds > 0, "a start needs at least 1 round");
    non_negative(&[
        ("the largest instability", settings.max_instability),
        ("the tolerance", settings.tolerance),
    ])
}

/// Takes one random start to convergence.
fn converge(target: &Target, rank: usize, settings: &Settings, mut stream: Stream) -> Fit {
    let mut factors = target
        .factors
        .each_ref()
        .map(|side| Tall::from_fn(side.rows, rank, |_, _| stream.uniform()));
    let mut products = target.fit_scale(&mut factors);
    let mut error = target.error(&products);
    // Each step starts from `ahead`: the factors, carried on along their last change.
    let (mut ahead, mut scratch) = (factors.clone(), factors.clone());
    let mut momentum = Momentum {
        weight: 0.5,
        ceiling: 1.0,
    };
    let mut basis = Standardised::new(&factors[1]);
    let converged = (1..=settings.max_rounds).any(|round| {
        for side in 0..2 {
            target.improve(
                side,
                &mut ahead[side],
                &products[1 - side],
                SWEEPS,
                &mut scratch[side],
            );
            extrapolate(&mut ahead[side], &mut factors[side], momentum.weight);
            products[side] = target.products(side, &ahead[side]);
        }
        let previous = std::mem::replace(&mut error, target.error(&products));
        momentum.adapt(error <= previous);
        if error > previous {
            ahead.clone_from(&factors);
            products = [0, 1].map(|side| target.products(side, &factors[side]));
            error = target.error(&products);
        }
        round % CHECK_EVERY == 0 && {
            let former = std::mem::replace(&mut basis, Standardised::new(&factors[1]));
            basis
                .correlations(&former)
                .iter()
                .step_by(rank + 1)
                .all(|c| 1.0 - c <= settings.tolerance)
        }
    });
    let error = target.error(&[0, 1].map(|side| target.products(side, &factors[side])));
    Fit {
        basis: Standardised::new(&factors[1]),
        factors,
        error,
        converged,
    }
}

/// The weight of extrapolation: it grows while the error falls, under a ceiling
/// that remembers where it last failed.
struct Momentum {
    weight: f64,
    ceiling: f64,
}

impl Momentum {
    fn adapt(&mut self, improved: bool) {
        if improved {
            self.weight = self.ceiling.min(1.05 * self.weight);
            self.ceiling = f64::min(1.0, 1.01 * self.ceiling);
        } else {
            self.ceiling = self.weight;
            self.weight /= 1.5;
        }
    }
}

/// Stores `new` in `old`, and moves it on by `weight` × their difference.
fn extrapolate(new: &mut Tall, old: &mut Tall, weight: f64) {
    dispatch!(
        |_simd| for (new, old) in new.strips.iter_mut().zip(&mut old.strips) {
            for i in 0..TILE {
                let moved = new.0[i] + weight * (new.0[i] - old.0[i]);
                (old.0[i], new.0[i]) = (new.0[i], if moved > 0.0 { moved } else { 0.0 });
            }
        }
    );
}

fn instability(fits: &[Fit]) -> f64 {
    let rank = fits[0].factors[0].columns;
    let mismatch = |a: &Fit, b: &Fit| {
        let correlations = a.basis.correlations(&b.basis);
        let best = |first: usize, stride: usize| {
            (0..rank)
                .map(|k| correlations[first + k * stride])
                .fold(-1.0, f64::max)
        };
        1.0 - (0..rank)
            .map(|k| best(k * rank, 1) + best(k, rank))
            .sum::<f64>()
            / (2 * rank) as f64
    };
    let against_earlier = |i: usize| {
        fits[..i]
            .iter()
            .map(|earlier| mismatch(earlier, &fits[i]))
            .sum()
    };
    let sums: Vec<f64> = (1..fits.len())
        .into_par_iter()
        .map(against_earlier)
        .collect();
    sums.iter().sum::<f64>() / (fits.len() * (fits.len() - 1) / 2) as f64
}

fn reconstruct([w, h]: &Factors) -> Array2<f32> {
    let mut values = vec![0.0; w.rows * h.rows];
    values
        .par_chunks_mut(h.rows)
        .enumerate()
        .for_each(|(window, row)| {
            let weights: Vec<f64> = (0..w.columns).map(|k| w.get(window, k)).collect();
            dispatch!(|simd| for (values, strips) in
                row.chunks_mut(TILE).zip(h.strips.chunks(h.columns))
            {
                for (value, fitted) in values.iter_mut().zip(combine(simd, strips, &weights).0) {
                    *value = fitted as f32;
                }
            });
        });
    Array2::from_shape_vec((w.rows, h.rows), values)
        .expect("there is a value for each window and feature")
}
