//! Denoising by the largest NMF that random starts agree on.
//!
//! The instability of a rank is the mean, over pairs of starts, of 1 − the mean
//! correlation of each basis vector with its best match, taken both ways (Wu et
//! al. 2016, PNAS 113:4290; used on seizures by Schroeder et al. 2020, PNAS
//! 117:11048). Basis vectors are patterns over features.
//!
//! Every start factors the truncated SVD, not the matrix. Starts that stop early
//! disagree for that reason alone, so each goes on until its basis stands still.
//! Ranks that fit noise would take most of the time and never get there. A rank is
//! therefore abandoned once its instability is over 5 times the limit and, even if
//! it went on falling at its latest rate, would still exceed it at the last round.

use crate::simd::dispatch;
use epicycle_numeric::{Result, ensure, non_negative};
use epicycle_random::Stream;
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use super::hals::{Factors, Target};
use super::start::Start;
use super::svd;
use super::tall::{TILE, combine};
use crate::Progress;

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
    /// Rounds between two chances to abandon a rank. `max_rounds` gives none.
    pub patience: usize,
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
            patience: 50,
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
    /// Starts whose basis was still moving at the end.
    pub unconverged_starts: usize,
    /// Whether they were stopped before `max_rounds`, the rank being clearly unstable.
    pub abandoned: bool,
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
    let cost = |rank: usize| rank as f64;
    let total: f64 = ranks.clone().map(cost).sum();

    let (mut tried, mut done) = (Vec::new(), 0.0);
    let mut chosen: Option<(f64, Factors)> = None;
    for rank in ranks {
        let target = Target::leading(&svd, rank.saturating_add(settings.extra_pairs));
        let purpose = format!("NMF start of rank {rank}");
        let start =
            |draw: usize| Start::new(&target, rank, Stream::new(seed, &purpose, draw as u64));
        let mut starts: Vec<Start> = (0..settings.starts).into_par_iter().map(start).collect();
        // The rank after a stable one is the likeliest to become stable late.
        let may_abandon = tried
            .last()
            .is_some_and(|last: &RankStability| last.instability > settings.max_instability);
        let outcome = settle(&mut starts, rank, may_abandon, settings);
        let limit = chosen.as_ref().map_or(f64::INFINITY, |(so_far, _)| {
            so_far.max(settings.max_instability)
        });
        if outcome.instability <= limit {
            let fits: Vec<_> = starts.into_par_iter().map(Start::finish).collect();
            let best = fits.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
            chosen = best.map(|(_, factors)| (outcome.instability, factors));
        }
        tried.push(outcome);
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

/// A rank is never abandoned within this factor of the largest instability.
const CLEARLY_UNSTABLE: f64 = 5.0;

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
    ensure!(
        settings.max_rounds > 0 && settings.patience > 0,
        "the rounds and the patience must be at least 1"
    );
    non_negative(&[
        ("the largest instability", settings.max_instability),
        ("the tolerance", settings.tolerance),
    ])
}

/// Advances all starts of a rank together, until they converge or are given up.
fn settle(
    starts: &mut [Start],
    rank: usize,
    may_abandon: bool,
    settings: &Settings,
) -> RankStability {
    let (mut rounds_left, mut previous) = (settings.max_rounds, f64::INFINITY);
    loop {
        let rounds = settings.patience.min(rounds_left);
        rounds_left -= rounds;
        starts
            .par_iter_mut()
            .with_max_len(1)
            .for_each(|start| start.advance(rounds, settings.tolerance));
        let instability = instability(starts, rank);
        let unconverged_starts = starts.iter().filter(|start| !start.converged).count();
        let finished = unconverged_starts == 0 || rounds_left == 0;
        let decay = (instability / previous)
            .min(1.0)
            .powf(rounds_left as f64 / rounds as f64);
        let hopeless = instability > CLEARLY_UNSTABLE * settings.max_instability
            && instability * decay > settings.max_instability;
        if finished || (may_abandon && hopeless) {
            return RankStability {
                rank,
                instability,
                unconverged_starts,
                abandoned: !finished,
            };
        }
        previous = instability;
    }
}

fn instability(starts: &[Start], rank: usize) -> f64 {
    let mismatch = |a: &Start, b: &Start| {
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
        starts[..i]
            .iter()
            .map(|earlier| mismatch(earlier, &starts[i]))
            .sum()
    };
    let sums: Vec<f64> = (1..starts.len())
        .into_par_iter()
        .map(against_earlier)
        .collect();
    sums.iter().sum::<f64>() / (starts.len() * (starts.len() - 1) / 2) as f64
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
